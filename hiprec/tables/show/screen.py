"""A table as text to read. No number is ever cut short or broken across lines."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from hiprec.tables.format.contents import Row, Stored, describe
from hiprec.tables.schema import cell_types

DEFAULT_WIDTH = 120


def lines(table: Stored, varying: Sequence[str], width: int = DEFAULT_WIDTH) -> Iterator[str]:
    """Yield a title, then a line for each row if that fits in `width`, or else a line for each value.

    The inputs that are not `varying` stand in the title.
    """
    columns = table.layout.columns
    values = [name for name in table.layout.values if name not in table.layout.kind.unshown]
    jumps = "profile" in columns  # A profile lacks a value only where V jumps.

    def show(row: Row, name: str) -> str:
        return "none" if jumps and row[name] is None else columns[name].show(row[name])

    def by_row() -> Iterator[list[str]]:
        for row in table.rows():
            yield [row[name] for name in varying] + [_signed(show(row, name)) for name in values]

    def by_value() -> Iterator[list[str]]:
        for row in table.rows():
            start = [row[name] for name in varying]
            for name in values:
                for index, text in enumerate(show(row, name).split("\n")):
                    yield [*start, "" if index else name, _signed(text)]
                    start = [""] * len(varying)

    yield title(table, varying)
    header = [*varying, *map(_signed, values)]
    widths = _widths(chain([header], by_row()), give_up=width)
    if varying and cell_types.SEVERAL not in columns.values() and sum(widths) <= width:
        yield from _aligned(chain([header], by_row()), widths)
    else:
        header = [*varying, "", ""]
        yield from _aligned(
            chain([header] if varying else [], by_value()), _widths(chain([header], by_value()))
        )


def title(table: Stored, varying: Sequence[str]) -> str:
    """Say what the table holds, how far it is certified, and the inputs that all rows share."""
    layout, digits = table.layout, table.provenance["digits"]
    fixed = [name for name in layout.inputs if name not in varying]
    shared = describe(json.loads(table.lines[0]), fixed) if table.lines else "no rows"
    if not layout.method.certified:
        quality = f"{layout.method_name}, not certified"
    elif layout.is_truth:
        quality = f"certified, {digits} digits"
    else:
        quality = f"{layout.method_name}, with its proved error"
    return f"{layout.kind_name} ({quality}){': ' if shared else ''}{shared}"


def _signed(text: str) -> str:
    return text if text.startswith("-") else f" {text}"


def _widths(rows: Iterable[list[str]], give_up: float = float("inf")) -> list[int]:
    widths: list[int] = []
    for row in rows:
        widths = [max(old, len(text) + 2) for old, text in zip(widths or [0] * len(row), row, strict=True)]
        if sum(widths) > give_up:
            break
    return widths


def _aligned(rows: Iterable[list[str]], widths: list[int]) -> Iterator[str]:
    return ("".join(map(str.ljust, row, widths)).rstrip() for row in rows)
