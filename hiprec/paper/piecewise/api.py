"""The paper's piecewise scheme: the perturbation series, a spline in 1/κ, and the WKB series in turn."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypedDict, Unpack, overload

from flint import arb

from hiprec import limits
from hiprec.balls.exact import Number, exact_text
from hiprec.errors import HiprecWarning
from hiprec.paper import options
from hiprec.paper.endpoints.choosing.search import warn_near_radius
from hiprec.paper.endpoints.target import position_in_reach
from hiprec.paper.options import PAPER_ORDER, PAPER_SPLINE_ORDER, PAPER_TERMS, EndpointOption, Fixed, Orders
from hiprec.paper.piecewise.scheme import Scheme, green_balls, moments
from hiprec.paper.piecewise.tensor import (
    paper_tensor,
    require_convergent_tail,
)
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers, Result, ResultArray, broadcast

_FLOAT_DIGITS = 15


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class _Piecewise(Result):
    """The endpoints have the paper's names: 0 for g and g', and 2 for g''."""

    z: Fraction
    order: int
    terms: int
    spline_order: int
    kappa_L0: Fraction
    kappa_R0: Fraction
    kappa_L2: Fraction
    kappa_R2: Fraction


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PiecewiseGreen(_Piecewise):
    """Balls about the piecewise approximation that hold the true g, g' and g''."""

    QUANTITIES = ("g", "g_z", "g_zz")

    kappa: Fraction
    g: arb
    g_z: arb
    g_zz: arb


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PiecewiseStress(_Piecewise):
    """The stress tensor of the piecewise approximation, in floats that are not certified. None diverges."""

    QUANTITIES = ("phi2", "phi2_zz", "T00", "Txx", "Tzz")

    beta: Fraction
    mu: Fraction
    cutoff: Fraction
    phi2: float | None
    phi2_zz: float | None
    T00: float | None
    Txx: float | None
    Tzz: float | None


class _Options(TypedDict, total=False):
    order: int
    terms: int
    spline_order: int
    kappa_left: EndpointOption
    kappa_right: EndpointOption


class _GreenOptions(_Options, total=False):
    digits: int


class _StressOptions(_Options, total=False):
    mu: Number
    cutoff: Number | None


@overload
def piecewise_green(
    wall: Wall, kappa: Number, z: Number, **keywords: Unpack[_GreenOptions]
) -> PiecewiseGreen: ...
@overload
def piecewise_green(
    wall: Wall, kappa: Numbers, z: Number | Numbers, **keywords: Unpack[_GreenOptions]
) -> ResultArray[PiecewiseGreen]: ...
@overload
def piecewise_green(
    wall: Wall, kappa: Number, z: Numbers, **keywords: Unpack[_GreenOptions]
) -> ResultArray[PiecewiseGreen]: ...
def piecewise_green(
    wall: Wall,
    kappa: Number | Numbers,
    z: Number | Numbers,
    *,
    order: int = PAPER_ORDER,
    terms: int = PAPER_TERMS,
    spline_order: int = PAPER_SPLINE_ORDER,
    kappa_left: EndpointOption = None,
    kappa_right: EndpointOption = None,
    digits: int = 30,
) -> PiecewiseGreen | ResultArray[PiecewiseGreen]:
    """Return the paper's piecewise g, g' and g'' to `digits` digits, with their proved errors as the radii.

    The endpoints are those of `endpoints`, unless fixed: by one number, or by a pair for g and g''.
    The paper has no spline for g'; it gets one on the endpoints of g. Arrays of κ and z broadcast.

    >>> from hiprec import PowerWall
    >>> print(piecewise_green(PowerWall(2), 3, "0.5", kappa_left=1, kappa_right=(6, 8)).g)
    [0.16...]
    """
    digits = options.DIGITS(digits)
    orders, fixed = _checked(wall, order, terms, spline_order, kappa_left, kappa_right)

    def at(kappa: Fraction, z: Fraction) -> PiecewiseGreen:
        scheme = Scheme.at(wall, z, orders, fixed)
        g, g_z, g_zz = green_balls(scheme, kappa, digits)
        return PiecewiseGreen(digits=digits, kappa=kappa, g=g, g_z=g_z, g_zz=g_zz, **scheme.fields())

    return broadcast(
        at, {"kappa": (kappa, limits.KAPPA), "z": (z, partial(position_in_reach, wall, orders.order, digits))}
    )


