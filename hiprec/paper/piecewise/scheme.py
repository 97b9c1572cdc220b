"""The piecewise scheme at one z: its values at a κ, and its integrals over κ."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, bits_for, round_up, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.green.api import green
from hiprec.paper.endpoints.choosing.matching import paper_splines, require_finite
from hiprec.paper.endpoints.choosing.search import best_endpoints
from hiprec.paper.endpoints.choosing.splines import spline_bits
from hiprec.paper.endpoints.target import QUANTITIES, Target, series_at
from hiprec.paper.options import Fixed, Orders
from hiprec.paper.perturbation.green import perturbative_balls
from hiprec.paper.piecewise.tensor import Moments, integrals, octaves, wkb_values
from hiprec.paper.wkb.api import wkb_balls
from hiprec.potentials.walls import Wall

# On an octave of κ, a Gauss–Legendre rule of so many nodes is good to far more digits than a float has.
_NODES = 24
# The accuracy of the integrands: that of a float, and room for what cancels in the tensor.
_STRESS_NATS = 60
# A spline's value that cancels more than 1000 digits is taken as it is.
_MAX_CANCELLED_NATS = 2400


class Scheme(NamedTuple):
    """The approximation at one z, with the (κ_L, κ_R) of g and of g''."""

    wall: Wall
    z: Fraction
    orders: Orders
    ends: tuple[tuple[Fraction, Fraction], ...]

    @classmethod
    def at(cls, wall: Wall, z: Fraction, orders: Orders, fixed: tuple[Fixed, Fixed]) -> Scheme:
        """Choose the endpoints that are not fixed."""
        targets = (Target(wall, z, quantity) for quantity in QUANTITIES)
        ends = tuple(
            best_endpoints(target, orders, given) for target, given in zip(targets, fixed, strict=True)
        )
        return cls(wall, z, orders, ends)

    def fields(self) -> dict[str, Any]:
        """Return what every result says of its scheme."""
        (L0, R0), (L2, R2) = self.ends
        ends = {"kappa_L0": L0, "kappa_R0": R0, "kappa_L2": L2, "kappa_R2": R2}
        return {"wall": self.wall, "z": self.z, **self.orders._asdict(), **ends}


def green_balls(scheme: Scheme, kappa: Fraction, digits: int) -> list[arb]:
    """Return the piecewise g, g' and g'', with radii that reach the true values."""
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


def _spline_value(scheme: Scheme, n: int, kappa: Fraction, nats: float) -> arb:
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
def _splines(scheme: Scheme, index: int, nats: int) -> list[arb_poly]:
    splines = paper_splines(scheme.wall, scheme.z, scheme.orders, *scheme.ends[index], nats)
    require_finite(splines, *scheme.ends[index])
    return splines


@lru_cache(maxsize=256)
def moments(scheme: Scheme, cutoff: Fraction) -> Moments:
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
