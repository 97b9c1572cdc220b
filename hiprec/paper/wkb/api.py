"""Fröman's terms at a point, and the paper's WKB formula for the Green function with a proved radius."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from fractions import Fraction
from typing import overload

from flint import arb

from hiprec import limits
from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import Number, ball, exact_text
from hiprec.balls.precision import bits_for, refine, working_precision
from hiprec.errors import HiprecWarning
from hiprec.paper import options
from hiprec.paper.wkb import plan
from hiprec.paper.wkb.formula import approximation
from hiprec.paper.wkb.point_error import point_errors
from hiprec.paper.wkb.term_values import term_values
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers, Result, ResultArray, broadcast


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class WkbTerm(Result):
    """Fröman's q_n at one point. It is None where it diverges."""

    QUANTITIES = ("q",)

    kappa: Fraction
    z: Fraction
    n: int
    q: arb | None


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class WkbGreen(Result):
    """Balls about the WKB formula that hold the true g, g' and g''. They are None where it diverges."""

    QUANTITIES = ("g", "g_z", "g_zz")

    wall: Wall
    kappa: Fraction
    z: Fraction
    terms: int
    g: arb | None
    g_z: arb | None
    g_zz: arb | None

    @property
    def reflection(self) -> str:
        """Says how the formula treats the wave that the foot of the wall reflects."""
        if self.wall.denominator == 1 and self.kappa:
            return "the reflection at the foot is the paper's γ̂"
        cause = "at κ = 0" if self.wall.denominator == 1 else "for a non-integer exponent"
        used = "the reflection is left out" if self.z > 0 else "the reflection is taken to first order in V"
        return f"γ̂ does not exist {cause}: {used}, and the radius covers the difference"


def wkb(
    wall: Wall, kappa: Number, z: Number, *, terms: int = options.PAPER_TERMS, digits: int = 30
) -> tuple[WkbTerm, ...]:
    """Return the first `terms` of Fröman's q₀, q₂, q₄, …, with `digits` proved digits each.

    At z = 0 they are the limits from inside the wall, as the paper's γ̂ needs them.

    >>> from hiprec import PowerWall
    >>> wkb(PowerWall(6), kappa=6, z=1, terms=2, digits=10)[1]
    WkbTerm(V = z^6, kappa = 6, z = 1, n = 2)
      q = [0.0159865706246 +/- ...]
    """
    require_wall(wall)
    k, x = limits.KAPPA(kappa), limits.Z(z)
    terms, digits = limits.WKB_TERMS(terms), options.DIGITS(digits)
    values = term_values(wall, k, x, terms, digits)
    return tuple(WkbTerm(wall=wall, digits=digits, kappa=k, z=x, n=2 * i, q=q) for i, q in enumerate(values))


@overload
def wkb_green(wall: Wall, kappa: Number, z: Number, *, terms: int = ..., digits: int = ...) -> WkbGreen: ...
@overload
def wkb_green(
    wall: Wall, kappa: Numbers, z: Number | Numbers, *, terms: int = ..., digits: int = ...
) -> ResultArray[WkbGreen]: ...
@overload
def wkb_green(
    wall: Wall, kappa: Number, z: Numbers, *, terms: int = ..., digits: int = ...
) -> ResultArray[WkbGreen]: ...
def wkb_green(
    wall: Wall,
    kappa: Number | Numbers,
    z: Number | Numbers,
    *,
    terms: int = options.PAPER_TERMS,
    digits: int = 30,
) -> WkbGreen | ResultArray[WkbGreen]:
    """Return the paper's WKB formula for g, g' and g'' to `digits` digits, with its error as the radius.

    The radius is proved from the series' own residual. Arrays of κ and z are broadcast together.

    >>> from hiprec import PowerWall
    >>> print(wkb_green(PowerWall(6), kappa=10, z="0.5").g)
    [0.0499947808 +/- 2...e-11]
    """
    require_wall(wall)
    terms, digits = limits.WKB_TERMS(terms), options.DIGITS(digits)

    def at(kappa: Fraction, z: Fraction) -> WkbGreen:
        g, g_z, g_zz = wkb_balls(wall, kappa, z, terms, digits) if kappa or z > 0 else (None, None, None)
        return WkbGreen(wall=wall, digits=digits, kappa=kappa, z=z, terms=terms, g=g, g_z=g_z, g_zz=g_zz)

    return broadcast(at, {"kappa": (kappa, limits.KAPPA), "z": (z, limits.Z)})


def wkb_balls(wall: Wall, kappa: Fraction, z: Fraction, terms: int, digits: int) -> list[arb]:
    """Return the three balls of `wkb_green`, for checked inputs with κ > 0 or z > 0."""
    try:
        values = refine(
            lambda bits: approximation(wall, ball(kappa), z, terms, bits),
            iter,
            digits,
            guard=plan.sum_guard(terms),
        )
    except OverflowError:
        where = f"kappa = {exact_text(kappa)}, z = {exact_text(z)}"
        message = f"at {where}, the WKB series of {terms} terms is too far past its best term to be summed"
        warnings.warn(message, HiprecWarning, stacklevel=2)
        return [arb(0, INFINITE)] * 3
    bits = bits_for(digits) + 8
    errors = point_errors(wall, kappa, z, terms, values, bits)
    with working_precision(bits):
        return [widen(value, error, "wkb-error") for value, error in zip(values, errors, strict=True)]
