"""Solving for a spline Σ A_i/κ^i: from derivatives at its two ends, or from values between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import arb, arb_poly

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, round_up
from hiprec.paper.endpoints.spline import Piece, decimals, largest_terms


def matching_spline(lower: Fraction, upper: Fraction, left: Sequence[arb], right: Sequence[arb]) -> arb_poly:
    """Return the spline, as a polynomial in 1/κ, that has these Taylor coefficients in κ at its ends."""
    # κ^n times the spline is a polynomial in κ, and Hermite's formula gives it as one share from each end.
    numerator = _share(lower, upper, left) + _share(upper, lower, right)
    return arb_poly([0, *(numerator[i].mid() for i in reversed(range(2 * len(left))))])


def interpolating_spline(inverses: Sequence[arb], values: Sequence[arb]) -> arb_poly:
    """Return the spline, as a polynomial in 1/κ, that has these values at these 1/κ."""
    differences = [value / x for x, value in zip(inverses, values, strict=True)]
    for depth in range(1, len(inverses)):
        for i in reversed(range(depth, len(inverses))):
            differences[i] = (
                (differences[i] - differences[i - 1]) / (inverses[i] - inverses[i - depth])
            ).mid()
    newton = arb_poly([])
    for x, difference in zip(reversed(inverses), reversed(differences), strict=True):
        newton = newton * arb_poly([-x, 1]) + difference
    return arb_poly([0, *(A.mid() for A in newton.coeffs())])


def lost_nats(lower: Fraction, upper: Fraction, order: int) -> int:
    """Guess how much accuracy the coefficients lose, because powers of 1/κ look alike on the interval."""
    spread = math.log(upper / lower) / 2 if upper > 2 * lower else math.log(upper / (upper - lower))
    return math.ceil(order * (1 + spread))


def spline_bits(lower: Fraction, upper: Fraction, order: int, nats: float) -> int:
    """Return a precision at which to solve for a spline and to sum it."""
    return round_up((nats + 2 * lost_nats(lower, upper, order)) / LN2 + 32, 64)


def rounded(spline: arb_poly, lower: Fraction, upper: Fraction, order: int, log_error: float) -> Piece:
    """Round the coefficients to decimals, so long that the spline moves by less than e^log_error."""
    digits = math.ceil(max(rough_log(largest_terms(spline, ball(lower))) - log_error, 1) / math.log(10))
    return Piece(lower, upper, decimals([spline[i] for i in range(1, order + 1)], digits))


def _share(end: Fraction, other: Fraction, taylor: Sequence[arb]) -> arb_poly:
    """Return the polynomial that begins like κ^n times this series at one end, and like 0 at the other."""
    half, a, gap = len(taylor), ball(end), ball(end - other)
    reciprocal = arb_poly([math.comb(half + k - 1, k) / (gap**half * (-gap) ** k) for k in range(half)])
    local = (arb_poly(list(taylor)) * arb_poly([a, 1]) ** (2 * half) * reciprocal).truncate(half)
    return local(arb_poly([-a, 1])) * arb_poly([-ball(other), 1]) ** half
