"""The paper's piecewise scheme: the perturbation series, a spline in 1/κ, and the WKB series in turn."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import Any, NamedTuple, TypedDict, Unpack, overload

from flint import arb, arb_poly

from hiprec import limits
from hiprec.balls.bounds import rough_log, widen
from hiprec.balls.exact import Number, ball, exact_text
from hiprec.balls.precision import LN2, bits_for, round_up, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.green.api import green
from hiprec.errors import HiprecWarning
from hiprec.paper import options
from hiprec.paper.endpoints.approximand import QUANTITIES, Target, position_in_reach, series_at
from hiprec.paper.endpoints.matching import paper_splines, require_finite
from hiprec.paper.endpoints.search import best_endpoints, warn_near_radius
from hiprec.paper.endpoints.spline import spline_bits
from hiprec.paper.endpoints.tensor import (
    Moments,
    integrals,
    octaves,
    paper_tensor,
    require_convergent_tail,
    wkb_values,
)
from hiprec.paper.options import PAPER_ORDER, PAPER_SPLINE_ORDER, PAPER_TERMS, EndpointOption, Fixed, Orders
from hiprec.paper.perturbation.green import perturbative_balls
from hiprec.paper.wkb.api import wkb_balls
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers, Result, ResultArray, broadcast

_FLOAT_DIGITS = 15
_NODES = 24
_STRESS_NATS = 60
_MAX_CANCELLED_NATS = 2400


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


class _Scheme(NamedTuple):
    """The approximation at one z, with the (κ_L, κ_R) of g and of g''."""

    wall: Wall
    z: Fraction
    orders: Orders
    ends: tuple[tuple[Fraction, Fraction], ...]

    @classmethod
    def at(cls, wall: Wall, z: Fraction, orders: Orders, fixed: tuple[Fixed, Fixed]) -> _Scheme:
        targets = (Target(wall, z, quantity) for quantity in QUANTITIES)
        ends = tuple(
            best_endpoints(target, orders, given) for target, given in zip(targets, fixed, strict=True)
        )
        return cls(wall, z, orders, ends)

    def fields(self) -> dict[str, Any]:
        (L0, R0), (L2, R2) = self.ends
        ends = {"kappa_L0": L0, "kappa_R0": R0, "kappa_L2": L2, "kappa_R2": R2}
        return {"wall": self.wall, "z": self.z, **self.orders._asdict(), **ends}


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
        scheme = _Scheme.at(wall, z, orders, fixed)
        g, g_z, g_zz = _balls(scheme, kappa, digits)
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
        scheme = _Scheme.at(wall, z, orders, fixed)
        right = max(right for _, right in scheme.ends)
        end = limit or max(Fraction(options.PAPER_CUTOFF), right)
        if end < right:
            where = (
                f"cutoff = {exact_text(end)} is below kappa_R = {exact_text(right)} at z = {exact_text(z)}"
            )
            warnings.warn(f"{where}: the WKB formula is used outside its range", HiprecWarning, stacklevel=2)
        tensor = paper_tensor(
            wall, z, beta, scale, cutoff=end, moments=_moments(scheme, end), terms=orders.terms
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


def _balls(scheme: _Scheme, kappa: Fraction, digits: int) -> list[arb]:
    wall, z, orders, ends = scheme
    below = cache(lambda: perturbative_balls(wall, kappa, z, orders.order, digits))
    above = cache(lambda: wkb_balls(wall, kappa, z, orders.terms, digits))
    true = cache(lambda: list(green(wall, kappa, z, digits=digits + 3).values().values()))

    def derivative(n: int) -> arb:
        left, right = ends[n // 2]
        if not left <= kappa <= right:
            return (below if kappa < left else above)()[n]
        value = _spline_value(scheme, n, kappa, bits_for(digits) * LN2 + 8)
        with working_precision(bits_for(digits) + 8):
            return widen(value, value - true()[n], "spline-error")

    return [derivative(n) for n in range(3)]


def _spline_value(scheme: _Scheme, n: int, kappa: Fraction, nats: float) -> arb:
    """Return the spline for the n-th derivative of g, with a relative error of about e^−nats."""
    left, right = scheme.ends[n // 2]
    log_unit = (n - 1) * Target(scheme.wall, scheme.z, "g_zz").log_unit
    cancelled = 8.0
    while True:
        working = round_up(nats + cancelled + scheme.orders.spline_order * math.log(right / left) / 2, 24)
        with working_precision(spline_bits(left, right, scheme.orders.spline_order, working)):
            value = _splines(scheme, n // 2, working)[n](1 / ball(kappa)).mid()
        if log_unit - rough_log(value) <= cancelled or cancelled > _MAX_CANCELLED_NATS:
            return value
        cancelled = min(log_unit - rough_log(value) + 2, cancelled + 2 * working)


@lru_cache(maxsize=64)
def _splines(scheme: _Scheme, index: int, nats: int) -> list[arb_poly]:
    splines = paper_splines(scheme.wall, scheme.z, scheme.orders, *scheme.ends[index], nats)
    require_finite(splines, *scheme.ends[index])
    return splines


@lru_cache(maxsize=256)
def _moments(scheme: _Scheme, cutoff: Fraction) -> Moments:
    """I_Λ of the piecewise approximations, by Gauss–Legendre between all the endpoints."""
    wall, z, orders, ends = scheme
    first = min(1 / (4 * max(wall.length, -z)), *(left for left, _ in ends), cutoff)
    edges = sorted({first, cutoff, *(kappa for pair in ends for kappa in pair if kappa < cutoff)})
    panels = [Panel(Fraction(0), first), *(panel for a, b in pairwise(edges) for panel in octaves(a, b))]
    with working_precision(max(spline_bits(*pair, orders.spline_order, _STRESS_NATS) for pair in ends)):
        series = series_at(wall, z, orders.order, _STRESS_NATS)

        def approximation(kappa: arb) -> list[arb]:
            above = cache(lambda: wkb_values(wall, kappa, z, orders.terms))
            values = []
            for index, (left, right) in enumerate(ends):
                if kappa < ball(left):
                    values.append(series.green(kappa)[2 * index])
                elif kappa > ball(right):
                    values.append(above()[index])
                else:
                    values.append(_splines(scheme, index, _STRESS_NATS)[2 * index](1 / kappa))
            return values

        return Moments(*map(float, integrals(approximation, panels, _NODES)))
