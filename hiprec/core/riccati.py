"""The logarithmic slopes u = −F'/F and v = H'/H, and the choice of the route to them.

F decays into the wall, and H continues e^(κz) from outside. Near the foot both come from the series
about z = 0. Where the action from the foot is large, each forgets its past within a short window.
The lemmas are those of docs/proofs/green.md.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import widen
from hiprec.balls.exact import as_ball, ball
from hiprec.balls.precision import bits_of, working_precision
from hiprec.series.cut import Growth
from hiprec.series.double import Series
from hiprec.series.power import polynomial, solutions
from hiprec.series.taylor import carry
from hiprec.walls import Wall
from hiprec.walls.action import distance, position

# Covers the powers of Q that the estimates from the action leave out.
_MARGIN = 6


class Basis(NamedTuple):
    """The solutions at one point, with F(0) = G'(0) = 1 and G(0) = 0, and m = F'(0)."""

    F: arb
    F_z: arb
    G: arb
    G_z: arb
    m: arb
    v: arb

    @property
    def u(self) -> arb:
        """−F'/F."""
        return -self.F_z / self.F


def slopes(wall: Wall, kappa: Fraction | arb, z: Fraction, nats: float) -> tuple[arb, arb]:
    """Enclose u and v at z > 0, aiming at a relative error e^−nats."""
    if has_window(wall, as_ball(kappa), z, nats):
        return window_slopes(wall, kappa, z, nats)
    basis = series_basis(wall, kappa, z, nats)
    with working_precision(bits_of(nats)):
        return basis.u, basis.v


def has_window(wall: Wall, kappa: arb, z: Fraction, nats: float) -> bool:
    """Whether the action from the foot is so large that a window is cheaper than the series."""
    x = ball(z)
    return bool(x + distance(wall, kappa, x, -1.2 * (nats + 2 * _MARGIN)) > 0)


def series_basis(wall: Wall, kappa: Fraction | arb, z: Fraction, nats: float) -> Basis:
    """Enclose the basis at z > 0 from the series about the foot. F = C + mG cancels twice the action."""
    action = Growth.of_solution(wall, as_ball(kappa), ball(z)).total
    m = -foot_slope(wall, kappa, nats, reach=z)
    with working_precision(bits_of(nats + 2 * action + _MARGIN)):
        C, C_z, G, G_z = solutions(wall, kappa, z, -nats - action - _MARGIN)
        k = as_ball(kappa)
        return Basis(C + m * G, C_z + m * G_z, G, G_z, m, (C_z + k * G_z) / (C + k * G))


def foot_slope(wall: Wall, kappa: Fraction | arb, nats: float, reach: Fraction = Fraction(0)) -> arb:
    """Enclose u(0) = −m, so closely that F = C + mG has a relative error e^−nats up to z = reach."""
    end, log_error, bits = _plan_foot(wall, as_ball(kappa), as_ball(kappa), nats, reach)
    with working_precision(bits):
        C, _, G, _ = solutions(wall, kappa, end, log_error, slopes=False)
        return _bracket(C, G, ball(end))


def foot_slopes(wall: Wall, nodes: list[arb], nats: float, reach: Fraction = Fraction(0)) -> list[arb]:
    """Do `foot_slope` for many κ of like size, from one pair of polynomials in κ²."""
    largest = max(node.upper() for node in nodes)
    end, log_error, bits = _plan_foot(wall, min(node.mid() for node in nodes), largest, nats, reach)
    with working_precision(bits):
        b = ball(end)
        growth = Growth.of_solution(wall, largest, b)
        cut = growth.choose_tapered(log_error)
        tail = widen(arb(0), growth.tail(cut), "foot-series-tail")
        C = polynomial(wall, Series.C, end, cut) + tail
        G = polynomial(wall, Series.G, end, cut) + tail * b
        return [_bracket(C(square), G(square), b) for square in (node * node for node in nodes)]


def _plan_foot(
    wall: Wall, least: arb, largest: arb, nats: float, reach: Fraction
) -> tuple[Fraction, float, int]:
    """Choose the point of the bracket, the error of the series there, and the precision."""
    action = Growth.of_solution(wall, largest, ball(reach)).total if reach else 0
    end = position(wall, least, reach, nats / 2 + _MARGIN)
    return end, -nats / 2 - action - _MARGIN, bits_of(nats + 2 * action + _MARGIN)


def _bracket(C: arb, G: arb, b: arb) -> arb:
    """Lemma B: C/G − b/G² ≤ u(0) ≤ C/G, from the values at any b > 0."""
    return widen(C / G, b / (G * G), "decay-bracket")


def window_slopes(wall: Wall, kappa: Fraction | arb, z: Fraction, nats: float) -> tuple[arb, arb]:
    """Enclose u and v by Lemma W, from solutions that start flat at the two ends of a window about z."""
    reach = nats / 2 + _MARGIN
    # Towards the foot the Taylor terms alternate, and their radii grow faster than the solution.
    with working_precision(bits_of(nats + reach)):
        k, x = as_ball(kappa), ball(z)
        right, left = distance(wall, k, x, reach), distance(wall, k, x, -reach)
        u_at_end = (k * k + wall.potential(x + 2 * right)).sqrt() + 1 / right
        v_at_end = (k * k + wall.potential(x)).sqrt()
        return _from_flat(wall, k, x, right, u_at_end, nats), _from_flat(wall, k, x, left, v_at_end, nats)


def _from_flat(wall: Wall, kappa: arb, z: arb, offset: arb, slope_bound: arb, nats: float) -> arb:
    y, slope = carry(wall, kappa, z, offset, arb(0), arb(1), arb(0), nats + _MARGIN)
    return widen(slope / y, slope_bound / (y * y), "window-start")
