"""The solutions at one point as power series in κ², term by term (docs/proofs/perturbation.md)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball
from hiprec.balls.model import jet, polynomial
from hiprec.balls.precision import working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.plan import cut_for, series_work
from hiprec.solutions.at_foot.summation import polynomials
from hiprec.solutions.at_foot.truncation import Cut, Growth


class Terms(NamedTuple):
    """The first coefficients of F, G, their derivatives in z, and m = F'(0), as polynomials in κ²."""

    F: arb_poly
    F_z: arb_poly
    G: arb_poly
    G_z: arb_poly
    m: arb_poly


def solution_terms(
    wall: Wall, series: Series, z: Fraction, length: int, log_error: float
) -> tuple[arb_poly, arb_poly]:
    """Lemma N: enclose `length` coefficients of C or G, and of its derivative, at any z.

    The cut aims at a relative error e^log_error.
    """
    x = ball(z)
    free = list(accumulate(range(1, 2 * length), lambda term, k: term * x / k, initial=arb(1)))
    if z <= 0:
        slopes = free[::2] if series is Series.G else [arb(0), *free[1:-1:2]]
        return arb_poly(free[series.start :: 2]), arb_poly(slopes)
    growth = Growth.of_solution(wall, arb(0), x)
    factors = _wall_factors(wall, growth, length, log_error)
    tails = arb_poly(free[::2]) * (growth.tail(Cut(2, factors)) * x**series.start)
    slope_tails = tails * arb_poly([x * wall.potential(x), x])
    value, slope = polynomials(wall, series, z, Cut(length, factors))
    return (
        arb_poly([widen(value[n], tails[n], "kappa-term-tail") for n in range(length)]),
        arb_poly([widen(slope[n], slope_tails[n], "kappa-term-slope-tail") for n in range(length)]),
    )


def _wall_factors(wall: Wall, growth: Growth, length: int, log_error: float) -> int:
    """Choose the number of factors V. The tail is measured against the coefficients for V = 0."""
    action = float(growth.wall) / math.sqrt(len(wall.terms))
    gain = max(0, action - (length + 8) * math.log(2 + 2 * action / length))
    return cut_for(growth, log_error + gain).wall


def terms_work(wall: Wall, z: Fraction, length: int, log_error: float, bits: float) -> float:
    """Guess the cost of `solution_terms` at z > 0."""
    factors = _wall_factors(wall, Growth.of_solution(wall, arb(0), ball(z)), length, log_error)
    return series_work(wall, Cut(length, factors), bits)


def foot_terms(wall: Wall, b: Fraction, length: int, log_error: float) -> arb_poly:
    """Enclose the coefficients of m = F(b)/G(b) − C(b)/G(b), from any b > 0."""
    C, _ = solution_terms(wall, Series.C, b, length, log_error)
    G, G_z = solution_terms(wall, Series.G, b, length, log_error)
    return decayed_part(wall, b, G, G_z, length) - (C * inverse(G, length)).truncate(length)


def decayed_part(wall: Wall, b: Fraction, G: arb_poly, G_z: arb_poly, length: int) -> arb_poly:
    """Lemma K: enclose the coefficients of F(b)/G(b), by those of a wall that is flat beyond b."""
    with working_precision(ctx.prec):
        root = polynomial(jet([wall.potential(ball(b)), arb(1)], length).sqrt(), length)
    flat = inverse(G_z + root * G, length) * inverse(G, length)
    return arb_poly([widen(arb(0), flat[n], "kappa-term-bracket") for n in range(length)])


def near_terms(wall: Wall, z: Fraction, m: arb_poly, length: int, log_error: float) -> Terms:
    """Enclose the coefficients of F = C + mG, which cancels twice the action up to z."""
    C, C_z = solution_terms(wall, Series.C, z, length, log_error)
    G, G_z = solution_terms(wall, Series.G, z, length, log_error)
    return Terms((C + m * G).truncate(length), (C_z + m * G_z).truncate(length), G, G_z, m)


def inverse(series: arb_poly, length: int) -> arb_poly:
    """Return the first coefficients of 1/series. They are NaN if the constant one may be zero."""
    if not abs(series[0]) > 0:
        return arb_poly([arb.nan()] * length)

    def plain(series: arb_poly) -> arb_poly:
        with working_precision(ctx.prec):
            return polynomial(jet(series.coeffs()[:length], length).inv(), length)

    # FLINT's radii grow at every coefficient, unless the series is nearly 1.
    guess = midpoints(plain(midpoints(series)))
    return (guess * plain(guess * series)).truncate(length)


def midpoints(series: arb_poly) -> arb_poly:
    """Return the series without its radii, as a guess."""
    return arb_poly(list(map(arb.mid, series.coeffs())))


def all_balls(terms: Terms) -> Iterable[arb]:
    """Return every coefficient that is not an exact zero at the end of its series."""
    return (coefficient for series in terms for coefficient in series.coeffs())
