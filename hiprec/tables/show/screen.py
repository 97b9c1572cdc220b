"""A table as text to read. No number is ever cut short or broken across lines."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from hiprec.tables.format.contents import Stored, describe
from hiprec.tables.schema import cell_types

DEFAULT_WIDTH = 120


def lines(table: Stored, varying: Sequence[str], width: int = DEFAULT_WIDTH) -> Iterator[str]:
    """Yield a title, then a line for each row if that fits in `width`, or else a line for each value.

    The inputs that are not `varying` stand in the title.
    """
    columns = table.layout.columns
    values = [name for name in table.layout.values if name not in table.layout.kind.unshown]

    def by_row() -> Iterator[list[str]]:
        for row in table.rows():
            yield [row[name] for name in varying] + [
                _signed(columns[name].show(row[name])) for name in values
            ]

    def by_value() -> Iterator[list[str]]:
        for row in table.rows():
            start = [row[name] for name in varying]
            for name in values:
                for index, text in enumerate(columns[name].show(row[name]).split("\n")):
                    yield [*start, "" if index else name, _signed(text)]
                    start = [""] * len(varying)

    yield title(table, varying)
    header = [*varying, *map(_signed, values)]
    if varying and cell_types.SEVERAL not in columns.values() and _fits(chain([header], by_row()), width):
        yield from _aligned(header, by_row)
    else:
        yield from _aligned([*varying, "", ""], by_value)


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


def _fits(rows: Iterable[list[str]], width: int) -> bool:
    return sum(_widths(rows, give_up=width)) <= width


def _widths(rows: Iterable[list[str]], give_up: float = float("inf")) -> list[int]:
    widths: list[int] = []
    for row in rows:
        widths = [max(old, len(text) + 2) for old, text in zip(widths or [0] * len(row), row, strict=True)]
        if sum(widths) > give_up:
            break
    return widths


def _aligned(header: list[str], rows: Callable[[], Iterable[list[str]]]) -> Iterator[str]:
    widths = _widths(chain([header], rows()))
    for row in chain([header] if any(header) else [], rows()):
        yield "".join(map(str.ljust, row, widths)).rstrip()
