"""Carry solutions along z > 0 by Taylor series, for many κ at once (Lemma “slopes forget”)."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, rough_log, widen
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.stepping import plan
from hiprec.solutions.stepping.recurrence import Recurrence


class Carried(NamedTuple):
    """By what factor a solution grew on its way, and its logarithmic slope at the end."""

    growth: arb
    slope: arb


_UNKNOWN = Carried(arb(0, INFINITE), arb(0, INFINITE))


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
        return [_UNKNOWN] * len(kappas)
    steps = plan.steps(wall, kappas, z, start, end, nats, slope_only)
    stops = [start, *(step.stop for step in steps[:-1]), end]
    carried = [Carried(arb(1), slope) for slope in slopes]
    for step, (here, there) in zip(steps, pairwise(stops), strict=True):
        t, h = z + here, there - here
        if not h * (end - start) > 0:
            return [_UNKNOWN] * len(kappas)
        with working_precision(step.bits):
            moved = _advance(wall, kappas, t, h, [slope for _, slope in carried], step)
        carried = [
            Carried(old.growth * new.growth, new.slope) for old, new in zip(carried, moved, strict=True)
        ]
    return carried


def scaled_potential(wall: Wall, kappa: arb, t: arb, step: arb, log_error: float) -> tuple[arb_poly, arb]:
    """Return a polynomial in x and a bound of its distance from step²·Q(t + step·x) on 0 ≤ x ≤ 1."""
    length = max(1, plan.potential_length(wall, t, step, log_error))
    with working_precision(ROUGH_BITS):
        rest = wall.taylor_remainder(t, length, step) * step * step
    return (wall.taylor(t, length, step) + kappa * kappa) * (step * step), rest


def _advance(
    wall: Wall, kappas: Sequence[arb], t: arb, h: arb, slopes: Sequence[arb], step: plan.Step
) -> list[Carried]:
    """Solve y'' = h²Q(t + hx) y from x = 0 to 1, starting from the least slope that each ball allows.

    `rest` is the ρ of Lemma “Taylor step”. `low` is the w̃ of Lemma “slopes forget”, and `gap` is w − w̃.
    """
    size, nats = abs(h), step.nats
    shifts = [kappa * kappa * h * h for kappa in kappas]
    least = wall.potential(t if h > 0 else t + h) * h * h + min(shift.lower() for shift in shifts)
    potential, rest = scaled_potential(wall, arb(0), t, h, min(rough_log(least), 0) - nats - step.excess)
    if not 2 * rest <= least:
        return [_UNKNOWN] * len(kappas)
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
