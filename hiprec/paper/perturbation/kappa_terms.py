"""The solutions at one point as power series in κ², term by term (docs/proofs/perturbation.md)."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball
from hiprec.balls.model import jet, polynomial
from hiprec.balls.precision import working_precision
from hiprec.paper.perturbation import plan
from hiprec.paper.perturbation.inversion import inverse
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.summation import polynomials
from hiprec.solutions.at_foot.truncation import Cut, Growth


class Terms(NamedTuple):
    """The first coefficients of F, G, their derivatives in z, and m = F'(0), as polynomials in κ²."""

    F: arb_poly
    F_z: arb_poly
    G: arb_poly
    G_z: arb_poly
    m: arb_poly


class Split(NamedTuple):
    """Terms with the large part of each slope kept apart: F' = F_z − falling·F and G' = G_z + rising·G.

    Those parts cancel in g' and g''. Kept apart, they do so whatever the errors of F and G.
    """

    terms: Terms
    falling: arb = arb(0)
    rising: arb = arb(0)

    @property
    def whole(self) -> Terms:
        """The terms with their whole slopes."""
        if self.falling.is_zero() and self.rising.is_zero():
            return self.terms
        F, F_z, G, G_z, m = self.terms
        return Terms(F, F_z - F * self.falling, G, G_z + G * self.rising, m)


def solution_terms(
    wall: Wall, series: Series, z: Fraction, length: int, log_error: float
) -> tuple[arb_poly, arb_poly]:
    """Lemma “coefficient tails”: enclose `length` coefficients of C or G, and of its derivative, at any z.

    `tails` holds T_n = τ z^(2n)/(2n)!, and `slope_tails` z (V T_n + T_(n−1)). The cut aims at a relative
    error e^log_error.
    """
    x = ball(z)
    free = list(accumulate(range(1, 2 * length), lambda term, k: term * x / k, initial=arb(1)))
    if z <= 0:
        slopes = free[::2] if series is Series.G else [arb(0), *free[1:-1:2]]
        return arb_poly(free[series.start :: 2]), arb_poly(slopes)
    growth = Growth.of_solution(wall, arb(0), x)
    factors = max(1, plan.wall_factors(wall, growth, length, log_error))
    tails = arb_poly(free[::2]) * (growth.tail(Cut(2, factors)) * x**series.start)
    slope_tails = tails * arb_poly([x * wall.potential(x), x])
    value, slope = polynomials(wall, series, z, Cut(length, factors))
    return (
        arb_poly([widen(value[n], tails[n], "kappa-term-tail") for n in range(length)]),
        arb_poly([widen(slope[n], slope_tails[n], "kappa-term-slope-tail") for n in range(length)]),
    )


def foot_terms(wall: Wall, b: Fraction, length: int, log_error: float) -> arb_poly:
    """Enclose the coefficients of m = F(b)/G(b) − C(b)/G(b), from any b > 0."""
    C, _ = solution_terms(wall, Series.C, b, length, log_error)
    G, G_z = solution_terms(wall, Series.G, b, length, log_error)
    return decayed_part(wall, b, G, G_z, length) - (C * inverse(G, length)).truncate(length)


def decayed_part(wall: Wall, b: Fraction, G: arb_poly, G_z: arb_poly, length: int) -> arb_poly:
    """Lemma “decay term by term”: enclose the coefficients of F(b)/G(b).

    They are no larger than those of P(s) = 1/(G (G' + √(V + s) G)) at b, for a wall that is flat beyond b.
    """
    if not b > 0:
        return arb_poly([arb.nan()] * length)
    with working_precision(ctx.prec):
        root = polynomial(jet([wall.potential(ball(b)), arb(1)], length).sqrt(), length)
    flat = inverse(G_z + root * G, length) * inverse(G, length)
    return arb_poly([widen(arb(0), flat[n], "kappa-term-bracket") for n in range(length)])


def near_terms(wall: Wall, z: Fraction, m: arb_poly, length: int, log_error: float) -> Terms:
    """Enclose the coefficients of F = C + mG, which cancels twice the action up to z."""
    C, C_z = solution_terms(wall, Series.C, z, length, log_error)
    G, G_z = solution_terms(wall, Series.G, z, length, log_error)
    return Terms((C + m * G).truncate(length), (C_z + m * G_z).truncate(length), G, G_z, m)


def all_balls(terms: Terms) -> Iterable[arb]:
    """Return every coefficient that is not an exact zero at the end of its series."""
    return (coefficient for series in terms for coefficient in series.coeffs())
