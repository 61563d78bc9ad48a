"""Options that several commands share."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem


def file_names(context: click.Context, option: click.Parameter, typed: str) -> list["CompletionItem"]:
    """Has the shell complete a path."""
    return click.Path().shell_complete(context, option, typed)


def words(known: Iterable[str]) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """Has the shell complete one of these words."""
    return lambda context, option, typed: [word for word in known if word.startswith(typed)]


def output_option(about: str = "A file, whose suffix picks the format, or a folder/.") -> Callable[..., Any]:
    return click.option(
        "-o", "--output", metavar="PATH", callback=_path, shell_complete=file_names, help=about
    )


def _path(context: click.Context, option: click.Parameter, typed: str | None) -> str | None:
    if typed == "":  # as from a shell variable that is not set
        raise click.UsageError("-o needs a path.")
    return typed


def _overrides(context: click.Context, option: click.Parameter, typed: tuple[str, ...]) -> dict[str, str]:
    overrides = {}
    for text in typed:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise click.BadParameter(f"{text!r} is not NAME=VALUE, such as span=8.")
        overrides[name] = value
    return overrides


def _code_page(context: click.Context, option: click.Parameter, typed: str | None) -> str | None:
    if typed is None:
        return None
    from framecli.deck.decoding import code_page

    return code_page(typed)


decks_argument = click.argument(
    "decks", nargs=-1, required=True, metavar="DECK...", shell_complete=file_names
)
set_option = click.option(
    "--set",
    "overrides",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_overrides,
    help="Override one of the deck's parameters. Repeatable.",
)
solver_option = click.option(
    "--solver",
    type=click.Choice(["auto", "dense", "sparse"], case_sensitive=False),
    default="auto",
    help="The equation solver; auto, the default, chooses by size.",
)
ignore_unsupported_option = click.option(
    "--ignore-unsupported",
    is_flag=True,
    help="Warn of what a SAP2000 or Frame3DD file holds that is not supported, and go on without it.",
)
encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    callback=_code_page,
    help="The code page of input files that are not Unicode, such as cp1252, shift_jis or gbk.",
)
