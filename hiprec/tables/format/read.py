"""Reading hiprec's own tables. What was once valid version 1 must be read here for ever."""

from __future__ import annotations

import codecs
import csv
import json
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

from hiprec.errors import InputError, refuse
from hiprec.files.atomic import FileName
from hiprec.files.encoding import HEAD_BYTES, wide_encoding
from hiprec.tables.format.contents import FORMAT_NAME, FORMAT_VERSION, PROVENANCE_ORDER, Layout, Stored
from hiprec.tables.format.respelling import as_first_spelt
from hiprec.tables.schema.catalogue import KINDS
from hiprec.tables.schema.cell_types import Cell
from hiprec.tables.schema.inputs import SHAPES
from hiprec.tables.table import Table
from hiprec.wording import listing

_FOREIGN = "is not a hiprec table in JSON or CSV; `hiprec check` reads other programs' results"
# The tables that can have no rows, and the columns that they then count as having.
_BARE = {
    "spectrum": ("profile", "coupling", "n", "E"),
    "zeros": ("profile", "coupling", "quantity", "z_low", "z_high", "n", "z"),
}
_MAX_FIELD = 2**24
_FACT = re.compile(r"[\w.+!-]{1,100}", re.ASCII)


class _Malformed(Exception):
    """Why a file is not a table."""


def load_table(path: FileName) -> Table:
    """Read a table that hiprec wrote, in JSON or CSV. Raise InputError if it is malformed or was changed."""
    table = read_stored(path)
    if not table.is_intact:
        raise refuse("path", path, "its rows do not match their checksum; `hiprec verify` names wrong values")
    return Table(table)


def read_stored(path: FileName) -> Stored:
    """Read a table whose checksum may be wrong."""
    try:
        with Path(path).open("rb") as raw:
            text = codecs.getreader(wide_encoding(raw.peek(HEAD_BYTES)) or "utf-8-sig")(raw)
            start = text.read(4096, 4096)
            if start.lstrip().startswith(("{", "[")):
                return as_first_spelt(_from_json(start + text.read()))
            if '"format":' in start:
                raise _Malformed("has text before its JSON; the file must start with {")
            if "provenance" not in start.lower():
                raise _Malformed(_FOREIGN if start.strip() else "is empty, so not a hiprec table")
            return as_first_spelt(_from_csv((start + text.read()).splitlines()))
    except OSError as error:
        raise refuse("path", path, f"cannot be read: {error.strerror}") from None
    except UnicodeError:
        raise refuse("path", path, "is not text in UTF-8 or UTF-16, so not a hiprec table") from None
    except _Malformed as error:
        raise refuse("path", path, str(error)) from None


def _from_json(text: str) -> Stored:
    def gather(pairs: list[tuple[str, Any]]) -> object:
        found = dict(pairs)
        if len(found) < len(pairs):
            raise _Malformed("has a name twice in one JSON object")
        # Rows go back to text at once: a million of them as objects would take gigabytes.
        return _RowText(json.dumps(found)) if "coupling" in found else found

    try:
        document = json.loads(text, object_pairs_hook=gather)
    except json.JSONDecodeError as error:
        raise _Malformed(f"is cut short or is not JSON, at line {error.lineno}: {error.msg}") from None
    except (ValueError, RecursionError):
        raise _Malformed("has a number too long or a nesting too deep for a hiprec table") from None
    if not isinstance(document, dict):
        raise _Malformed(_FOREIGN)
    _require_version(document)
    rows, provenance = document.get("rows"), document.get("provenance")
    if (
        not isinstance(rows, list)
        or not (rows or str(document.get("kind")) in _BARE)
        or not isinstance(provenance, dict)
    ):
        raise _Malformed("needs a list of rows and their provenance")

    def parse(number: int) -> dict[str, Any]:
        if not isinstance(rows[number], _RowText):
            raise _Malformed(f"row {number + 1} lacks the columns of a hiprec table")
        return dict(json.loads(rows[number]))

    layout = _layout(document.get("kind"), provenance, parse(0) if rows else _BARE[document["kind"]])
    columns = layout.columns
    for number in range(len(rows)):
        row = parse(number)
        if row.keys() != columns.keys():
            odd = min(row.keys() ^ columns.keys())
            raise _Malformed(f"row {number + 1} differs from row 1 in the column {odd[:40]!r}")
        rows[number] = _line(columns, lambda cell, raw: cell.clean(raw), row, f"row {number + 1}")
    return Stored(layout, tuple(rows), _in_order(provenance))


class _RowText(str):
    __slots__ = ()


