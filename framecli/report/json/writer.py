"""The results document as JSON: ASCII, with a line for each row of a table so that it diffs well."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import compress, islice
from json.encoder import encode_basestring_ascii
from typing import Any

import numpy as np

from framecli.model.results import Results, Table
from framecli.report.formats import Part
from framecli.report.json.document import shown_document
from framecli.report.json.numbers import number_rows
from framecli.report.view import View

_SCALARS = frozenset({float, int, bool, str, type(None)})


def render(results: Results, view: View) -> bytes:
    return dumps(shown_document(results, view))


def join(parts: Iterable[Part]) -> Iterator[bytes]:
    """An array of results documents, each also holding its deck's name and exit status."""
    yield b"[\n"
    for k, part in enumerate(parts):
        head = f'{{\n  "deck": {json.dumps(part.deck)},\n  "status": {part.status},'.encode()
        rest = part.output or dumps({"errors": part.errors})
        yield (b",\n" if k else b"") + head + rest[1:-1]
    yield b"\n]\n"


def dumps(document: Any) -> bytes:
    """Any part of a results document, packed or plain."""
    return b"".join([*_pieces(document, b"\n"), b"\n"])


def _pieces(value: Any, indent: bytes) -> Iterator[bytes]:
    inner = indent + b"  "
    if _is_flat(value) and indent != b"\n":
        yield _object_line(value)
    elif isinstance(value, dict) and value and all(map(_is_flat, value.values())):
        yield b"{" + inner + _object_lines(value, b"," + inner) + indent + b"}"
    elif isinstance(value, Table):
        yield from (b"{" + inner, _table_text(value, b"," + inner), indent + b"}") if value.rows else (b"{}",)
    elif _is_series(value):
        yield b"[" + number_rows(value[None])[0].replace(b",", b", ") + b"]"
    elif _is_matrix(value):
        rows = (b"[" + row.replace(b",", b", ") + b"]" for row in number_rows(value))
        yield b"[" + inner + (b"," + inner).join(rows) + indent + b"]"
    elif isinstance(value, np.ndarray | np.generic):
        yield from _pieces(value.tolist(), indent)
    elif isinstance(value, Mapping) and value and all(map(_holds_series, value.values())):
        yield b"{" + inner + (b"," + inner).join(_series_entries(value, inner)) + indent + b"}"
    elif isinstance(value, Mapping):
        yield from _container(b"{}", [(_quoted(key) + b": ", item) for key, item in value.items()], indent)
    elif isinstance(value, list | tuple):
        yield from _container(b"[]", [(b"", item) for item in value], indent)
    else:
        yield _scalar(value).encode()


def _is_flat(value: Any) -> bool:
    """Whether this is an object of nothing but scalars, which takes one line."""
    return isinstance(value, dict) and bool(value) and _SCALARS.issuperset(map(type, value.values()))


def _scalar(value: Any) -> str:
    if isinstance(value, float):
        return repr(value + 0.0) if math.isfinite(value) else "null"
    return encode_basestring_ascii(value) if isinstance(value, str) else json.dumps(value)


def _object_line(scalars: Mapping[str, Any]) -> bytes:
    entries = [f"{encode_basestring_ascii(key)}: {_scalar(value)}" for key, value in scalars.items()]
    return f"{{{', '.join(entries)}}}".encode()


def _object_lines(objects: Mapping[str, Mapping[str, Any]], between: bytes) -> bytes:
    """The entries of many flat objects, whose numbers are far quicker to format together."""
    values = [value for own in objects.values() for value in own.values()]
    others = {k: _scalar(value).encode() for k, value in enumerate(values) if type(value) is not float}
    for k in others:
        values[k] = 0.0
    cells = number_rows(np.array([values]))[0].split(b",")
    for k, text in others.items():
        cells[k] = text
    lines = (_line_template(name, *own) for name, own in objects.items())
    return between.join(lines) % tuple(cells)


@lru_cache
def _line_template(name: str, *keys: str) -> bytes:
    return _quoted(name).replace(b"%", b"%%") + b": " + _template(tuple((key,) for key in keys))


def _container(brackets: bytes, entries: list[tuple[bytes, Any]], indent: bytes) -> Iterator[bytes]:
    nested = any(isinstance(item, Table | Mapping | list | tuple | np.ndarray) for _, item in entries)
    multiline = nested or indent == b"\n"
    inner = indent + b"  "
    yield brackets[:1]
    for k, (lead, item) in enumerate(entries):
        comma, space = (b",", b" ") if k else (b"", b"")
        yield comma + (inner if multiline else space) + lead
        yield from _pieces(item, inner)
    yield indent * multiline + brackets[1:]


