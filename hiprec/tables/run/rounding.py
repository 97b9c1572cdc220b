"""Rows of true values, each computed until its balls tell how it rounds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from flint import arb

from hiprec.balls.rounding import rounded_ball, spare_digits, zero_ball
from hiprec.limits import Working
from hiprec.tables.schema.solvers import Values

Solve = Callable[[Sequence[int], int], Iterable[tuple[int, Values]]]
"""From some positions and the digits, to the values at each."""


def rounded_rows(solve: Solve, positions: Sequence[int], digits: int) -> Iterator[tuple[int, Values]]:
    """Yield each position and its values, with a decimal midpoint and radius in the place of each ball."""
    unfinished: dict[int, dict[str, Any]] = {}
    for spare in spare_digits(digits):
        for position, values in solve(positions, Working(digits + spare, digits)):
            row = _rounded(values, unfinished.pop(position, {}), digits)
            if arb in map(type, row.values()):
                unfinished[position] = row
            else:
                yield position, row
        if not (positions := list(unfinished)):
            return
    yield from unfinished.items()  # Only if a solver gave fewer digits than asked. Its balls still hold.


def _rounded(values: Values, earlier: Values, digits: int) -> dict[str, Any]:
    """Round what can be. What an `earlier` pass has decided stands."""
    row, undecided = dict(values), []
    for name, value in values.items():
        if type(earlier.get(name)) is tuple:
            row[name] = earlier[name]
        elif isinstance(value, arb):
            if texts := rounded_ball(value, digits):
                row[name] = texts
            else:
                undecided.append(name)
    if undecided and all(row[name].contains(0) for name in undecided):
        middles = [cell[0] for cell in row.values() if type(cell) is tuple]
        row |= {name: zero_ball(row[name], middles, digits) or row[name] for name in undecided}
    return row
