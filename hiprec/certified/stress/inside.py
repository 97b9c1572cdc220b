"""The integrals over κ at z > 0.

Deep in the wall one expansion serves all κ. Elsewhere the range is split at Λ: the expansion in 1/κ
serves beyond it, the moment series serves the low panels, and any panel between is solved node by node.
A sum of powers goes the way of any other potential, unless its series is cheaper.
"""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, bits_of, working_precision
from hiprec.balls.quadrature import Panel, doubling_panels
from hiprec.certified.asymptotics.finite_part import Integrals, deep_integrals, remainders
from hiprec.certified.green.slopes import many_slopes
from hiprec.certified.stress import large_kappa, plan
from hiprec.certified.stress.large_z import deep_expansion
from hiprec.certified.stress.moments import moment_series
from hiprec.certified.stress.panels import QuadratureError, first_edge
from hiprec.errors import AccuracyError
from hiprec.potentials.profile import line_of
from hiprec.potentials.walls import Wall


def inside_integrals(
    wall: Wall, z: Fraction, mu: Fraction, bits: int, *, by_nodes: bool = False
) -> Integrals:
    """Enclose the finite parts, aiming at 2^−bits of their usual sizes.

    The moment series takes its pressure from the conservation law. To test that law, go `by_nodes`.
    """
    goals = plan.goals_at(wall, z, bits)
    for deep in plan.deep_tries(wall, z, goals, bits):
        with working_precision(deep.bits):
            expansion = deep_expansion(wall, z, deep.order, deep.nats, deep.pieces)
            defect = expansion.defect()
            if plan.shortfall(goals, remainders(expansion, defect)) <= 0:
                return deep_integrals(expansion, defect, ball(mu))

    if plan.goes_by_steps(wall, z, bits * LN2) and not by_nodes:
        # Imported late, as one power needs none of these many modules.
        from hiprec.certified.profiles.stress.integrals import line_integrals

        return line_integrals(line_of(wall), z, mu, bits)

    tail = _tail(wall, z, goals, bits)
    cutoff, total = tail.cutoff, large_kappa.integrals(wall, z, mu, tail)
    with working_precision(tail.bits):
        extent, covered = None if by_nodes else plan.series_extent(wall, z, cutoff, bits), Fraction(0)
        if extent is not None and 0 < extent.cutoff <= cutoff and z <= extent.reach:
            covered, total = extent.cutoff, total.plus(moment_series(wall, extent, bits).at(z))
        for panel in doubling_panels(first_edge(wall.length), cutoff, covered):
            total = total.plus(node_by_node(wall, z, panel, goals))
    return total


def _tail(wall: Wall, z: Fraction, goals: plan.Goals, bits: int) -> plan.Tail:
    """Find a Λ past which the expansion serves."""
    for tail in plan.tail_tries(wall, z, goals, bits):
        if plan.shortfall(goals, large_kappa.errors(wall, tail)) <= 0:
            return tail
    raise AccuracyError(f"the expansion in 1/κ did not settle at z = {z}")


def node_by_node(wall: Wall, z: Fraction, panel: Panel, goals: plan.Goals) -> Integrals:
    """Enclose the integrals over one panel by solving for u and v at each node."""
    count, nats, rule_bits = plan.lone_panel(wall, z, panel, goals)
    with working_precision(rule_bits):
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
        return QuadratureError.of(wall, panel, count, z).added_to(Integrals(phi2, phi2_zz, pressure), V)
