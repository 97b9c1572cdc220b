"""The integrals over κ at z > 0, and the choice of the route to them.

Deep in the wall one expansion serves all κ. Elsewhere the range is split at Λ: the expansion in 1/κ
serves beyond it, the moment series serves the low panels, and any panel between is solved node by node.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, round_up, working_precision
from hiprec.balls.quadrature import Panel, doubling_panels
from hiprec.certified.asymptotics.expansion import Expansion
from hiprec.certified.asymptotics.finite_part import Integrals, deep_integrals, remainders, tail_integrals
from hiprec.certified.green.slopes import many_slopes
from hiprec.certified.stress import large_kappa
from hiprec.certified.stress.large_z import deep_expansion
from hiprec.certified.stress.moments import moment_series
from hiprec.certified.stress.panels import QuadratureError, first_edge, power_of_two
from hiprec.errors import AccuracyError
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.truncation import Growth

_MAX_DOUBLINGS = 40
# In units of the nats asked. With less action than this, the expansion in 1/√Q turns too early.
_LEAST_DEEP_ACTION = 3.2


def inside_integrals(
    wall: Wall, z: Fraction, mu: Fraction, bits: int, *, by_nodes: bool = False
) -> Integrals:
    """Enclose the finite parts, aiming at 2^−bits of their usual sizes.

    The moment series takes its pressure from the conservation law. To test that law, go `by_nodes`.
    """
    with working_precision(ROUGH_BITS):
        goals = _goals(wall, ball(z), bits * LN2)
    deep = _deep(wall, z, mu, goals, bits)
    if deep is not None:
        return deep
    cutoff, total, precision = _tail(wall, z, mu, goals, bits)
    series = None if by_nodes else moment_series(wall, z, cutoff, bits)
    with working_precision(precision):
        if series is not None:
            total = total.plus(series.at(z))
        covered = 0 if series is None else series.cutoff
        if covered < cutoff:
            for panel in doubling_panels(first_edge(wall.length), cutoff):
                if panel.upper > covered:
                    total = total.plus(node_by_node(wall, z, panel, goals))
    return total


class Goals(NamedTuple):
    """The logarithms of the errors that the three integrals may have."""

    phi2: float
    phi2_zz: float
    pressure: float

    def shortfall(self, errors: Integrals) -> float:
        """Return by how many nats the worst of these errors is too large."""
        return max(rough_log(error) - goal for error, goal in zip(errors, self, strict=True))


def _goals(wall: Wall, z: arb, nats: float) -> Goals:
    log_V, log_z, log_length = rough_log(wall.potential(z)), rough_log(z), math.log(wall.length)
    phi2 = max(log_V, -2 * log_length) - nats
    # At depth, the part that the foot reflects is gone, and V'' is all there is to ⟨φ²⟩''.
    curvature = log_V - 2 * log_z + min(0, math.log(wall.steepest))
    phi2_zz = (curvature if log_z > log_length else max(curvature, -4 * log_length)) - nats
    return Goals(phi2, phi2_zz, log_V + phi2)


def _deep(wall: Wall, z: Fraction, mu: Fraction, goals: Goals, bits: int) -> Integrals | None:
    """Use the expansion in 1/√Q for all κ, if z is deep enough for it to meet the goals."""
    with working_precision(ROUGH_BITS):
        x = ball(z)
        V = wall.potential(x)
        nats = max(2 * rough_log(V) - min(goals.phi2_zz, goals.pressure), bits * LN2) + 4
        log_action = rough_log(2 * x * V.sqrt() / ball(wall.steepest + 2))
    depth = log_action - math.log(nats)
    if depth < math.log(_LEAST_DEEP_ACTION):
        return None
    # Term n is about (n/action)^(2n/3).
    order = nats
    for _ in range(4):
        order = nats / (2 / 3 * (log_action - math.log(order)) + 0.4)
    pieces = 1 if depth > 4 else 6
    with working_precision(bits_of(bits * LN2 + 10)):
        for attempt in range(3):
            expansion = deep_expansion(
                wall, ball(z), math.ceil(order * 1.15**attempt) + 2, nats, pieces << attempt
            )
            defect = expansion.defect()
            if goals.shortfall(remainders(expansion, defect)) <= 0:
                return deep_integrals(expansion, defect, ball(mu))
    return None


def _tail(wall: Wall, z: Fraction, mu: Fraction, goals: Goals, bits: int) -> tuple[Fraction, Integrals, int]:
    """Double Λ until the expansion is good enough beyond it. Return Λ, the integrals, and their precision."""
    with working_precision(ROUGH_BITS):
        x = ball(z)
        V = wall.potential(x)
        least = (arb(bits * LN2 / 2) / x).max(ball(wall.steepest) / x).max(3.2 * V.sqrt())
        first = first_edge(wall.length)
        cutoff = first * max(Fraction(1), power_of_two(least / ball(first)))
        # The relative accuracy of V/κ³, the first term of the expansion, that the goals ask for.
        nats = max(rough_log(V * ball(cutoff) ** 2) - min(goals.phi2_zz, goals.pressure), bits * LN2) + 4
        # Each term gains at most V/Λ².
        order = round_up(nats / (2.7 if ball(cutoff**2) > 100 * V else 1.9), 8)
    precision = bits_of(nats + 20)
    with working_precision(precision):
        x = ball(z)
        terms, V = large_kappa.terms_at(wall, x, order), wall.potential(x)
        for _ in range(_MAX_DOUBLINGS):
            k = ball(cutoff)
            expansion = Expansion(k, V, terms, large_kappa.leak(wall, x, order, k, nats + 12))
            defect = expansion.defect()
            if goals.shortfall(remainders(expansion, defect)) <= 0:
                return cutoff, tail_integrals(expansion, defect, ball(mu)), precision
            cutoff *= 2
    raise AccuracyError(f"the expansion in 1/κ did not settle at z = {z}")


def node_by_node(wall: Wall, z: Fraction, panel: Panel, goals: Goals) -> Integrals:
    """Enclose the integrals over one panel by solving for u and v at each node."""
    with working_precision(ROUGH_BITS):
        V, top = wall.potential(ball(z)), ball(panel.upper)
        bare = QuadratureError.of(wall, panel, 2).added_to(Integrals(arb(0), arb(0), arb(0)), V)
        count = 2 + panel.count_for(goals.shortfall(bare))
        largest = top**3 * (top * top + V).sqrt()
        nats = max(10, goals.shortfall(Integrals(top * top, largest, largest)) + 4)
        # Where the series serves, it cancels twice the action, and so needs its κ more closely.
        action = min(Growth.of_solution(wall, top, ball(z)).total, 3 * len(wall.terms) * (nats + 20))
    with working_precision(bits_of(nats + max(nats, 2 * action) + 20)):
        rule = panel.rule(count)
    with working_precision(bits_of(nats)):
        V = wall.potential(ball(z))
        phi2 = phi2_zz = pressure = arb(0)
        slopes = many_slopes(wall, [kappa for kappa, _ in rule], z, nats)
        for (kappa, weight), (u, v) in zip(rule, slopes, strict=True):
            Q, measure = kappa * kappa + V, weight * kappa * kappa
            g = 1 / (u + v)
            phi2 += measure * g
            phi2_zz += measure * 2 * g * (Q - u * v)
            pressure += measure * (kappa - g * (Q + u * v)) / 2
        return QuadratureError.of(wall, panel, count).added_to(Integrals(phi2, phi2_zz, pressure), V)