def _is_series(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind == "f"


def _is_matrix(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.ndim == 2 and value.dtype.kind == "f" and value.size > 0


def _holds_series(value: Any) -> bool:
    return isinstance(value, dict) and bool(value) and all(map(_is_series, value.values()))


def _series_entries(groups: Mapping[str, Mapping[str, Any]], indent: bytes) -> Iterator[bytes]:
    """The entries of stations and the like, whose many short arrays are far quicker to format as one."""
    together = np.concatenate([series for group in groups.values() for series in group.values()])
    numbers, inner = iter(number_rows(together[None])[0].split(b",")), indent + b"  "
    for name, group in groups.items():
        lines = [
            b"%s: [%s]" % (_quoted(key), b", ".join(islice(numbers, len(series))))
            for key, series in group.items()
        ]
        yield b"%s: {%s%s%s}" % (_quoted(name), inner, (b"," + inner).join(lines), indent)


def _quoted(text: str) -> bytes:
    return encode_basestring_ascii(text).encode()


def _table_text(table: Table, between: bytes) -> bytes:
    """The rows of a table, with `between` between them."""
    names = "\n".join(map(encode_basestring_ascii, table.rows)).encode().splitlines()
    if not table.values.size:
        return between.join(name + b": {}" for name in names)
    if order := _nested_order(table.columns):
        table = table.only_columns(order)
    if table.present is None:
        return _full_table(table, names, between)
    templates: dict[bytes, bytes] = {}
    lines = []
    for name, row, shown in zip(names, _cells(table), map(bytes, table.present), strict=True):
        if shown not in templates:
            templates[shown] = b"%s: " + _template(tuple(compress(table.columns, shown)))
        lines.append(templates[shown] % (name, *compress(row, shown)))
    return between.join(lines)


def _full_table(table: Table, names: list[bytes], between: bytes) -> bytes:
    """The same with every entry present. The cells' text is the template, so no number becomes an object."""
    opening, *keys, closing = (_template(table.columns) % ((b"\0",) * len(table.columns))).split(b"\0")
    gaps = [b"", *keys] * len(names)
    after_name = b": " + opening
    heads = (after_name + b"\0" + closing + between).join(names) + after_name
    gaps[:: len(table.columns)] = heads.split(b"\0")
    if table.values.dtype == object:
        text = {name: own.replace(b"%", b"%%") for name, own in _texts(table).items()}
        cells = b"%s".join(map(text.__getitem__, table.values.ravel().tolist()))
    else:
        cells = number_rows(table.values.reshape(1, -1))[0].replace(b",", b"%s")
    return (b"%s" + cells + b"%s") % (*gaps, closing)


@lru_cache
def _nested_order(columns: tuple[tuple[str, ...], ...]) -> list[int] | None:
    """An order with the columns that share a key side by side, which those added at a table's end are not.
    None if they have it already."""
    first: dict[tuple[str, ...], int] = {}
    places = [
        [first.setdefault(path[: depth + 1], k) for depth in range(len(path))]
        for k, path in enumerate(columns)
    ]
    return None if places == sorted(places) else sorted(range(len(places)), key=places.__getitem__)


def _cells(table: Table) -> Iterator[Iterable[bytes]]:
    if table.values.dtype != object:
        return (row.split(b",") for row in number_rows(table.values))
    text = _texts(table)
    return (map(text.__getitem__, row) for row in table.values.tolist())


def _texts(table: Table) -> dict[Any, bytes]:
    """The JSON of each distinct entry in a table of names."""
    return {name: b"".join(_pieces(name, b"")) for name in set(table.values.ravel().tolist())}


@lru_cache
def _template(columns: tuple[tuple[str, ...], ...]) -> bytes:
    """A row's nested object, with `%s` for each value. Columns that share a key stand together."""
    branches: dict[str, list[tuple[str, ...]]] = {}
    for path in columns:
        branches.setdefault(path[0], []).append(path[1:])
    entries = (
        _quoted(key).replace(b"%", b"%%") + b": " + (_template(tuple(rest)) if rest[0] else b"%s")
        for key, rest in branches.items()
    )
    return b"{" + b", ".join(entries) + b"}"
