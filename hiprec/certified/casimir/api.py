"""The pressure and the energy between two equal walls (docs/proofs/casimir.md).

Both are integrals over κ of the round trip ρ = r² e^(−2κa), where a is the gap between the feet.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import overload

from flint import arb

from hiprec import limits
from hiprec.balls.bounds import rough_log, widen
from hiprec.balls.exact import Number, ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, refine, round_up, working_precision
from hiprec.balls.quadrature import Panel, doubling_panels
from hiprec.certified.casimir.round_trip import RoundTrip
from hiprec.certified.stress.api import digits_in_reach
from hiprec.certified.stress.outside import reflection_nodes
from hiprec.certified.stress.panels import first_edge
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
    digits = digits_in_reach(wall, digits)

    def at(gap: Fraction) -> Casimir:
        trip = RoundTrip(wall, gap)
        pressure, energy = refine(lambda bits: _force(trip, bits * LN2), iter, digits, spare=256)
        return Casimir(wall=wall, digits=digits, gap=gap, pressure=pressure, energy=energy)

    return broadcast(at, {"gap": (gap, limits.GAP)})


def _force(trip: RoundTrip, nats: float) -> tuple[arb, arb]:
    """Enclose the pressure and the energy, aiming at e^−nats in units of `trip.length`."""
    first = first_edge(4 * trip.length)
    with working_precision(ROUGH_BITS):
        cutoff = first
        while rough_log(trip.tail_error(3, cutoff) * ball(trip.length**4)) > -nats:
            cutoff *= 2
        plan = [(panel, *_plan(trip, panel, nats)) for panel in doubling_panels(first, cutoff)]
    with working_precision(bits_of(nats)):
        pressure, energy = trip.tail(3, cutoff), trip.tail(2, cutoff)
        for panel, count, accuracy in plan:
            parts = panel_integrals(trip, panel, count, accuracy)
            pressure, energy = pressure + parts[0], energy + parts[1]
        return -pressure / (2 * arb.pi() ** 2), -energy / (4 * arb.pi() ** 2)


def _plan(trip: RoundTrip, panel: Panel, nats: float) -> tuple[int, int]:
    """Choose the number of nodes, and the nats of r at each. Rounding up lets nearby gaps share them."""
    size = math.log(panel.upper * trip.length)
    pressure, energy = trip.integrand_bounds(panel)
    largest = rough_log(pressure * ball(trip.length**3) + energy * ball(trip.length**2))
    weight = max(size, 4 * size) - 2 * float(trip.gap * panel.lower)
    if panel.lower:
        weight += min(0, rough_log(trip.born(ball(panel.lower))))
    return round_up(panel.count_for(nats + size + largest), 4), round_up(max(16, nats + weight + 2), 8)


def panel_integrals(trip: RoundTrip, panel: Panel, count: int, nats: float) -> tuple[arb, arb]:
    """Enclose ∫κ³ ρ/(1 − ρ) and −∫κ² ln(1 − ρ) over a panel, from r to e^−nats at `count` nodes."""
    rate, length = ball(-2 * trip.gap), ball(trip.length)
    pressure = energy = arb(0)
    if not panel.lower:  # Here ln(κℓ) is taken out of the logarithm, and integrated exactly.
        energy = ball(panel.upper**3 / 9) * (1 - 3 * ball(panel.upper * trip.length).log())
    for kappa, weight, r in reflection_nodes(trip.wall, panel, count, nats):
        rho = r * r * (rate * kappa).exp()
        logarithm = (-rho).log1p() if panel.lower else ((1 - rho) / (kappa * length)).log()
        pressure += weight * kappa**3 * rho / (1 - rho)
        energy -= weight * kappa**2 * logarithm
    pressure_bound, energy_bound = trip.integrand_bounds(panel)
    return (
        widen(pressure, panel.error(count, pressure_bound), "casimir-pressure-quadrature"),
        widen(energy, panel.error(count, energy_bound), "casimir-energy-quadrature"),
    )