def _from_csv(lines: list[str]) -> Stored:
    records = _records(lines)
    _, header = next(records)
    first = next(records, None)
    if first is None:
        raise _Malformed("is cut short: it has a header, but no rows")
    if "provenance" not in header:
        raise _Malformed("has no column named provenance; names must keep their spelling and letter case")
    if len(set(header)) < len(header):
        raise _Malformed("has a name twice in its header")

    def named(number: int, fields: list[str]) -> dict[str, str]:
        if len(fields) != len(header):
            raise _Malformed(
                f"line {number} is cut short or has a stray separator: {len(header)} fields are due"
            )
        return dict(zip(header, fields, strict=True))

    provenance: dict[str, Any] = dict(
        fact.partition("=")[::2] for fact in named(*first)["provenance"].split()
    )
    for name in ("version", "rows", "digits"):
        count = provenance.get(name)
        provenance[name] = int(count) if count and re.fullmatch("[0-9]{1,9}", count) else count
    _require_version(provenance)
    kind, due = provenance.get("kind"), provenance["rows"]
    provenance = {
        name: fact for name, fact in provenance.items() if name not in ("format", "version", "kind", "rows")
    }
    companions = {name + suffix for name in header for suffix in ("_rad", "_exact")}
    layout = _layout(kind, provenance, [name for name in header if name not in {"provenance", *companions}])
    columns = layout.columns
    parts = {
        name: [part for part in (name, f"{name}_rad", f"{name}_exact") if part in header] for name in columns
    }

    rows = []
    for number, fields in records if due == 0 and not any(first[1][:-1]) else chain([first], records):
        record = named(number, fields)
        if f"method={layout.method_name}" not in record["provenance"].split():
            raise _Malformed(f"line {number} is cut short, or comes from another table")
        row = {name: [record[part] for part in parts[name]] for name in columns}
        rows.append(_line(columns, lambda cell, raw: cell.from_fields(raw), row, f"line {number}"))
    if len(rows) != due:
        raise _Malformed(
            f"is cut short or was edited: it has {len(rows)} rows, and its provenance says {due}"
        )
    return Stored(layout, tuple(rows), _in_order(provenance))


def _records(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and fields of each line that has any, without the padding of spreadsheets."""
    header = next(line for line in lines if "provenance" in line.lower())
    csv.field_size_limit(max(csv.field_size_limit(), _MAX_FIELD))
    reader = csv.reader(lines, delimiter=max(",;\t|", key=header.count), skipinitialspace=True)
    started = False
    try:
        for record in reader:
            fields = [field.strip() for field in record]
            while fields and not fields[-1]:
                fields.pop()
            started = started or lines[reader.line_num - 1] is header
            if fields and started:
                yield reader.line_num, fields
    except csv.Error as error:
        raise _Malformed(f"line {reader.line_num}: {error}") from None
    if not started:
        raise _Malformed("has a quote that is never closed")


def _require_version(facts: Mapping[str, Any]) -> None:
    if facts.get("format") != FORMAT_NAME:
        raise _Malformed(f"is not a hiprec table: it does not say that its format is {FORMAT_NAME}")
    version = facts.get("version")
    if type(version) is not int or version < 1:
        raise _Malformed("has no format version that is a positive whole number")
    if version > FORMAT_VERSION:
        raise _Malformed(
            f"has format version {version}, but this hiprec reads up to {FORMAT_VERSION}: upgrade it"
        )


def _layout(kind_name: object, provenance: Mapping[str, Any], names: Collection[str]) -> Layout:
    if not re.fullmatch("[0-9a-f]{64}", str(provenance.get("sha256"))):
        raise _Malformed("is cut short or was edited: its provenance has no SHA-256")
    if not isinstance(kind_name, str) or kind_name not in KINDS:
        raise _Malformed(f"is of the kind {kind_name!r:.40}, which this hiprec does not know")
    kind = KINDS[kind_name]
    for name, fact in provenance.items():
        if not (_FACT.fullmatch(name) and _FACT.fullmatch(str(fact))):
            raise _Malformed(f"its provenance has {name!r:.40} = {fact!r:.40}, which is not one word")
    try:
        method = kind.method(provenance.get("method", ""))
    except InputError as error:
        raise _Malformed(f"its provenance has {error}") from None
    if type(provenance.get("digits", "")) is not (int if method.certified else type(None)):
        raise _Malformed("its provenance does not give the digits: a whole number, or null if not certified")

    columns = (*kind.inputs, *method.options)
    columns = tuple(column for column in columns if not (column.at_foot and "profile" in names))
    inputs = tuple(column.name for column in columns if column.name in names or not column.optional)
    values = tuple(name for name in kind.cells(method) if name in names or name not in kind.extras)
    if missing := sorted({*inputs, *values} - {*names}):
        raise _Malformed(f"lacks columns that hiprec wrote, or they were renamed: {listing(missing)}")
    if added := sorted({*names} - {*inputs, *values}):
        raise _Malformed(f"has columns that hiprec did not write and cannot vouch for: {listing(added)}")
    if sum(name in names for name in SHAPES) != 1:
        raise _Malformed(f"needs just one of the columns {', '.join(SHAPES)}")
    return Layout(kind.name, method.name, inputs, values)


def _in_order(provenance: dict[str, Any]) -> dict[str, Any]:
    """Undo any sorting of the names, so that the table is saved again with the same bytes."""
    usual = [name for name in PROVENANCE_ORDER if name in provenance]
    return dict.fromkeys(usual) | provenance


def _line(
    columns: Mapping[str, Cell], read: Callable[[Cell, Any], Any], row: Mapping[str, Any], place: str
) -> str:
    clean = {}
    for name, cell in columns.items():
        try:
            clean[name] = read(cell, row[name])
        except ValueError as error:
            found = json.dumps(row[name], ensure_ascii=False).removeprefix("[").removesuffix("]")
            raise _Malformed(f"{place}: {name} is {found:.80}, but should be {error}") from None
    return json.dumps(clean)
