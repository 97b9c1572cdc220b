"""A function as the tables that every language writes out, or the reason why float64 cannot do it."""

from __future__ import annotations

import math
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb

from hiprec.balls.bounds import magnitude
from hiprec.balls.exact import ball, exact_text
from hiprec.balls.precision import working_precision
from hiprec.balls.text import decimal_bound
from hiprec.codegen import plan
from hiprec.codegen.cells import Cell, NotMetError, Patch, cells_of, tail_record
from hiprec.codegen.form import Function
from hiprec.codegen.lookup import Strips
from hiprec.codegen.rounding import horner
from hiprec.errors import InputError

# Rounding a cell's constant term, and the last sum, take 2.2e-16. The rest is for the fit and other terms.
LEAST_RTOL = Fraction("4e-16")
# Coefficients below the normal doubles are written as 0, and a cell has up to 153 of them.
LEAST_ATOL = Fraction("1e-305")
MAX_TABLE = 1_000_000
_BITS = 192


@dataclass(frozen=True)
class Routine:
    """The records of the cells, and how to find one: `grid` has the cell of each pair of strips, by rows.

    With one variable the strips are the cells, and `grid` is empty. `tail` has the coefficients of the
    powers of tail_start/x, highest first, or is empty.
    """

    function: Function
    degree: int
    strips: tuple[Strips, ...]
    grid: tuple[int, ...]
    records: tuple[tuple[float, ...], ...]
    tail: tuple[float, ...]

    @property
    def tail_start(self) -> float:
        """The first double past the cells."""
        return math.nextafter(self.strips[0].last, math.inf)

    @property
    def ranges(self) -> list[tuple[float, float]]:
        """The least and largest double of each variable. With `open_below`, the least is left out."""
        return [(s.firsts[0], sys.float_info.max if self.tail else s.last) for s in self.strips]

    def __call__(self, *inputs: plan.Floats) -> plan.Floats:
        """Do what the NumPy export does, for points that lie in the cells."""
        pairs = zip(self.strips, inputs, strict=True)
        cell, *second = (np.searchsorted(strips.firsts, x, side="right") - 1 for strips, x in pairs)
        if second:
            cell = np.take(self.grid, cell * len(self.strips[1].firsts) + second[0])
        entries = (column[cell] for column in self._columns)
        with np.errstate(under="ignore"):
            t = [(x - next(entries)) * next(entries) for x in inputs]
            return horner(entries, self.degree, t, lambda a, t, p: a + t * p)

    @cached_property
    def _columns(self) -> plan.Floats:
        return np.array(self.records).T.copy()


def routine_of(function: Function) -> Routine:
    """Cut, round and prove a function, or raise InputError with a tolerance that float64 can meet."""
    axes = range(len(function.variables))
    ends = tuple(max(piece.box[axis][1] for piece in function.pieces) for axis in axes)
    if function.tail and not 0 < function.tail.start <= ends[0]:
        raise ValueError("the tail starts past the pieces")
    with working_precision(_BITS + 2 * max(len(piece.coefficients) for piece in function.pieces)):
        patches = list(map(Patch.of, function.pieces))
        sketches = [
            plan.Sketch(plan.floats(patch.coefficients), float(ball(function.atol) - magnitude(patch.error)))
            for patch in patches
        ]
        # Tzz outside a wall is exactly 0, and float64 gives that to any tolerance.
        vanishes = all(x.is_zero() for patch in patches for x in (patch.error, *patch.coefficients.entries()))
        largest = arb(0) if vanishes else _require_within_float64(function, sketches)
        degree = plan.degree_for(sketches, float(function.rtol), len(axes), MAX_TABLE)
        try:
            cells: list[Cell] = []
            for patch in patches:
                for cell in cells_of(patch, function, degree, ends):
                    cells.append(cell)
                    _require_small(len(cells) * len(cell.record), cell)
            cells.sort()
            strips = tuple(_strips(cells, axis) for axis in axes)
            start = math.nextafter(strips[0].last, math.inf)
            tail = tail_record(function.tail, start, function) if function.tail else ()
            grid = _grid(cells, strips)
        except NotMetError as error:
            place = ", ".join(
                f"{x} = {at:.6g}" for x, at in zip(function.variables, error.point, strict=True)
            )
            atol = max(2 * ball(function.atol), 2 * ball(LEAST_RTOL) * largest, ball(LEAST_ATOL))
            reason = f"not near {place} with up to {MAX_TABLE} numbers; try atol = {decimal_bound(atol)}"
            raise _refusal(function, reason) from None
    return Routine(
        function, degree, strips, grid if len(axes) > 1 else (), tuple(c.record for c in cells), tail
    )


def _require_within_float64(function: Function, sketches: Sequence[plan.Sketch]) -> arb:
    """Refuse at once what no cell could meet. Return about the largest value."""
    basis = np.polynomial.chebyshev.chebvander
    points = np.linspace(-1, 1, 17)
    with np.errstate(all="ignore"):
        sizes = np.array(
            [abs(basis(points, len(c) - 1) @ c @ basis(points, c.shape[1] - 1).T) for c, _ in sketches]
        )
    if not sizes.max() < sys.float_info.max / 16:
        raise _refusal(function, "its values are too large for a double")
    largest, smallest = Fraction(sizes.max()), Fraction(sizes.min())
    if (LEAST_RTOL - function.rtol) * largest > function.atol:
        # With a margin, since another fit has other points.
        atol = decimal_bound(ball((LEAST_RTOL - function.rtol) * largest * Fraction(21, 20)))
        reason = f"the least that it can meet is rtol = {exact_text(LEAST_RTOL)}, or else atol = {atol}"
        raise _refusal(function, reason)
    if function.atol + function.rtol * smallest < LEAST_ATOL:
        least = f"the least that it can meet is atol = {exact_text(LEAST_ATOL)}"
        raise _refusal(function, f"its values vanish or underflow, and {least}")
    return ball(largest)


def _refusal(function: Function, reason: str) -> InputError:
    tolerance = f"rtol = {exact_text(function.rtol)}, atol = {exact_text(function.atol)}"
    return InputError(f"float64 cannot give {function.quantity} to {tolerance}: {reason}")


def _require_small(size: int, cell: Cell) -> None:
    if size > MAX_TABLE:
        raise NotMetError(tuple(first for first, _ in cell.spans))


def _strips(cells: Sequence[Cell], axis: int) -> Strips:
    spans = [cell.spans[axis] for cell in cells]
    last = max(last for _, last in spans)
    # Cut after each cell too, so that a gap between cells is a strip, and shows in the grid.
    firsts = {first for first, _ in spans} | {math.nextafter(x, math.inf) + 0.0 for _, x in spans if x < last}
    return Strips.of(sorted(firsts), last)


def _grid(cells: Sequence[Cell], strips: Sequence[Strips]) -> tuple[int, ...]:
    shape = [len(axis.firsts) for axis in strips]
    _require_small(math.prod(shape), min(cells, key=lambda cell: math.prod(b - a for a, b in cell.spans)))
    grid = np.full(shape, -1)
    for number, cell in enumerate(cells):
        block = tuple(
            slice(bisect_left(axis.firsts, first), bisect_right(axis.firsts, last))
            for axis, (first, last) in zip(strips, cell.spans, strict=True)
        )
        if (grid[block] >= 0).any():
            raise ValueError("the pieces overlap")
        grid[block] = number
    if (grid < 0).any():
        raise ValueError("the pieces leave a gap")
    return tuple(grid.ravel().tolist())
