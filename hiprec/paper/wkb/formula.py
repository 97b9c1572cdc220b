"""The paper's WKB formula for g, g' and g'', from its parts (Lemma “WKB slopes”).

The formula is written once, for balls and for models on an interval of κ.
"""

from __future__ import annotations

from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import rough_log, widen
from hiprec.balls.exact import ball, power
from hiprec.balls.model import Model
from hiprec.balls.precision import LN2
from hiprec.paper.wkb.action import action, rough_action
from hiprec.paper.wkb.majorant import majorant, root_at
from hiprec.paper.wkb.terms import local_terms
from hiprec.potentials.walls import Wall

Value = TypeVar("Value", arb, Model)
Part = TypeVar("Part")

# Where S is more negative, the formula exceeds 10^(10^9), and no digit of it is computed.
_OVERFLOW = -2e9


class Parts(NamedTuple, Generic[Part]):
    """The analytic functions of κ that make the formula: q, q', q'' at z, and q − κ, q' at the foot."""

    q: Part
    q_z: Part
    q_zz: Part
    foot_excess: Part
    foot_slope: Part


def parts(wall: Wall, kappa: arb, z: Fraction, terms: int) -> Parts[arb]:
    """Return the parts. Those that the formula does not use at this z and κ are zero."""
    local, foot = arb_poly([]), arb_poly([])
    if z > 0:
        local = sum(local_terms(wall, kappa, ball(z), terms, 3), local)
    if wall.denominator == 1 and not kappa.is_zero():
        leading, *rest = local_terms(wall, kappa, arb(0), terms, 2)
        foot = sum(rest, arb_poly([0, leading[1]]))
    elif z <= 0:
        foot = arb_poly([born_term(wall, kappa)])
    return Parts(local[0], local[1], 2 * local[2], foot[0], foot[1])


def part_bounds(wall: Wall, kappa: arb, blur: arb, z: Fraction, terms: int) -> Parts[arb]:
    """Lemma “WKB parts at complex κ”: bound their moduli within blur < kappa of the real κ."""
    local, foot = (arb(0), arb(0), arb(0)), (arb(0), arb(0))
    if z > 0:
        x = ball(z)
        at_z = majorant(wall, terms, root_at(wall, kappa, x) - blur, x, x)
        local = (((kappa + blur) ** 2 + wall.potential(x)).sqrt() + at_z.excess, at_z.slope, at_z.curvature)
    if wall.denominator == 1:
        at_foot = majorant(wall, terms, kappa - blur, arb(0), arb(0))
        foot = (at_foot.excess, at_foot.slope)
    elif z <= 0:
        foot = (born_term(wall, kappa - blur), arb(0))
    return Parts(*local, *foot)


def born_term(wall: Wall, kappa: arb) -> arb:
    """Return ∫₀^∞ V e^(−2κt) dt, which is −F'(0) − κ to first order in V."""
    return sum((ball(c) * ball(a + 1).gamma() / power(2 * kappa, a + 1) for c, a in wall.terms), arb(0))


def gamma_hat(kappa: Value, at: Parts[Value]) -> Value:
    """The paper's γ̂, with the lower limit of both integrals at the foot."""
    p = _foot_p(kappa, at)
    return (at.foot_excess - p) / (2 * (2 * kappa + at.foot_excess + p))


def foot_shift(kappa: Value, at: Parts[Value]) -> Value:
    """Return the approximation of −F'(0) − κ."""
    return at.foot_excess + _foot_p(kappa, at)


def _foot_p(kappa: Value, at: Parts[Value]) -> Value:
    return at.foot_slope / (2 * (kappa + at.foot_excess))


def inside(at: Parts[Value], reflected: Value) -> tuple[Value, Value, Value]:
    """Return g = (1/2 + reflected)/q and its two derivatives, where reflected = γ̂ e^−2S."""
    inverse = 1 / at.q
    p = at.q_z * inverse / 2
    bend = 4 * p * p - at.q_zz * inverse / 2
    wave = reflected * inverse
    u = at.q + p
    return inverse / 2 + wave, -p * inverse - 2 * u * wave, bend * inverse + 2 * (2 * at.q * u + bend) * wave


def outside(kappa: Value, z: Fraction, shift: Value) -> tuple[Value, Value, Value]:
    """Return g and its two derivatives at z ≤ 0, from shift = −F'(0) − κ or an approximation of it."""
    reflected = -shift / (2 * kappa + shift) * (kappa * ball(2 * z)).exp()
    # At the foot, 1 + reflected cancels without limit as κ falls.
    g = (1 + reflected) / (2 * kappa) if z else 1 / (2 * kappa + shift)
    return g, reflected, 2 * kappa * reflected


def reflected_wave(wall: Wall, kappa: arb, z: Fraction, terms: int, at: Parts[arb], log_error: float) -> arb:
    """Enclose γ̂ e^−2S at z > 0, aiming at an absolute error e^log_error, or at the working precision."""
    if at.foot_excess.is_zero() and at.foot_slope.is_zero():
        return arb(0)
    gamma = gamma_hat(kappa, at)
    largest = gamma * rough_action(wall, kappa, ball(z), terms).decay
    if rough_log(largest) < log_error:
        return widen(arb(0), largest, "wkb-faint-reflection")
    S = action(wall, kappa, z, terms, max(log_error - rough_log(largest), -ctx.prec * LN2))
    if S < _OVERFLOW or not S.is_finite():
        raise OverflowError("the exponent of the reflected wave is out of reach")
    return gamma * (-2 * S.lower()).exp().union((-2 * S.upper()).exp())


def approximation(wall: Wall, kappa: arb, z: Fraction, terms: int, wave_bits: int) -> tuple[arb, arb, arb]:
    """Enclose the formula itself, at κ > 0 or z > 0. Its costly part, the reflection, gets `wave_bits`."""
    at = parts(wall, kappa, z, terms)
    if z <= 0:
        return outside(kappa, z, foot_shift(kappa, at))
    _, slope, bend = inside(at, arb(0))
    log_error = min(0, rough_log(slope), rough_log(bend / at.q)) - wave_bits * LN2
    return inside(at, reflected_wave(wall, kappa, z, terms, at, log_error))
