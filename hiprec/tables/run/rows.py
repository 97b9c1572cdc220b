"""From the inputs of rows to their values. A true value is computed until its ball tells how it rounds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from flint import arb

from hiprec.balls.rounding import rounded_ball, spare_digits, zero_ball
from hiprec.errors import AccuracyError
from hiprec.limits import Working
from hiprec.tables.format.contents import Layout, describe
from hiprec.tables.schema.inputs import Point
from hiprec.tables.schema.solvers import Batch, Values

Solve = Callable[[Sequence[int], int], Iterable[tuple[int, Values]]]
"""From some positions and the digits, to the values at each."""


def solved_rows(layout: Layout, points: Mapping[int, Point], digits: int) -> Iterator[tuple[int, Values]]:
    """Yield the position and the values of each row, in any order."""
    solve, positions = partial(_solve, layout, points), list(points)
    for batch in layout.method.batches(list(points.values())):
        chosen = [positions[index] for index in batch]
        yield from rounded_rows(solve, chosen, digits) if layout.is_truth else solve(chosen, digits)


def rounded_rows(solve: Solve, positions: Sequence[int], digits: int) -> Iterator[tuple[int, Values]]:
    """Yield each position and its values, with a decimal midpoint and radius in the place of each ball."""
    unfinished: dict[int, dict[str, Any]] = {}
    for spare in spare_digits(digits):
        for position, values in solve(positions, Working(digits + spare, digits)):
            row = {
                name: (rounded_ball(value, digits) or value) if type(value) is arb else value
                for name, value in values.items()
            }
            if position in unfinished:  # What an earlier pass has decided stands.
                row |= {name: cell for name, cell in unfinished.pop(position).items() if type(cell) is tuple}
            if arb in map(type, row.values()) and not _settle_zeros(row, digits):
                unfinished[position] = row
            else:
                yield position, row
        if not (positions := list(unfinished)):
            return
    yield from unfinished.items()  # Only if a solver gave fewer digits than asked. Its balls still hold.


def _solve(
    layout: Layout, points: Mapping[int, Point], positions: Sequence[int], digits: int
) -> Iterator[tuple[int, Values]]:
    batch = Batch([points[position] for position in positions], digits, layout.values)
    done = 0
    try:
        for row in zip(positions, layout.method.solve(batch), strict=True):
            yield row
            done += 1
    except AccuracyError as error:
        names = [name for name in layout.inputs if name not in layout.method.together]
        texts = {name: layout.columns[name].store(batch.points[done][name], 0) for name in names}
        raise AccuracyError(f"at {describe(texts, names)}: {error}") from None


def _settle_zeros(row: dict[str, Any], digits: int) -> bool:
    """If all the balls that are left hold 0, write those that are narrow enough as 0. Say if that was all."""
    balls = {name: cell for name, cell in row.items() if type(cell) is arb}
    if not all(value.contains(0) for value in balls.values()):
        return False
    middles = [cell[0] for cell in row.values() if type(cell) is tuple]
    row |= {name: zero_ball(value, middles, digits) or value for name, value in balls.items()}
    return arb not in map(type, row.values())
