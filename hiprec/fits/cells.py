"""Cutting a model into small cells of low degree, which are cheap to evaluate (Lemma “cells of a fit”)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import accumulate

from flint import arb

from hiprec.balls.bounds import magnitude, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.errors import AccuracyError
from hiprec.fits import plan
from hiprec.fits.chebyshev import Box, Series, substituted
from hiprec.fits.cover import Seen, cover, halves
from hiprec.fits.dyadic import fraction, power_of_two_above, simplest
from hiprec.fits.piecewise import Cell, Side, Span
from hiprec.fits.tolerance import CELL_SHARE, MODEL_SHARE, Tolerance

_MOST_REMAKES = 6
_LN10 = math.log(10)


def cells_of(series: Series, name: str, tolerance: Tolerance, remakes: int = 0) -> Iterator[Cell]:
    """Yield cells that tile the box of a series, each with an error of at most a quarter of the tolerance."""
    pending = [(series, 0)]
    while pending:
        part, rounding_cuts = pending.pop()
        with working_precision(ROUGH_BITS):
            floor = part.values.abs_lower()
            allowed = tolerance.at(floor)
            hopeless = not 3 * MODEL_SHARE * series.error <= 2 * tolerance.at(magnitude(part.values))
            usable = MODEL_SHARE * series.error <= allowed
            part = part.shortened(allowed / (MODEL_SHARE * plan.SHORTENINGS))
            cell, axis = _cell(part, floor, allowed, tolerance) if usable else (None, _steeper(part, 1))
            if cell is not None and rounding_cuts < plan.ROUNDING_CUTS[len(part.box)]:
                axis = _steeper(part, 1) if _rounds_badly(part, allowed, tolerance) else None
                rounding_cuts += 1
        if not usable and hopeless:
            yield from _remade(part, name, tolerance, remakes)
        elif cell is not None and (axis is None or part.box[axis].radius < plan.NARROWEST):
            yield cell
        elif axis is None or part.box[axis].radius < plan.NARROWEST**2:
            raise AccuracyError(f"{name} could not be fitted near {tolerance.subject.describe(part.box)}")
        else:
            span = part.box[axis]
            cut = simplest(span.middle, span.radius / 3)
            pending += [(part.part(box), rounding_cuts) for box in halves(part.box, axis, cut)[::-1]]


def _remade(series: Series, name: str, tolerance: Tolerance, remakes: int) -> Iterator[Cell]:
    """The values dip further than the samples showed, so this part needs a better model."""
    if remakes == _MOST_REMAKES:
        raise tolerance.zero_error(name, series.box)

    def goal(name: str, box: Box, seen: Seen) -> arb:
        stricter = tolerance.goal(name, box, seen).min(series.error) / plan.REMAKE_GAIN
        return stricter.max(tolerance.at(arb(0)) / (MODEL_SHARE * plan.REMAKE_GAIN))

    for models in cover(tolerance.subject, series.box, [name], goal):
        yield from cells_of(models[name].series, name, tolerance, remakes + 1)


def _rounds_badly(series: Series, allowed: arb, tolerance: Tolerance) -> bool:
    """Whether float64 would take over half of the tolerance here, and need not in smaller cells."""
    constant = series.sizes[0][0]
    if not 2 * plan.rounding(constant, series.variation) > allowed:
        return False
    largest = constant + series.variation
    return bool(3 * plan.rounding(largest, arb(0)) < tolerance.at(largest))


def _steeper(series: Series, degree: int) -> int:
    """Return the input in which a cut does most to shrink the terms of this total degree and the next."""
    if len(series.box) == 1:
        return 0
    terms = [
        (i, j, row[j])
        for i, row in enumerate(series.sizes)
        for j in (degree - i, degree + 1 - i)
        if 0 <= j < len(row)
    ]
    return int(sum(j * size for _, j, size in terms) > sum(i * size for i, _, size in terms))


def _cell(series: Series, floor: arb, allowed: arb, tolerance: Tolerance) -> tuple[Cell | None, int | None]:
    """Return the cell of the series' box, or else the input in which to cut it."""
    sizes = series.sizes
    by_degree = [arb(0)] * (len(sizes) + len(sizes[0]) - 1)
    for i, row in enumerate(sizes):
        for j, size in enumerate(row):
            by_degree[i + j] += size
    tails = [*accumulate(by_degree[:0:-1], initial=arb(0))][::-1]
    degree = next(n for n, tail in enumerate(tails) if tail.is_zero() or 2 * CELL_SHARE * tail <= allowed)
    digits = 0 if allowed.is_zero() else (rough_log(series.values) - rough_log(allowed)) / _LN10
    most = plan.degree(max(digits, 0), len(series.box))
    if degree > most:
        return None, _steeper(series, most + 1)

    sides = tuple(map(_side, series.box))
    zero = arb(0)
    kept = [
        [c if i + j <= degree else zero for j, c in enumerate(row[: degree + 1])]
        for i, row in enumerate(series.rows[: degree + 1])
    ]
    error = widen(series.error, tails[degree], "fit-degree")
    unit = (
        Fraction(10) ** math.floor(rough_log(allowed) / _LN10 - plan.SPARE_DECIMALS)
        if allowed > 0
        else Fraction(1)
    )
    with working_precision(series.bits + 64):
        frames = [
            (side.scale / x.radius, (side.centre - x.middle) / x.radius)
            for side, x in zip(sides, series.box, strict=True)
        ]
        inverse = 1 / ball(unit)
        scaled = [
            [c * inverse for c in row[: degree + 1 - i]]
            for i, row in enumerate(substituted(kept, frames, True, False))
        ]
        rounded = [[(c.mid() + 0.5).mid().floor() for c in row] for row in scaled]
        moved = sum(
            (abs(c - n) for pair in zip(scaled, rounded, strict=True) for c, n in zip(*pair, strict=True)),
            zero,
        )
    error = magnitude(widen(error, moved * ball(unit), "fit-rounding"))
    if not CELL_SHARE * error <= allowed:
        return None, _steeper(series, 1)
    coefficients = tuple(tuple(int(n.unique_fmpz() or 0) * unit for n in row) for row in rounded)
    stated = Fraction(0) if error.is_zero() else _short((2 * error).max(allowed / CELL_SHARE), math.ceil)
    least = floor * 15 / 16 - 2 * ball(stated)
    return Cell(sides, coefficients, stated, _short(least, math.floor) if least > 0 else Fraction(0)), None


def _side(span: Span) -> Side:
    centre = simplest(span.middle, span.radius / 8)
    return Side(*span, centre, power_of_two_above(max(span.upper - centre, centre - span.lower)))


def _short(value: arb, rounding: Callable[[Fraction], int]) -> Fraction:
    if value.is_zero():
        return Fraction(0)
    unit = Fraction(10) ** math.floor(rough_log(value) / _LN10 - 2)
    return rounding(fraction(value) / unit) * unit
