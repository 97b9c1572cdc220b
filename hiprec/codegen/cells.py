"""Cutting a piece into cells of a low degree, proved as float64 will sum them (Theorem “exported code”)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from hiprec.balls.bounds import magnitude, widen
from hiprec.balls.exact import ball
from hiprec.codegen import plan
from hiprec.codegen.chebyshev import from_powers, to_half, to_powers
from hiprec.codegen.form import Box, Function, Interval, Piece, Tail
from hiprec.codegen.rounding import double_above, double_below, powers, rounded_polynomial

# No cell is narrower, so that its scale and its ends are normal doubles.
_NARROWEST = Fraction(1, 2**900)
# A cell about one double may shrink on, by this factor, to get away from a zero next to it.
_PAST_SPACING = Fraction(1, 2**30)


class NotMetError(ArithmeticError):
    """No polynomial in float64 was found that meets the tolerance near this point."""

    def __init__(self, point: tuple[float, ...]) -> None:
        self.point = point


class Patch(NamedTuple):
    """Chebyshev coefficients on a closed box, and a ball that holds the truth less their sum."""

    box: Box
    coefficients: arb_mat
    error: arb

    @classmethod
    def of(cls, piece: Piece) -> Patch:
        """Take the midpoints of a piece, in the Chebyshev basis."""
        rows, width = [list(row) for row in piece.coefficients] or [[]], 1
        width = max(width, *map(len, rows))
        matrix = arb_mat([[c.mid() for c in row] + [arb(0)] * (width - len(row)) for row in rows])
        if not piece.chebyshev:
            matrix = arb_mat(from_powers(len(rows))) * matrix * arb_mat(from_powers(width)).transpose()
        radii = sum((c.rad() for row in rows for c in row), arb(0))
        return cls(piece.box, matrix, _given_error(radii + magnitude(piece.error)))

    def half(self, axis: int, side: int) -> Patch:
        """Return the same polynomial on the lower (side −1) or upper half of one variable."""
        low, high = self.box[axis]
        part = (low, (low + high) / 2) if side < 0 else ((low + high) / 2, high)
        matrix = self.coefficients
        if axis:
            matrix = matrix * to_half(matrix.ncols(), side, ctx.prec).transpose()
        else:
            matrix = to_half(matrix.nrows(), side, ctx.prec) * matrix
        return Patch((*self.box[:axis], part, *self.box[axis + 1 :]), matrix, self.error)


class Cell(NamedTuple):
    """The first and last double of each variable, and the record: centres and scales, then coefficients."""

    spans: tuple[tuple[float, float], ...]
    record: tuple[float, ...]


def cells_of(patch: Patch, function: Function, degree: int, ends: tuple[Fraction, ...]) -> Iterator[Cell]:
    """Halve a patch until each part meets the tolerance. Only at `ends` does a box keep its upper edge."""
    pending = [patch]
    while pending:
        patch = pending.pop()
        spans = tuple(_doubles(interval, end) for interval, end in zip(patch.box, ends, strict=True))
        if any(first > last for first, last in spans):
            continue
        if record := _proved_record(patch, function, degree):
            yield Cell(spans, record)
            continue
        axis = plan.axis_to_cut(plan.floats(patch.coefficients), degree)
        low, high = patch.box[axis]
        if high - low < max(_NARROWEST, Fraction(math.ulp(spans[axis][0])) * _PAST_SPACING):
            raise NotMetError(tuple(first for first, _ in spans))
        pending += [patch.half(axis, side) for side in (1, -1)]


def tail_record(tail: Tail, start: float, function: Function) -> tuple[float, ...]:
    """Return the coefficients of the powers of start/x, highest first, proved for x ≥ start ≥ tail.start."""
    ratio = ball(tail.start / Fraction(start))
    exact = [c * ratio**n for n, c in enumerate(tail.coefficients)] or [arb(0)]
    doubles, rounding = rounded_polynomial(exact[::-1], len(exact) - 1, [arb(1)])
    error = _given_error(tail.error)
    if not magnitude(error + rounding) <= _allowance(function, exact, error):
        raise NotMetError((start,))
    return doubles


def _proved_record(patch: Patch, function: Function, degree: int) -> tuple[float, ...] | None:
    """Lemma “economised cell”. Return None unless the whole error is within the tolerance."""
    rows, variables = patch.coefficients.tolist(), len(patch.box)
    kept = [row[: degree + 1 - i] for i, row in enumerate(rows[: degree + 1])]
    dropped = (abs(c) for i, row in enumerate(rows) for c in row[max(0, degree + 1 - i) :])
    error = widen(patch.error, sum(dropped, arb(0)), "code-economy")
    allowed = _allowance(function, [c for row in kept for c in row], error)
    if not magnitude(error) <= allowed:
        return None

    matrix = arb_mat(degree + 1, degree + 1 if variables == 2 else 1)
    for i, row in enumerate(kept):
        for j, c in enumerate(row):
            matrix[i, j] = c
    maps, sizes = [], []
    for axis, (low, high) in enumerate(patch.box):
        middle, half = (low + high) / 2, (high - low) / 2
        centre = Fraction(float(middle))
        reach = half + abs(centre - middle)
        scale = Fraction(2) ** -math.frexp(double_above(reach))[1]
        change = to_powers(degree + 1, (centre - middle) / half, 1 / (scale * half), ctx.prec)
        matrix = matrix * change.transpose() if axis else change * matrix
        maps += [float(centre), float(scale)]
        sizes.append(ball(reach * scale))
    doubles, rounding = rounded_polynomial(
        [matrix[i, j] for i, j in powers(degree, variables)], degree, sizes
    )
    return (*maps, *doubles) if magnitude(error + rounding) <= allowed else None


def _allowance(function: Function, coefficients: list[arb], error: arb) -> arb:
    """Bound atol + rtol · |truth| from below, in a basis that starts with 1 and stays within ±1."""
    truth = widen(coefficients[0] + error, sum(map(abs, coefficients[1:]), arb(0)), "code-variation")
    least = truth.abs_lower() if truth.is_finite() else arb(0)
    return ball(function.atol) + ball(function.rtol) * least


def _given_error(error: arb) -> arb:
    return widen(arb(0), error, "code-given")


def _doubles(interval: Interval, end: Fraction) -> tuple[float, float]:
    low, high = interval
    last = double_below(high) if high == end else math.nextafter(double_above(high), -math.inf)
    return double_above(low), last
