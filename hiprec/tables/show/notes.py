"""Notes on the values of a table that have no digits: one for all rows that are alike."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

from hiprec.tables.format.contents import Stored, describe
from hiprec.wording import counted


def divergences(table: Stored) -> Iterator[str]:
    """Say which values diverge, and where. None of a profile does: its solver tells where one jumps."""
    if "profile" in table.layout.inputs:
        return
    for names, where in _places(table, "null", lambda cell: cell is None):
        yield f"{', '.join(names)} {'diverges' if len(names) == 1 else 'diverge'} {where}"


def zeros(table: Stored) -> Iterator[str]:
    """Say which certified values cannot be told from 0, and where."""

    def holds_zero(cell: Any) -> bool:
        return cell is not None and cell["mid"] == "0" != cell["rad"]

    for names, where in _places(table, '"mid": "0",', holds_zero) if table.layout.is_truth else ():
        yield f"{', '.join(names)} cannot be told from 0 {where}; such a value is a ball that holds 0"


def _places(table: Stored, mark: str, test: Callable[[Any], bool]) -> Iterator[tuple[tuple[str, ...], str]]:
    """Yield each set of values that pass the test in one row. The text of such a row holds `mark`."""
    counts: Counter[tuple[str, ...]] = Counter()
    first: dict[tuple[str, ...], str] = {}
    for row in table.rows(holding=mark):
        if names := tuple(name for name in table.layout.values if test(row[name])):
            counts[names] += 1
            if names not in first:
                first[names] = describe(row, table.layout.inputs)
    for names, count in counts.items():
        yield (
            names,
            f"at {first[names]}" + ("" if count == 1 else f", and in {counted(count - 1, 'more row')}"),
        )
