"""The pressure and the energy at one precision: a rule on each panel, and the tail."""

from __future__ import annotations

from flint import arb

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_of, working_precision
from hiprec.balls.quadrature import Panel, doubling_panels
from hiprec.certified.casimir import plan
from hiprec.certified.casimir.round_trip import RoundTrip
from hiprec.certified.stress.panels import first_edge
from hiprec.certified.stress.reflection import reflection_nodes


def force(trip: RoundTrip, nats: float) -> tuple[arb, arb]:
    """Enclose the pressure and the energy, aiming at e^−nats in units of `trip.length`."""
    length, cutoff = plan.panels(trip, nats)
    with working_precision(bits_of(nats)):
        pressure, energy = trip.tail(3, cutoff), trip.tail(2, cutoff)
        for panel in doubling_panels(first_edge(length), cutoff):
            parts = panel_integrals(trip, panel, *plan.nodes(trip, panel, nats))
            pressure, energy = pressure + parts[0], energy + parts[1]
        return -pressure / (2 * arb.pi() ** 2), -energy / (4 * arb.pi() ** 2)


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
