"""The pressure and the energy between two equal walls (docs/proofs/casimir.md).

Both are integrals over κ of the round trip ρ = r² e^(−2κa), where a is the gap between the feet.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import overload

from flint import arb

from hiprec import limits
from hiprec.balls.exact import Number
from hiprec.balls.precision import LN2, refine
from hiprec.certified.casimir import plan
from hiprec.certified.casimir.integrals import force
from hiprec.certified.casimir.round_trip import RoundTrip
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers, Result, ResultArray, broadcast


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Casimir(Result):
    """The pressure on each of two walls, negative as they attract, and their energy per area."""

    QUANTITIES = ("pressure", "energy")

    gap: Fraction
    pressure: arb
    energy: arb


@overload
def casimir(wall: Wall, gap: Number, *, digits: int = ...) -> Casimir: ...
@overload
def casimir(wall: Wall, gap: Numbers, *, digits: int = ...) -> ResultArray[Casimir]: ...
def casimir(wall: Wall, gap: Number | Numbers, *, digits: int = 30) -> Casimir | ResultArray[Casimir]:
    """Return the pressure and the energy per area of a wall and its mirror image, with `digits` digits each.

    `gap` is the distance between the feet, and may be 0 or an array. The energy is 0 at an infinite gap.
    Raises InputError for an input past docs/limits.md.

    >>> from hiprec import PowerWall
    >>> casimir(PowerWall(6), gap=1, digits=8)
    Casimir(V = z^6, gap = 1)
      pressure = [-8.933702855e-5 +/- ...]
      energy   = [-0.0001156279774 +/- ...]
    """
    require_wall(wall)
    digits = limits.STRESS_DIGITS(digits)

    def at(gap: Fraction) -> Casimir:
        trip = RoundTrip(wall, gap)
        pressure, energy = refine(lambda bits: force(trip, bits * LN2), iter, digits, spare=plan.SPARE_BITS)
        return Casimir(wall=wall, digits=digits, gap=gap, pressure=pressure, energy=energy)

    return broadcast(at, {"gap": (gap, limits.GAP)})
