"""Compares results with the values expected of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import numpy as np

from framecli.model.results import Results, Table, plain
from framecli.report.margins import Place
from framecli.report.view import only_rows

# Keys whose children are the user's names, which must match exactly; so are the rows of any table.
NAMED = frozenset(
    {"cases", "envelopes", "analyses", "stations", "shells", "nodes", "histories", "amplitudes", "phases"}
    | {"reaction_histories", "reaction_amplitudes", "reaction_phases", "springs"}
)


@dataclass(frozen=True)
class Difference:
    path: tuple[str, ...]
    expected: str
    actual: str

    def __str__(self) -> str:
        return f"{'.'.join(self.path).replace('.[', '[')}: expected {self.expected}, actual {self.actual}"


@dataclass
class Comparison:
    """With `recorded`, the values came from an earlier run and hold its rounding noise. With `whole`, they
    are all of that run, so that a longer list or a new name is a difference too."""

    tolerance: float
    recorded: bool = False
    whole: bool = False
    compared: int = 0
    differences: list[Difference] = field(default_factory=list)

    def run(self, expected: Mapping[str, Any], results: Results) -> "Comparison":
        self._compare(expected, results.document(), Place(results.model), names=False)
        return self

    def _compare(self, expected: Any, actual: Any, place: Place, names: bool) -> None:
        if isinstance(actual, Table):
            rows = expected if isinstance(expected, Mapping) else {}
            self._compare(expected, _unpacked(actual, rows), place, names=True)
        elif isinstance(actual, np.ndarray | np.generic):
            self._compare(expected, plain(actual), place, names)
        elif isinstance(expected, Mapping) and isinstance(actual, Mapping):
            self._maps(expected, actual, place, names)
        elif isinstance(expected, list | tuple) and isinstance(actual, list | tuple):
            self._lists(expected, actual, place)
        else:
            self.compared += 1
            if not self._agree(expected, actual, place):
                self._differ(place.path, expected, _shown(actual) + _excess(expected, actual))

    def _maps(
        self, expected: Mapping[str, Any], actual: Mapping[str, Any], place: Place, names: bool
    ) -> None:
        for typed, value in expected.items():
            key = typed if names or typed in actual else _keyword(typed, actual)
            if key in actual:
                self._compare(value, actual[key], place.within(actual, key), not names and key in NAMED)
            else:
                close = get_close_matches(typed, list(actual)[:1000], 1)
                hint = f" (did you mean '{close[0]}'?)" if close else ""
                self._differ((*place.path, typed), value, f"missing from the results{hint}")
        if self.whole and names:
            extra = (name for name in actual if name not in expected)
            self.differences += [Difference((*place.path, name), "nothing", "a new entry") for name in extra]

    def _lists(self, expected: Sequence[Any], actual: Sequence[Any], place: Place) -> None:
        # An empty list can only mean that there should be none.
        exact = self.whole or not expected
        self.compared += not expected
        if len(expected) > len(actual) or (exact and len(expected) < len(actual)):
            self._differ(place.path, expected, _shown(actual))
        for k, (value, found) in enumerate(zip(expected, actual, strict=False)):
            self._compare(value, found, place.within(actual, f"[{k}]"), names=False)

    def _agree(self, expected: Any, actual: Any, place: Place) -> bool:
        if expected is None or actual is None or actual != actual:
            return expected is None and (actual is None or actual != actual)
        if isinstance(actual, bool):
            return str(expected).lower() == str(actual).lower()
        if isinstance(actual, str):
            return actual == (f"{expected:.15g}" if _is_number(expected) else expected)
        if not (_is_number(expected) and _is_number(actual)):
            return False
        error = abs(actual - expected)
        if error <= self.tolerance * abs(expected):
            return True
        if self.recorded and error <= place.noise():
            return True
        return expected == 0 and not self.whole and error <= place.zero(self.tolerance)

    def _differ(self, path: tuple[str, ...], expected: Any, actual: str) -> None:
        self.differences.append(Difference(path, _shown(expected), actual))


def _unpacked(table: Table, wanted: Mapping[str, Any]) -> dict[str, Any]:
    """Every row's name, and the values of those that are wanted."""
    return dict.fromkeys(table.rows) | only_rows(table, wanted).to_dict()


def _keyword(typed: str, keys: Mapping[str, Any]) -> str:
    wanted = typed.lower().replace("-", "_").replace(" ", "_")
    return next((key for key in keys if key.lower() == wanted), typed)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _shown(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join([*map(str, list(value)[:4]), *["..."] * (len(value) > 4)]) + "}"
    if isinstance(value, list | tuple):
        rest = [f"... {len(value)} in all"] * (len(value) > 4)
        return "[" + ", ".join([*map(_shown, value[:4]), *rest]) + "]"
    if value is None or value != value:
        return "null"
    if isinstance(value, str):
        return f"'{value}'"
    return f"{value + 0.0:.12g}" if _is_number(value) else str(value).lower()


def _excess(expected: Any, actual: Any) -> str:
    if _is_number(expected) and _is_number(actual) and expected and actual == actual:
        return f" (relative difference {abs(actual / expected - 1):.2g})"
    return ""
