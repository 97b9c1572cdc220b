"""Panels that are solved node by node, inside the wall and outside it."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.asymptotics.finite_part import Integrals
from hiprec.certified.stress.panels import (
    QuadratureError,
    first_edge,
    reflection_bound,
)
from hiprec.certified.stress.plan.goals import (
    CANCELLING_NATS,
    LEAST_NATS,
    LOG_ROUNDING,
    MARGIN,
    Goals,
    nodes_for,
    panel_nats,
    shortfall,
)
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.truncation import Growth

# A series serves only up to this many times the nats in action, for each term of V. Then a window does.
_SERIES_ACTION = 3
# r = (κ − u)/(κ + u) is off by less than e² times the relative error of u.
REFLECTION_NATS = 2


def lone_panel(wall: Wall, z: Fraction, panel: Panel, goals: Goals) -> tuple[int, float, int]:
    """Return the number of nodes, the nats of u and v at each, and the precision of the nodes."""
    with working_precision(ROUGH_BITS):
        V, top = wall.potential(ball(z)), ball(panel.upper)
        bare = QuadratureError.of(wall, panel, 2, z).added_to(Integrals(arb(0), arb(0), arb(0)), V)
        nodes = 2 + panel.count_for(shortfall(goals, bare))
        largest = top**3 * (top * top + V).sqrt()
        nats = max(LEAST_NATS, shortfall(goals, Integrals(top * top, largest, largest)) + MARGIN)
        # Where the series serves, it cancels twice the action, and so needs its κ more closely.
        most = _SERIES_ACTION * len(wall.terms) * (nats + CANCELLING_NATS)
        action = min(Growth.of_solution(wall, top, ball(z)).total, most)
    return nodes, nats, bits_of(nats + max(nats, 2 * action) + CANCELLING_NATS)


def outside(
    wall: Wall, z: Fraction, degree: int, bits: int, tail_error: Callable[[Fraction], arb]
) -> tuple[Fraction, Fraction, int]:
    """Return the length that scales the panels at z ≤ 0, their end Λ, and the precision."""
    with working_precision(ROUGH_BITS):
        length = (
            max(wall.length, Fraction(2) ** math.ceil(math.log2(-z) - LOG_ROUNDING)) if z else wall.length
        )
        goal = -bits * LN2 - (degree + 1) * rough_log(ball(length)) - REFLECTION_NATS
    return length, cutoff_for(length, tail_error, goal), bits_of(bits * LN2 + CANCELLING_NATS)


def outside_panel(wall: Wall, panel: Panel, length: Fraction, bits: int) -> tuple[int, float]:
    """Return the number of nodes, and the nats of r at each."""
    nats = panel_nats(panel, length, bits)
    with working_precision(ROUGH_BITS):
        return nodes_for(panel, nats + min(0, rough_log(reflection_bound(wall, panel)))), nats


def cutoff_for(length: Fraction, tail_error: Callable[[Fraction], arb], log_error: float) -> Fraction:
    """Return the first end of a panel past which the tail is off by at most e^log_error."""
    cutoff = first_edge(length)
    with working_precision(ROUGH_BITS):
        while rough_log(tail_error(cutoff)) > log_error:
            cutoff *= 2
    return cutoff
