"""The panels and nodes for two walls. No bound relies on this module."""

from __future__ import annotations

import math
from fractions import Fraction

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, round_up, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.casimir.round_trip import RoundTrip
from hiprec.certified.stress.plan import cutoff_for

# Both values keep one sign, so little more than the first try is ever needed.
SPARE_BITS = 256
# Panels this much shorter than those of one wall put the first ellipse within |κ| ≤ 1/(20ℓ).
_FINER = 4
# Nearby gaps share a panel if its nodes and nats are rounded to these.
_NODE_STEP, _NATS_STEP = 4, 8
# ρ = r² doubles the error of r, and the panels' errors add up. Coarser than the least saves nothing.
_MARGIN, _LEAST_NATS = 2, 16


def panels(trip: RoundTrip, nats: float) -> tuple[Fraction, Fraction]:
    """Return the length that scales the panels, and their end Λ."""
    length = _FINER * trip.length
    log_error = -nats - 4 * math.log(trip.length)
    return length, cutoff_for(length, lambda cutoff: trip.tail_error(3, cutoff), log_error)


def nodes(trip: RoundTrip, panel: Panel, nats: float) -> tuple[int, int]:
    """Return the number of nodes, and the nats of r at each."""
    size = math.log(panel.upper * trip.length)
    weight = max(size, 4 * size) - 2 * float(trip.gap * panel.lower)
    with working_precision(ROUGH_BITS):
        pressure, energy = trip.integrand_bounds(panel)
        largest = rough_log(pressure * ball(trip.length**3) + energy * ball(trip.length**2))
        if panel.lower:
            weight += min(0, rough_log(trip.born(ball(panel.lower))))
    count = round_up(panel.count_for(nats + size + largest), _NODE_STEP)
    return count, round_up(max(_LEAST_NATS, nats + weight + _MARGIN), _NATS_STEP)
