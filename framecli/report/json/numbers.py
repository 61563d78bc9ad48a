"""Rows of floats as JSON text, in the shortest digits that read back exactly.

orjson does this four times as fast as Python, and is used for large tables when it is installed. Python's
digits are put in orjson's notation, so that the bytes are the same either way.
"""

import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from framecli.extras import unavailable
from framecli.model.arrays import Floats

_WORTH_AN_IMPORT = 5_000  # values


def number_rows(values: Floats) -> list[bytes]:
    """Each row's numbers between commas; null for any that is not finite."""
    values = np.ascontiguousarray(values + 0.0, np.float64)  # adding zero turns -0.0 into 0.0
    is_worthwhile = values.size >= _WORTH_AN_IMPORT or "orjson" in sys.modules
    return (_fastest() if is_worthwhile and values.size else python_rows)(values)


def python_rows(values: Floats) -> list[bytes]:
    rows: list[list[Any]] = values.tolist()
    size = np.abs(values)
    for row, column in np.argwhere((size >= 1e-5) & (size < 1e-4)).tolist():
        rows[row][column] = np.format_float_positional(rows[row][column])
    for row, column in np.argwhere(~np.isfinite(values)).tolist():
        rows[row][column] = "null"
    return [",".join(map(str, row)).replace("e-0", "e-").encode() for row in rows]


def orjson_rows(values: Floats) -> list[bytes]:
    import orjson

    text = orjson.dumps(values, option=orjson.OPT_SERIALIZE_NUMPY)[2:-2]
    return text.split(b"],[", len(values) - 1)


@cache
def _fastest() -> Callable[[Floats], list[bytes]]:
    # Its releases differ in notation, and one that would change our bytes is not used.
    sample = np.outer([1.0, -1.25, np.nan], 10.0 ** np.arange(-25, 25))
    return python_rows if unavailable("orjson") or orjson_rows(sample) != python_rows(sample) else orjson_rows
