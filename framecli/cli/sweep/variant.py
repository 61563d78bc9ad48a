"""One run of a sweep."""

from collections.abc import Iterable
from typing import NamedTuple


class Variant(NamedTuple):
    """The parameters' values for one run, and its labels."""

    values: dict[str, str]  # by parameter, as `--set` takes them; "" keeps the deck's own
    labels: dict[str, str]  # the user's names and notes for the run

    @property
    def overrides(self) -> dict[str, str]:
        return {name: value for name, value in self.values.items() if value}


def merged(variants: Iterable[Variant]) -> Variant:
    whole = Variant({}, {})
    for variant in variants:
        whole.values.update(variant.values)
        for name, text in variant.labels.items():
            whole.labels[name] = f"{whole.labels[name]}; {text}" if name in whole.labels else text
    return whole
