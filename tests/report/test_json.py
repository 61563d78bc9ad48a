import json

import numpy as np
import pytest

from framecli.model.results import Table, plain
from framecli.report.json.numbers import orjson_rows, python_rows
from framecli.report.json.writer import dumps


def awkward_floats():
    random = np.random.default_rng(1)
    values = random.normal(size=(400, 25)) * 10.0 ** random.integers(-20, 25, (400, 25))
    values[0, :8] = [0.0, 1e-5, 1e-4, 1e16, 5e-324, 1.7e308, -2e-5, 100.0]
    return values


def test_floats_read_back_exactly():
    values = awkward_floats()
    assert [json.loads(b"[%s]" % row) for row in python_rows(values)] == values.tolist()


def test_orjson_gives_the_same_bytes():
    pytest.importorskip("orjson")
    values = awkward_floats()
    values[1, :2] = np.nan, np.inf
    assert orjson_rows(values) == python_rows(values)


def test_the_text_is_the_document():
    rows, columns = ['a"%s\\', "Ø\x1b\n"], (("i", "f%"), ("i", "mz"), ("j", "f%"))
    values = np.array([[1.5, np.nan, -0.0], [1e-7, 2.0, 3.0]])
    document = {
        "full": Table(rows, columns, ("force",) * 3, values),
        "part": Table(rows, columns, ("force",) * 3, values, np.array([[0, 0, 1], [0, 0, 0]], bool)),
        "names": Table(rows, (("ux",),), ("name",), np.array([["x,%s"], [None]], object)),
        "flat": {"a%s": {"b%d": 1e-5, "c": "%s", "d": True}, "e": {"f": float("nan"), "g": 2, "h": -0.0}},
        "no floats": {"a": {"b": None}},
        "empty": Table([], columns, ("force",) * 3, values[:0]),
        "stations": {"a": {"x": values[0], "none": values[0, :0]}, "b": {"x": values[1]}},
        "others": [values, values[0, :0], np.int64(3), np.True_, np.float64(0.1), float("nan"), {}, ()],
    }
    assert json.loads(dumps(document).decode("ascii")) == plain(document)
    assert b"NaN" not in dumps(document)
