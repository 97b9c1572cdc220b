"""Carry solutions along z > 0 by Taylor series, for many κ at once (Lemma “slopes forget”)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, rough_log, widen
from hiprec.balls.precision import ROUGH_BITS, bits_of, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.stepping.recurrence import Recurrence


class Carried(NamedTuple):
    """By what factor a solution grew on its way, and its logarithmic slope at the end."""

    growth: arb
    slope: arb


class _Step(NamedTuple):
    """A step, with rough actions at the least κ: the least along it, and what steepness adds to its terms."""

    start: arb
    length: arb
    action: float
    excess: float


def carry(
    wall: Wall,
    kappas: Sequence[arb],
    z: arb,
    start: arb,
    end: arb,
    slopes: Sequence[arb],
    nats: float,
    *,
    slope_only: bool = False,
) -> list[Carried]:
    """Carry one solution for each κ from z + start to z + end, aiming at a relative error e^−nats.

    The ends are offsets, so that a window far shorter than z keeps its length. A slope is taken along
    the way, which may lead towards the foot. Hypothesis: the true slopes are not negative.
    With `slope_only`, early steps are coarse, for the slope forgets them.
    """
    if not (z + start > 0 and z + end > 0):
        return [Carried(arb(0, INFINITE), arb(0, INFINITE))] * len(kappas)
    steps = list(_steps(wall, min(kappa.mid() for kappa in kappas), z, start, end, nats))
    ahead = sum(step.action for step in steps)
    carried = [Carried(arb(1), slope) for slope in slopes]
    for step in steps:
        ahead -= step.action
        goal = max(10, nats - 1.5 * ahead) if slope_only else nats
        with working_precision(bits_of(goal + step.excess + 8)):
            moved = _advance(wall, kappas, z + step.start, step, [slope for _, slope in carried], goal)
        carried = [
            Carried(old.growth * new.growth, new.slope) for old, new in zip(carried, moved, strict=True)
        ]
    return carried


def scaled_potential(wall: Wall, kappa: arb, t: arb, step: arb, log_error: float) -> tuple[arb_poly, arb]:
    """Return a polynomial in x and a bound of its distance from step²·Q(t + step·x) on 0 ≤ x ≤ 1."""
    length = wall.taylor_length(t, step, log_error - 2 * rough_log(step))
    with working_precision(ROUGH_BITS):
        rest = wall.taylor_remainder(t, length, step) * step * step
    return (wall.taylor(t, length, step) + kappa * kappa) * (step * step), rest


def _steps(wall: Wall, kappa: arb, z: arb, start: arb, end: arb, nats: float) -> Iterator[_Step]:
    """Choose steps over which V changes mildly, for a steep V makes the series long. All go one way."""
    while start is not end:
        with working_precision(ROUGH_BITS):
            t, rest = z + start, end - start
            longest = t * min(1 / 3 if wall.denominator > 1 else 3 / 4, 8 / float(wall.steepest))
            count = math.ceil(float(abs(rest) / longest)) or 1
            while True:
                size = abs(rest) / count
                least, most = (
                    float(size * (kappa * kappa + wall.potential(x)).sqrt())
                    for x in (t if rest > 0 else t - size, t + size)
                )
                if not most - least > nats / 2 + least / 2:
                    break
                count += 1 + count // 2
            stop = (start + rest / count).mid()
            if count == 1 or not (stop - start) * (end - stop) > 0:
                stop = end
        yield _Step(start, stop - start, least, most - least)
        start = stop


def _advance(
    wall: Wall, kappas: Sequence[arb], t: arb, step: _Step, slopes: Sequence[arb], nats: float
) -> list[Carried]:
    """Solve y'' = h²Q(t + hx) y from x = 0 to 1, starting from the least slope that each ball allows."""
    h, size = step.length, abs(step.length)
    shifts = [kappa * kappa * h * h for kappa in kappas]
    least = wall.potential(t if h > 0 else t + h) * h * h + min(shift.lower() for shift in shifts)
    potential, rest = scaled_potential(wall, arb(0), t, h, min(rough_log(least), 0) - nats - step.excess)
    if not 2 * rest <= least:
        return [Carried(arb(0, INFINITE), arb(0, INFINITE))] * len(kappas)
    # The solution rises with Q, so the constant potentials ± rest enclose the effect of the rest.
    shifts = [widen(shift, rest, "taylor-potential") for shift in shifts]
    lowest = [slope.lower() if slope > 0 else arb(0) for slope in slopes]
    series = Recurrence(potential.coeffs(), shifts, [slope * size for slope in lowest])

    moved = []
    for slope, low, (y, y_x) in zip(slopes, lowest, series.sums(step.action, nats), strict=True):
        gap = slope - low
        moved.append(
            Carried(
                widen(y, gap * size * y, "carry-growth"),
                widen(y_x / (y * size), gap / (y * y), "carry-slope"),
            )
        )
    return moved
