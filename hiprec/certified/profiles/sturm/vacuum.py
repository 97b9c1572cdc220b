"""The proof that −d² + V ≥ 0, without which there is no vacuum (Lemma “stable vacuum”)."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from flint import arb

from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.balls.text import decimal_bound
from hiprec.certified.profiles.sturm import plan
from hiprec.certified.profiles.sturm.count import Cover
from hiprec.certified.profiles.sturm.cover import RANGE_BITS, cover_below, wells_below
from hiprec.certified.profiles.sturm.wells import Interval, meets
from hiprec.errors import AccuracyError, InputError
from hiprec.potentials.line import Line


@dataclass(frozen=True)
class Vacuum:
    """Says that the vacuum is stable, and that outside the zones u and v are not negative, for any κ."""

    zones: list[Interval]

    def is_clear(self, lower: Fraction, upper: Fraction | None = None) -> bool:
        """Whether a point, or an interval, lies outside the zones."""
        return not meets(self.zones, lower, lower if upper is None else upper)


@lru_cache(maxsize=64)
def vacuum_of(line: Line) -> Vacuum:
    """Prove that the vacuum is stable, or raise InputError with what stands against that."""
    _, found = wells_below(line, Fraction(0))
    if not found:
        return Vacuum([])
    with working_precision(RANGE_BITS):
        _refuse_below(min(_energy_in(line, well) for well in found))
        unit = plan.well_scale(line, found)
    try:
        for nats in plan.STABILITY_NATS:
            cover = cover_below(line, Fraction(0), unit, -math.inf, nats, unaided=True)
            if cover.most_below(arb(0), unaided=True).number == 0:
                return Vacuum(_zones(cover))
            if cover.fewest_up_to(arb(0)):
                break
        cause = "it has a zero mode, or an eigenvalue too close to 0 to tell its sign"
    except AccuracyError as error:
        cause = str(error)
        if found[0][0] is None or found[-1][1] is None:
            cause = "V is not known to stay above -1/(4z^2) on its tail"
    with suppress(AccuracyError):
        _look_for_negative_eigenvalue(line, unit)
    raise InputError(f"the vacuum cannot be proved stable: {cause}")


def _zones(cover: Cover) -> list[Interval]:
    """Return the stretches, and whatever lies beyond them if V may be negative there."""
    zones: list[Interval] = [(steps[0].lower, steps[-1].upper) for steps in cover.stretches]
    if meets(cover.wells, None, zones[0][0]):
        zones[0] = None, zones[0][1]
    if meets(cover.wells, zones[-1][1], None):
        zones[-1] = zones[-1][0], None
    return zones


def _energy_in(line: Line, well: Interval) -> arb:
    """Bound the lowest eigenvalue from above, by a half wave of a sine that fills the interval."""
    lower, upper = well
    most = line.range(lower, upper).upper
    if lower is None or upper is None or not most.is_finite():
        return most
    return (most + (arb.pi() / ball(upper - lower)) ** 2).upper()


def _look_for_negative_eigenvalue(line: Line, log2_unit: int) -> None:
    for square, nats in plan.trial_depths(log2_unit):
        if cover_below(line, -square, log2_unit, -math.inf, nats, past_wells=False).fewest_up_to(arb(0)):
            _refuse_below(ball(-square))


def _refuse_below(energy: arb) -> None:
    """Raise InputError if this upper bound of the lowest eigenvalue is negative."""
    if energy < 0:
        # Rounding 9/10 of it up to two figures stays below it in size.
        bound = decimal_bound(energy * 9 / 10)
        raise InputError(f"the vacuum is unstable: the lowest eigenvalue of -d^2/dz^2 + V is below -{bound}")
