"""The error of the WKB formula: at one κ, and for all κ past a given one (docs/proofs/wkb.md)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, narrowed, rough_log, widen
from hiprec.balls.exact import ball, power
from hiprec.balls.precision import LN2, ROUGH_BITS, round_up, working_precision
from hiprec.paper.wkb.action import rough_action
from hiprec.paper.wkb.formula import foot_shift, gamma_hat, outside, parts, reflected_wave
from hiprec.paper.wkb.residual import Residual
from hiprec.paper.wkb.signed_remainder import SignedRemainder, bracket
from hiprec.paper.wkb.terms import majorant, root_at
from hiprec.potentials.walls import Wall

_MAX_EXTRA_BITS = 1024
_SIGNED_ATTEMPTS = 3
_SIGNED_GAIN = 24
# The signed remainder needs Taylor polynomials about this long, and longer ones cost many seconds.
_MAX_SIGNED_NATS = 250


def point_errors(
    wall: Wall, kappa: Fraction, z: Fraction, terms: int, values: tuple[arb, ...], bits: int
) -> list[arb]:
    """Lemma P: bound the distances of the true g, g', g'' from `values`, sharply down to 2^−bits of each."""
    with working_precision(ROUGH_BITS):
        root = root_at(wall, ball(kappa), ball(z))
        # What a unit error of the slopes does to the three values.
        scales = [ball(2 * kappa * min(z, Fraction(0))).exp() / root**n for n in (2, 1, 0)]
        smallest = min(rough_log(value / (scale * root)) for value, scale in zip(values, scales, strict=True))
    needed = bits + round_up(min(max(0, -smallest / LN2), _MAX_EXTRA_BITS), 32)
    with working_precision(needed + 2 * terms + 32):
        for slopes in _enclosures(wall, kappa, max(z, Fraction(0)), terms, goal=root * arb(2) ** -needed):
            misses = [
                true - value for true, value in zip(_green(wall, kappa, z, *slopes), values, strict=True)
            ]
            # Then no bound is over three times the true error.
            if all(2 * miss.rad() < abs(miss.mid()) for miss in misses):
                break
        return [magnitude(miss) for miss in misses]


def _enclosures(wall: Wall, kappa: Fraction, z: Fraction, terms: int, goal: arb) -> Iterator[list[arb]]:
    """Yield ever narrower enclosures of u and v at z ≥ 0, until their radii reach the goal or stop falling.

    The first is a sum of two more terms than the formula's, which is enough wherever the series is good.
    """
    k, x = ball(kappa), ball(z)
    found = _slopes(Residual(wall, kappa, z, terms + 2, goal))
    slopes = [narrowed(bracket(wall, k, x, side), new) for side, new in zip((+1, -1), found, strict=True)]
    yield slopes
    if not z and wall.denominator > 1:
        return
    for _ in range(_SIGNED_ATTEMPTS):
        widest = max(slope.rad() for slope in slopes)
        nats = max(0, rough_log(root_at(wall, k, x)) - rough_log(widest)) + _SIGNED_GAIN
        if widest < 4 * goal or nats > _MAX_SIGNED_NATS:
            return
        for i, side in enumerate((+1, -1) if z else (+1,)):
            slopes[i] = narrowed(slopes[i], SignedRemainder(wall, kappa, z, terms, side).slope(nats))
        yield slopes
        if not 16 * max(slope.rad() for slope in slopes) < widest:
            return


def _slopes(residual: Residual) -> tuple[arb, arb]:
    wall, z, terms, k = residual.wall, residual.z, residual.terms, ball(residual.kappa)
    at = parts(wall, k, z, terms)
    if not z:
        return widen(k + foot_shift(k, at), _foot_error(residual), "wkb-foot"), k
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


def _foot_error(residual: Residual) -> arb:
    """Bound the error of `foot_shift`: by the residual, or by Lemma N where it is the Born term."""
    with working_precision(ROUGH_BITS):
        if residual.wall.denominator == 1:
            return residual.u_error()
        k, terms = ball(residual.kappa), residual.wall.terms
        products = ((c * d, a + b + 2) for c, a in terms for d, b in terms)
        return sum((ball(c) * ball(n).gamma() / power(2 * k, n + 1) for c, n in products), arb(0))


def _green(wall: Wall, kappa: Fraction, z: Fraction, u: arb, v: arb) -> tuple[arb, arb, arb]:
    k = ball(kappa)
    if z <= 0:
        # All three are monotone in u ≥ κ. A wide ball of u may reach below −κ, by the rounding of its radius.
        low, high = (outside(k, z, max(end, arb(0))) for end in ((u - k).lower(), (u - k).upper()))
        return low[0].union(high[0]), low[1].union(high[1]), low[2].union(high[2])
    g = 1 / (u + v)
    return g, g * (v - u), 2 * g * (k * k + wall.potential(ball(z)) - u * v)


def uniform_errors(wall: Wall, kappa: Fraction, z: Fraction, terms: int) -> tuple[arb, arb]:
    """Lemma U: bound the errors of the formula for g and for g'' at this κ > 0 and every larger one."""
    with working_precision(ROUGH_BITS):
        k, x = ball(kappa), ball(z)
        residual = Residual(wall, kappa, max(z, Fraction(0)), terms, goal=arb(0))
        # |γ̂| ≤ foot/2gap, and gap bounds κ + ũ(0) from below.
        foot = arb(0)
        if wall.denominator == 1:
            at_foot = majorant(wall, terms, k, arb(0), arb(0))
            foot = at_foot.excess + at_foot.p
        gap = 2 * k - foot
        if z <= 0:
            error = _foot_error(residual) * (2 * k * x).exp() / gap if gap > 0 else INFINITE
            return magnitude(error / (2 * k)), magnitude(error * 2 * k)
        wave = arb(0)
        if not foot.is_zero():
            wave = foot / gap * rough_action(wall, k, x, terms).decay if gap > 0 else INFINITE
        at_z = majorant(wall, terms, root_at(wall, k, x), x, x)
        q, p = at_z.least, at_z.p
        slip = residual.u_error() + residual.v_errors(INFINITE)[0]
        if not 2 * q > slip:
            return INFINITE, INFINITE
        g = 1 / (2 * q - slip)
        bend = 4 * p * p + at_z.curvature / (2 * q)
        error = slip * g / (2 * q)
        error_zz = 2 * bend * error + 2 * g * (at_z.delta + (q + p + slip / 4) * slip)
        largest = k + wall.potential(x).sqrt() + at_z.excess
        return magnitude(error + wave / (2 * q)), magnitude(error_zz + wave * (2 * (largest + p) + bend / q))
