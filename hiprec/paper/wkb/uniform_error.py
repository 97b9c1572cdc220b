"""The error of the WKB formula for all κ past a given one (Lemma “WKB error at all larger κ”)."""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.paper.wkb.action import rough_action
from hiprec.paper.wkb.majorant import majorant, root_at
from hiprec.paper.wkb.residual import Residual
from hiprec.potentials.walls import Wall


def uniform_errors(wall: Wall, kappa: Fraction, z: Fraction, terms: int) -> tuple[arb, arb]:
    """Bound the errors of the formula for g and for g'' at κ = K > 0 and at every larger κ.

    At z > 0 the bounds also hold for the formula without its reflected wave. The symbols are the lemma's.
    """
    with working_precision(ROUGH_BITS):
        K, x = ball(kappa), ball(z)
        residual = Residual(wall, kappa, max(z, Fraction(0)), terms, goal=arb(0))
        f = arb(0)
        if wall.denominator == 1:
            at_foot = majorant(wall, terms, K, arb(0), arb(0))
            f = at_foot.excess + at_foot.p
        gap = 2 * K - f
        if z <= 0:
            error = residual.foot_error() * (2 * K * x).exp() / gap if gap > 0 else INFINITE
            return magnitude(error / (2 * K)), magnitude(error * 2 * K)
        omega = arb(0)
        if not f.is_zero():
            omega = f / gap * rough_action(wall, K, x, terms).decay if gap > 0 else INFINITE
        at_z = majorant(wall, terms, root_at(wall, K, x), x, x)
        q, P = at_z.least, at_z.p
        sigma = residual.u_error() + residual.v_errors(INFINITE)[0]
        if not 2 * q > sigma:
            return INFINITE, INFINITE
        g, T = 1 / (2 * q - sigma), at_z.bend
        error = sigma * g / (2 * q)
        error_zz = 2 * T * error + 2 * g * (at_z.delta + (q + P + sigma / 4) * sigma)
        largest = K + wall.potential(x).sqrt() + at_z.excess
        return magnitude(error + omega / (2 * q)), magnitude(error_zz + omega * (2 * (largest + P) + T / q))