@overload
def piecewise_stress(
    wall: Wall, z: Number, beta: Number = ..., **keywords: Unpack[_StressOptions]
) -> PiecewiseStress: ...
@overload
def piecewise_stress(
    wall: Wall, z: Numbers, beta: Number | Numbers = ..., **keywords: Unpack[_StressOptions]
) -> ResultArray[PiecewiseStress]: ...
@overload
def piecewise_stress(
    wall: Wall, z: Number, beta: Numbers, **keywords: Unpack[_StressOptions]
) -> ResultArray[PiecewiseStress]: ...
def piecewise_stress(
    wall: Wall,
    z: Number | Numbers,
    beta: Number | Numbers = 0,
    *,
    mu: Number = 1,
    order: int = PAPER_ORDER,
    terms: int = PAPER_TERMS,
    spline_order: int = PAPER_SPLINE_ORDER,
    kappa_left: EndpointOption = None,
    kappa_right: EndpointOption = None,
    cutoff: Number | None = None,
) -> PiecewiseStress | ResultArray[PiecewiseStress]:
    """Return the stress tensor, uncertified, as the paper computes it: from I and J of the piecewise g.

    `cutoff` is Λ, past which the WKB formula is used: by default 10, or the larger κ_R if that is more.
    The other options are those of `piecewise_green`.

    >>> from hiprec import PowerWall
    >>> round(piecewise_stress(PowerWall(2), "0.5", kappa_left=1, kappa_right=(6, 8)).T00, 6)
    -0.001035
    """
    scale, limit = limits.MU(mu), None if cutoff is None else options.CUTOFF(cutoff)
    orders, fixed = _checked(wall, order, terms, spline_order, kappa_left, kappa_right)

    def position(value: object) -> Fraction:
        checked = position_in_reach(wall, orders.order, _FLOAT_DIGITS, value)
        require_convergent_tail(checked, orders.terms)
        return checked

    def at(z: Fraction, beta: Fraction) -> PiecewiseStress:
        scheme = Scheme.at(wall, z, orders, fixed)
        right = max(right for _, right in scheme.ends)
        end = limit or max(Fraction(options.PAPER_CUTOFF), right)
        if end < right:
            where = (
                f"cutoff = {exact_text(end)} is below kappa_R = {exact_text(right)} at z = {exact_text(z)}"
            )
            warnings.warn(f"{where}: the WKB formula is used outside its range", HiprecWarning, stacklevel=2)
        tensor = paper_tensor(
            wall, z, beta, scale, cutoff=end, moments=moments(scheme, end), terms=orders.terms
        )
        fields: dict[str, Any] = scheme.fields() | tensor
        return PiecewiseStress(digits=_FLOAT_DIGITS, beta=beta, mu=scale, cutoff=end, **fields)

    return broadcast(at, {"z": (z, position), "beta": (beta, limits.beta_value)})


def _checked(
    wall: Wall, order: int, terms: int, spline_order: int, left: EndpointOption, right: EndpointOption
) -> tuple[Orders, tuple[Fixed, Fixed]]:
    require_wall(wall)
    orders = Orders(**options.given_orders(order, terms, spline_order))
    fixed = options.fixed_endpoints(left, right)
    if not all(all(ends) for ends in fixed):
        options.bounded_terms(orders.terms)
    warn_near_radius(wall, fixed)
    return orders, fixed
