"""The reduced Green function at coincident points, g = FG + γF², and its derivatives in z."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, Literal, overload

from flint import arb

from hiprec import limits
from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import Number, ball, exact_text
from hiprec.balls.precision import LN2, ROUGH_BITS, refine, working_precision
from hiprec.certified.asymptotics.from_slopes import from_slopes
from hiprec.certified.green.deep_basis import deep_basis
from hiprec.certified.green.slopes import foot_slope, has_window, series_bases, slopes
from hiprec.errors import refuse
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers, Result, ResultArray, broadcast
from hiprec.solutions.at_foot.truncation import Growth

_BASIS = ("F", "F_z", "G", "G_z", "gamma")
# More than g'' can cancel within the limits: V(z)/κ⁴ for α = 200 and the largest κ.
_SPARE_BITS = 16_000


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Green(Result):
    """The Green function g and its first two derivatives in z."""

    QUANTITIES: ClassVar[tuple[str, ...]] = ("g", "g_z", "g_zz")

    kappa: Fraction
    z: Fraction
    g: arb
    g_z: arb
    g_zz: arb


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class GreenBasis(Green):
    """The Green function with the basis: F decays, F(0) = G'(0) = 1, G(0) = 0, γ = 1/(κ − F'(0))."""

    QUANTITIES = (*Green.QUANTITIES, *_BASIS)

    F: arb
    F_z: arb
    G: arb
    G_z: arb
    gamma: arb


@overload
def green(wall: Wall, kappa: Number, z: Number, *, digits: int = ..., basis: Literal[True]) -> GreenBasis: ...
@overload
def green(wall: Wall, kappa: Number, z: Number, *, digits: int = ..., basis: bool = ...) -> Green: ...
@overload
def green(
    wall: Wall, kappa: Numbers, z: Number | Numbers, *, digits: int = ..., basis: bool = ...
) -> ResultArray[Green]: ...
@overload
def green(
    wall: Wall, kappa: Number, z: Numbers, *, digits: int = ..., basis: bool = ...
) -> ResultArray[Green]: ...
def green(
    wall: Wall, kappa: Number | Numbers, z: Number | Numbers, *, digits: int = 30, basis: bool = False
) -> Green | ResultArray[Green]:
    """Return g, g' and g'' as balls with `digits` proved digits each; with `basis`, also F, G and γ.

    Arrays of κ and z are broadcast together. Raises InputError for an input past docs/limits.md.

    >>> from hiprec import PowerWall
    >>> green(PowerWall(6), kappa=2, z="0.5", digits=10)
    Green(V = z^6, kappa = 2, z = 0.5)
      g    = [0.243279698782 +/- ...e-13]
      g_z  = [-0.0264488665623 +/- ...e-14]
      g_zz = [-0.0999697159919 +/- ...e-14]
    """
    require_wall(wall)
    digits = limits.GREEN_DIGITS(digits)

    def at(kappa: Fraction, z: Fraction) -> Green:
        if basis:
            require_basis_in_reach(wall, kappa, z, digits)
        values = refine(
            lambda bits: _values(wall, kappa, z, bits * LN2, basis),
            dict.values,
            digits,
            guard=10 + int(_expected_loss(wall, kappa, z) / LN2),
            spare=_SPARE_BITS,
        )
        return (GreenBasis if basis else Green)(wall=wall, digits=digits, kappa=kappa, z=z, **values)

    return broadcast(at, {"kappa": (kappa, limits.KAPPA), "z": (z, limits.Z)})


def require_basis_in_reach(wall: Wall, kappa: Fraction, z: Fraction, digits: int) -> None:
    """Refuse a basis that is so deep in the wall that the way there is too long."""
    with working_precision(ROUGH_BITS):
        growth = Growth.of_solution(wall, ball(kappa), ball(max(z, Fraction(0))))
        largest = (
            limits.MAX_BASIS_ACTION if digits <= limits.DEEP_BASIS_DIGITS else limits.MAX_LONG_BASIS_ACTION
        )
        if growth.kappa + growth.wall > largest:
            reason = f"the basis grows like e^S, and S is past the limit of {largest:g} for {digits} digits"
            raise refuse("z", exact_text(z), reason)


def _values(wall: Wall, kappa: Fraction, z: Fraction, nats: float, basis: bool) -> dict[str, arb]:
    if z <= 0:
        return _outside(ball(kappa), ball(z), foot_slope(wall, kappa, nats), basis)
    k = ball(kappa)
    Q = k * k + wall.potential(ball(z))
    if not basis:
        return from_slopes(Q, *slopes(wall, kappa, z, nats))
    if has_window(wall, k, z, nats):
        u, v = slopes(wall, kappa, z, nats)
        at = deep_basis(wall, kappa, z, u, v, nats - _expected_loss(wall, kappa, z))
    else:
        (at,) = series_bases(wall, [kappa], z, nats)
        u, v = at.u, at.v
    return from_slopes(Q, u, v) | dict(zip(_BASIS, (at.F, at.F_z, at.G, at.G_z, 1 / (k - at.m)), strict=True))


def _outside(kappa: arb, z: arb, u: arb, basis: bool) -> dict[str, arb]:
    """The closed forms for z ≤ 0, in terms of u = u(0), written so that they hold at κ = 0."""
    gamma = 1 / (kappa + u)
    wave = (2 * kappa * z).exp()
    reflected = (kappa - u) * gamma * wave
    depth = -z if kappa.is_zero() else -(2 * kappa * z).expm1() / (2 * kappa)
    values = {"g": depth + gamma * wave, "g_z": reflected, "g_zz": 2 * kappa * reflected}
    if basis:
        sinh, cosh = (kappa * z).sinh_cosh()
        G = z if kappa.is_zero() else sinh / kappa
        values.update(zip(_BASIS, (cosh - u * G, kappa * sinh - u * cosh, G, cosh, gamma), strict=True))
    return values


def _expected_loss(wall: Wall, kappa: Fraction, z: Fraction) -> float:
    """Guess how many nats cancel in g'', whose size is set by V''(z) or by the reflection at the foot."""
    with working_precision(ROUGH_BITS):
        k, x = ball(kappa), ball(z)
        action = abs(k * x)
        # The coefficient of reflection is about Γ(α + 1)/(2κ)^(α + 2), while that is small.
        alpha = float(wall.terms[0].exponent)
        reflection = max(0, (alpha + 2) * rough_log(2 * k * ball(wall.length)) - math.lgamma(alpha + 1))
        if z <= 0:
            return reflection + max(0, rough_log(action))
        V = wall.potential(x)
        local = rough_log((k * k + V) ** 2 * x * x / V)
        return max(0, min(local, reflection + 2 * float(action + x * V.sqrt())))
