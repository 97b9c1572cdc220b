"""Tables as JSON and CSV; docs/tables.md defines both."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path

from hiprec.files.atomic import FileName, atomic_file
from hiprec.tables.format.contents import FORMAT_NAME, FORMAT_VERSION, Stored
from hiprec.tables.schema.cell_types import Rational
from hiprec.tables.schema.inputs import Choice
from hiprec.tables.show import screen

_FORMAT = Choice("format", ("table", "json", "csv"))


def choose_format(given: str | None, path: FileName | None) -> str:
    """Return the format that was asked for, or else the one that the file's extension names."""
    if given is not None:
        return _FORMAT(given)
    extension = Path(path or "").suffix.lower().removeprefix(".")
    return extension if extension in _FORMAT.words else "table"


def table_lines(table: Stored, format: str, width: int = screen.DEFAULT_WIDTH) -> Iterator[str]:
    """Yield the lines of a table in one of the formats, without their ends."""
    if format == "table":
        return screen.lines(table, table.varying, width)
    return _json_lines(table) if format == "json" else _csv_lines(table)


def write_file(table: Stored, path: FileName, format: str, argument: str = "path") -> None:
    """Write a table atomically, with the same bytes on every system."""
    with atomic_file(path, argument) as file:
        file.writelines(f"{line}\n".encode() for line in table_lines(table, format))


def _json_lines(table: Stored) -> Iterator[str]:
    yield f'{{"format": "{FORMAT_NAME}", "version": {FORMAT_VERSION}, "kind": "{table.layout.kind_name}",'
    yield ' "rows": ['
    for number, line in enumerate(table.lines, 1):
        yield f"  {line}{',' if number < len(table.lines) else ''}"
    yield " ],"
    yield f' "provenance": {json.dumps(dict(table.provenance))}}}'


def _csv_lines(table: Stored) -> Iterator[str]:
    """No field can hold a comma or a quote, so none needs quoting."""
    columns = table.layout.columns
    suffixes: dict[str, tuple[str, ...]] = {name: cell.suffixes("") for name, cell in columns.items()}
    for name in [name for name, cell in columns.items() if isinstance(cell, Rational)]:
        fraction = re.compile(f'"{name}": "([^"]*/[^"]*)"')
        if found := next(filter(None, map(fraction.search, table.lines)), None):
            suffixes[name] = columns[name].suffixes(found[1])
    yield ",".join([*(name + suffix for name in columns for suffix in suffixes[name]), "provenance"])

    facts = {"format": FORMAT_NAME, "version": FORMAT_VERSION, "kind": table.layout.kind_name}
    facts |= {"rows": len(table.lines), **table.provenance}
    provenance = " ".join(f"{name}={value}" for name, value in facts.items() if value is not None)
    spellers = [(name, cell.fields, len(suffixes[name])) for name, cell in columns.items()]
    if not table.lines:
        yield "," * sum(map(len, suffixes.values())) + provenance
    for row in table.rows():
        fields: list[str] = []
        for name, spell, count in spellers:
            fields += spell(row[name])[:count]
        yield f"{','.join(fields)},{provenance}"
        provenance = f"method={table.layout.method_name}"
