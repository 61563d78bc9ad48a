"""What the README and the docs show must run, and must be what really happens."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from framecli.cli import main
from framecli.cli.group import COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ENVIRONMENT = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def examples(language, wanted=lambda block: True, pages=PAGES):
    return [
        pytest.param(block, id=f"{page.stem}-{k}")
        for page in pages
        for k, block in enumerate(blocks(page, language))
        if wanted(block)
    ]


def is_whole_deck(block):
    return all(re.search(rf"^{key}:", block, re.M) for key in ("sections", "nodes", "members"))


def run(*args, **options):
    result = CliRunner().invoke(main, args, **options)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture(autouse=True)
def _in_a_folder_with_the_starter_deck(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("portal.yaml").write_text(run("new"))


@pytest.mark.parametrize("deck", examples("yaml", is_whole_deck))
def test_a_deck_that_is_shown_runs(deck):
    assert run("check" if re.search("^expect:", deck, re.M) else "solve", "-", input=deck)


def test_the_readme_shows_the_real_output():
    Path("beam.yaml").write_text(blocks(PAGES[0], "yaml")[0])
    command, _, shown = blocks(PAGES[0], "console")[0].partition("\n")
    assert run(*shlex.split(command)[2:]) == shown


@pytest.mark.parametrize("script", examples("sh", lambda block: block.startswith("framecli new"), PAGES[1:]))
def test_a_shell_example_runs(script):
    subprocess.run(["sh", "-ec", script], env=ENVIRONMENT, check=True, capture_output=True)


@pytest.mark.parametrize("code", examples("python", pages=[ROOT / "docs/api.md"]))
def test_a_python_example_runs(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_the_makefile_that_is_shown_runs():
    Path("Makefile").write_text(blocks(ROOT / "docs/automation.md", "make")[0])
    Path("decks").mkdir()
    shutil.copy(ROOT / "decks/portal-frame.yaml", "decks/a.yaml")
    subprocess.run(["make", "reports", "check"], env=ENVIRONMENT, check=True, capture_output=True)
    assert sorted(os.listdir("reports")) == ["a.json", "a.txt"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#\s]+)[^)]*\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in PAGES[0].read_text("utf-8")] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_documented(name):
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    options = [option.opts for option in main.get_command(None, name).params if option.opts[0][0] == "-"]
    assert [flags for flags in options if not any(flag in text for flag in flags)] == []
