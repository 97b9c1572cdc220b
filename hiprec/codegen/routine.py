"""A function as the tables that every language writes out."""

from __future__ import annotations

import math
import sys
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from hiprec.balls.precision import working_precision
from hiprec.codegen import plan
from hiprec.codegen.cells import Cell, NotMetError, cells_of, tail_record
from hiprec.codegen.form import Function
from hiprec.codegen.lookup import Strips
from hiprec.codegen.reach import MAX_TABLE, Draft, refusal_near, require_within_float64
from hiprec.codegen.rounding import horner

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


def routines_of(functions: Sequence[Function]) -> list[Routine]:
    """Cut, round and prove functions, or raise InputError with a tolerance that float64 can meet."""
    with working_precision(_BITS + 2 * max(len(piece.coefficients) for f in functions for piece in f.pieces)):
        drafts = [Draft.of(function) for function in functions]
        # The largest values come first, so that the atol of a refusal serves them all.
        for draft in sorted(drafts, key=lambda draft: -draft.largest):
            require_within_float64(draft)
        return list(map(_met, drafts))


def _met(draft: Draft) -> Routine:
    def is_met(atol: Fraction) -> bool:
        try:
            _routine(replace(draft, function=replace(draft.function, atol=atol)))
        except NotMetError:
            return False
        return True

    try:
        return _routine(draft)
    except NotMetError as error:
        raise refusal_near(draft, error.point, is_met) from None


def _routine(draft: Draft) -> Routine:
    function = draft.function
    axes = range(len(function.variables))
    ends = tuple(max(piece.box[axis][1] for piece in function.pieces) for axis in axes)
    if function.tail and not 0 < function.tail.start <= ends[0]:
        raise ValueError("the tail starts past the pieces")
    degree = plan.degree_for(draft.sketches, float(function.rtol), len(axes), MAX_TABLE)
    cells = sorted(_few(cell for patch in draft.patches for cell in cells_of(patch, function, degree, ends)))
    strips = tuple(_strips(cells, axis) for axis in axes)
    start = math.nextafter(strips[0].last, math.inf)
    tail = tail_record(function.tail, start, function) if function.tail else ()
    grid = _grid(cells, strips)
    return Routine(
        function, degree, strips, grid if len(axes) > 1 else (), tuple(c.record for c in cells), tail
    )


def _few(cells: Iterable[Cell]) -> Iterator[Cell]:
    """Pass the cells on, until their records or their grid would be past the limit."""
    edges: defaultdict[int, set[float]] = defaultdict(set)
    for count, cell in enumerate(cells, 1):
        for axis, (first, _) in enumerate(cell.spans):
            edges[axis].add(first)
        if max(count * len(cell.record), math.prod(map(len, edges.values()))) > MAX_TABLE:
            raise NotMetError(tuple(first for first, _ in cell.spans))
        yield cell


def _strips(cells: Sequence[Cell], axis: int) -> Strips:
    spans = [cell.spans[axis] for cell in cells]
    last = max(last for _, last in spans)
    # Cut after each cell too, so that a gap between cells is a strip, and shows in the grid.
    firsts = {first for first, _ in spans} | {math.nextafter(x, math.inf) + 0.0 for _, x in spans if x < last}
    return Strips.of(sorted(firsts), last)


def _grid(cells: Sequence[Cell], strips: Sequence[Strips]) -> tuple[int, ...]:
    grid = np.full([len(axis.firsts) for axis in strips], -1)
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
