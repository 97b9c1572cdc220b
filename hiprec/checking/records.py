"""JSON tables: hiprec's own, records, columns, rows of cells, the forms of pandas, and JSON Lines."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from hiprec.checking.names import is_quantity, meanings
from hiprec.checking.numerals import is_numeral
from hiprec.checking.sheet import NAMING_HINT, Sheet, renamed, require_size
from hiprec.errors import InputError
from hiprec.tables.format.contents import FORMAT_NAME, FORMAT_VERSION
from hiprec.wording import listing, shown

_VERSIONS = [str(version) for version in range(1, FORMAT_VERSION + 1)]
_FRAMING = ("format", "version", "kind", "provenance", "columns", "index", "schema")
_BLANKS = re.compile(r"\s*")


def read_json(text: str, columns: Sequence[str] | None) -> Sheet:
    """Read JSON. Numbers stay text, so that none goes through a float."""
    documents = list(_documents(text))
    if len(documents) == 1:
        return _sheet(documents[0][1], columns)
    return _sheet([document for _, document in documents], columns, [line for line, _ in documents])


def _documents(text: str) -> Iterator[tuple[int, Any]]:
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique)
    line, counted, position = 1, 0, 0
    while (position := _BLANKS.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        line, counted = line + text.count("\n", counted, position), position
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            cause = "is cut short" if error.pos >= len(text.rstrip()) else f"is not valid: {error.msg}"
            if text.startswith(("]", "}"), error.pos) and text[: error.pos].rstrip().endswith(","):
                cause = "has a comma after its last item"
            raise InputError(f"line {error.lineno}, column {error.colno}: the JSON {cause}") from None
        except RecursionError:
            raise InputError(f"line {line}: the JSON is nested too deeply") from None
        yield line, document


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise InputError(f"a JSON object has the key {shown(name)} twice")
    return record


def _sheet(document: Any, columns: Sequence[str] | None, numbers: Sequence[int] | None = None) -> Sheet:
    if isinstance(document, dict):
        return _from_object(document, columns)
    if not isinstance(document, list) or not document:
        raise InputError("it has no rows")
    require_size(len(document), 0)
    unit = "line" if numbers else "row"
    rows = list(zip(numbers or range(1, len(document) + 1), document, strict=True))
    if isinstance(document[0], dict):
        return _from_records(rows, columns, unit)
    return from_lists(rows, columns, unit)


def _from_object(document: dict[str, Any], columns: Sequence[str] | None) -> Sheet:
    if document.get("format") == FORMAT_NAME and document.get("version") not in _VERSIONS:
        raise InputError(
            f"it is a table of version {shown(document.get('version'))}; upgrade hiprec to read it"
        )
    tables = [name for name, value in document.items() if _is_table(value) and not meanings(name)]
    if beside := [name for name in document if is_quantity(name)]:
        tables = [name for name in tables if _has_quantities(document[name])]
        if tables:
            raise InputError(
                f"it has values ({listing(beside)}) beside a table ({listing(tables)}); "
                "give each a file of its own"
            )
    if not tables:
        if document and all(_is_record(value) for value in document.values()):
            return _sheet(list(document.values()), columns)
        return _from_columns(document, columns)
    if len(tables) > 1:
        raise InputError(f"it holds several tables ({listing(tables)}); give each a file of its own")
    table = document[tables[0]]
    # Only rows that have no names of their own take those of the list "columns", by their order.
    nameless = isinstance(table, list) and isinstance(table[0], list)
    if columns is None and nameless and isinstance(document.get("columns"), list):
        columns = [_cell(name) for name in document["columns"]]
    sheet = _sheet(table, columns)
    others = [name for name in document if name not in (*tables, *_FRAMING) and not meanings(name)]
    notes = [*sheet.notes, *[f"Ignored beside the table: {listing(others)}."] * bool(others)]
    # Inputs that stand beside the table hold for all its rows.
    shared = {name: _cell(value) for name, value in document.items() if meanings(name)}
    rows = ((number, [*cells, *shared.values()]) for number, cells in sheet.rows)
    return Sheet([*sheet.names, *shared], rows, notes=notes)


def _is_record(value: Any) -> bool:
    return isinstance(value, dict) and any(map(is_quantity, value))


def _has_quantities(table: Any) -> bool:
    return _is_record(table[0] if isinstance(table, list) else table)


def _is_table(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and isinstance(value[0], dict | list)
    return _is_record(value) and all(isinstance(column, list) for column in value.values())


def _from_records(rows: Sequence[tuple[int, Any]], columns: Sequence[str] | None, unit: str) -> Sheet:
    for number, record in rows:
        if not isinstance(record, dict):
            raise InputError(f"{unit} {number} is not an object, as the first is")
    keys = list(dict.fromkeys(key for _, record in rows for key in record))
    require_size(len(rows), len(keys))
    names = renamed(keys, columns)
    needed = [key for key, name in zip(keys, names, strict=True) if meanings(name)]
    balls = [key for key in needed if any(isinstance(record.get(key), dict) for _, record in rows)]

    def cells() -> Iterator[tuple[int, list[str]]]:
        for number, record in rows:
            if missing := [key for key in needed if key not in record]:
                raise InputError(f"{unit} {number} is cut short: it has no {listing(missing)}")
            yield number, [*(_cell(record.get(key)) for key in keys), *("" for _ in balls)]

    return Sheet([*names, *(f"{names[keys.index(key)]}_rad" for key in balls)], cells(), unit)


def from_lists(rows: Sequence[tuple[int, Any]], columns: Sequence[str] | None, unit: str) -> Sheet:
    """Make a sheet of numbered lists of cells. The first may be a header."""
    lists = [(number, row if isinstance(row, list) else [row]) for number, row in rows]
    first = [_cell(cell) for cell in lists[0][1]]
    require_size(len(lists), len(first))
    has_header = all(first) and not any(map(is_numeral, first))
    if columns is None and not has_header:
        raise InputError(f"its rows have no names; {NAMING_HINT}")
    names = renamed(first, columns)

    def cells() -> Iterator[tuple[int, list[str]]]:
        for number, row in lists[has_header:]:
            if len(row) != len(names):
                raise InputError(f"{unit} {number} has {len(row)} cells for {len(names)} names")
            yield number, [_cell(cell) for cell in row]

    is_replaced = has_header and list(names) != first
    notes = [f"{unit.title()} {lists[0][0]} was taken as a header: {listing(first)}."] * is_replaced
    return Sheet(names, cells(), unit, notes)


def _from_columns(document: Mapping[str, Any], columns: Sequence[str] | None) -> Sheet:
    names = renamed(list(document), columns)
    used = {key: document[key] for key, name in zip(document, names, strict=True) if meanings(name)}
    series = {key: value for key, value in used.items() if isinstance(value, list) or _is_series(value)}
    if len({frozenset(value) if isinstance(value, dict) else len(value) for value in series.values()}) > 1:
        lengths = listing([f"{key} has {len(value)}" for key, value in series.items()])
        raise InputError(f"its columns do not have the same rows: {lengths}")
    some = next(iter(series.values()), [None])
    require_size(len(some), len(names))
    labels: Iterable[Any] = some if isinstance(some, dict) else range(len(some))
    rows = (
        [_cell(series[key][label] if key in series else used.get(key)) for key in document]
        for label in labels
    )
    return Sheet(names, enumerate(rows, 1))


def _is_series(value: Any) -> bool:
    return isinstance(value, dict) and "mid" not in value


def _cell(value: Any) -> str:
    if isinstance(value, dict) and "mid" in value:
        value = value["mid"]
    if isinstance(value, str):
        return value.strip()
    return {type(None): "", list: "[…]", dict: "{…}"}.get(type(value), "true or false")
