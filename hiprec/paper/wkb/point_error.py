"""The error of the WKB formula at one κ (Lemma “WKB error at a point”, docs/proofs/wkb.md)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, narrowed, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.paper.wkb import plan
from hiprec.paper.wkb.formula import foot_shift, gamma_hat, outside, parts, reflected_wave
from hiprec.paper.wkb.majorant import root_at
from hiprec.paper.wkb.residual import Residual
from hiprec.paper.wkb.signed_remainder import SignedRemainder, bracket
from hiprec.potentials.walls import Wall


def point_errors(
    wall: Wall, kappa: Fraction, z: Fraction, terms: int, values: tuple[arb, ...], bits: int
) -> list[arb]:
    """Bound the distances of the true g, g', g'' from `values`, sharply down to 2^−bits of each."""
    with working_precision(ROUGH_BITS):
        root = root_at(wall, ball(kappa), ball(z))
    needed = plan.slope_bits(wall, kappa, z, values, bits)
    with working_precision(needed + plan.sum_guard(terms) + 16):
        for slopes in _enclosures(wall, kappa, max(z, Fraction(0)), terms, goal=root * arb(2) ** -needed):
            misses = [
                true - value for true, value in zip(_green(wall, kappa, z, *slopes), values, strict=True)
            ]
            # Then no bound is over three times the true error.
            if all(2 * miss.rad() < abs(miss.mid()) for miss in misses):
                break
        return [magnitude(miss) for miss in misses]


def _enclosures(wall: Wall, kappa: Fraction, z: Fraction, terms: int, goal: arb) -> Iterator[list[arb]]:
    """Yield ever narrower enclosures of u and v at z ≥ 0, until the radii reach the goal or stop falling."""
    k, x = ball(kappa), ball(z)
    found = _slopes(Residual(wall, kappa, z, max(1, plan.enclosing_terms(terms)), goal))
    slopes = [narrowed(bracket(wall, k, x, side), new) for side, new in zip((+1, -1), found, strict=True)]
    yield slopes
    if not z and wall.denominator > 1:
        return
    widest = INFINITE
    for _ in range(plan.SIGNED_ATTEMPTS):
        before, widest = widest, max(slope.rad() for slope in slopes)
        nats = plan.signed_nats(root_at(wall, k, x), widest, before, goal)
        if nats is None:
            return
        for i, side in enumerate((+1, -1) if z else (+1,)):
            slopes[i] = narrowed(slopes[i], SignedRemainder(wall, kappa, z, terms, side).slope(nats))
        yield slopes


def _slopes(residual: Residual) -> tuple[arb, arb]:
    """Enclose u about ũ = q + p, and v about ṽ = q (1 − w)/(1 + w) − p, with w = 0 if that is sharper."""
    wall, z, terms, k = residual.wall, residual.z, residual.terms, ball(residual.kappa)
    at = parts(wall, k, z, terms)
    if not z:
        return widen(k + foot_shift(k, at), residual.foot_error(), "wkb-foot"), k
    p = at.q_z / (2 * at.q)
    has_gamma = wall.denominator == 1 and residual.kappa > 0
    with working_precision(ROUGH_BITS):
        u_error = residual.u_error()
        v_error, from_foot = residual.v_errors(gamma_hat(k, at) if has_gamma else INFINITE)
    v = at.q - p
    if from_foot < v_error:
        try:
            w = 2 * reflected_wave(wall, k, z, terms, at, rough_log(max(from_foot, residual.goal) / at.q) - 5)
            v, v_error = v - 2 * at.q * w / (1 + w), from_foot
        except OverflowError:
            pass
    return widen(at.q + p, u_error, "wkb-u"), widen(v, v_error, "wkb-v")


def _green(wall: Wall, kappa: Fraction, z: Fraction, u: arb, v: arb) -> tuple[arb, arb, arb]:
    k = ball(kappa)
    if z <= 0:
        # All three are monotone in u ≥ κ. A wide ball of u may reach below −κ, by the rounding of its radius.
        low, high = (outside(k, z, max(end, arb(0))) for end in ((u - k).lower(), (u - k).upper()))
        return low[0].union(high[0]), low[1].union(high[1]), low[2].union(high[2])
    g = 1 / (u + v)
    return g, g * (v - u), 2 * g * (k * k + wall.potential(ball(z)) - u * v)
