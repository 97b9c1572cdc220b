"""The paper's spline Σ A_i/κ^i, which matches given derivatives at its two ends."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, ctx

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, round_up
from hiprec.balls.text import decimal_ball


class Piece(NamedTuple):
    """The spline on lower ≤ κ ≤ upper whose coefficients A₁ … A_n are exactly these decimals."""

    lower: Fraction
    upper: Fraction
    coefficients: tuple[Decimal, ...]

    def polynomial(self) -> arb_poly:
        """Return the spline as a polynomial in 1/κ, at the working precision."""
        return arb_poly([0, *(ball(Fraction(A)) for A in self.coefficients)])


def matching_spline(lower: Fraction, upper: Fraction, left: Sequence[arb], right: Sequence[arb]) -> arb_poly:
    """Return the spline, as a polynomial in 1/κ, that has these Taylor coefficients in κ at its ends."""
    order = len(left) + len(right)
    conditions = arb_mat(_conditions(lower, order, ctx.prec) + _conditions(upper, order, ctx.prec))
    solution = conditions.solve(arb_mat(order, 1, [*left, *right]), algorithm="approx")
    return arb_poly([0, *solution.entries()])


def lost_nats(lower: Fraction, upper: Fraction, order: int) -> int:
    """Guess how much accuracy the coefficients lose, because powers of 1/κ look alike on the interval."""
    spread = math.log(upper / lower) / 2 if upper > 2 * lower else math.log(upper / (upper - lower))
    return math.ceil(order * (1 + spread))


def spline_bits(lower: Fraction, upper: Fraction, order: int, nats: float) -> int:
    """Return a precision at which to solve for a spline and to sum it."""
    return round_up((nats + 2 * lost_nats(lower, upper, order)) / LN2 + 32, 64)


def largest_terms(spline: arb_poly, kappa: arb) -> arb:
    """Return Σ |A_i|/κ^i, which bounds the spline wherever the modulus of its argument is κ or more."""
    return arb_poly([abs(A) for A in spline.coeffs()])(1 / kappa)


def rounded(spline: arb_poly, lower: Fraction, upper: Fraction, order: int, log_error: float) -> Piece:
    """Round the coefficients to decimals, so long that the spline moves by less than e^log_error."""
    digits = math.ceil(max(rough_log(largest_terms(spline, ball(lower))) - log_error, 1) / math.log(10))
    return Piece(lower, upper, decimals([spline[i] for i in range(1, order + 1)], digits))


def decimals(values: Sequence[arb], digits: int) -> tuple[Decimal, ...]:
    """Return the midpoints, with at least this many digits."""
    return tuple(Decimal(decimal_ball(value, digits)[0]) for value in values)


@lru_cache(maxsize=512)
def _conditions(kappa: Fraction, order: int, bits: int) -> list[list[arb]]:
    """The Taylor coefficients m < order/2 of each κ^−i."""
    powers = [ball(kappa) ** -n for n in range(order + order // 2)]
    return [
        [(-1) ** m * math.comb(i + m - 1, m) * powers[i + m] for i in range(1, order + 1)]
        for m in range(order // 2)
    ]
