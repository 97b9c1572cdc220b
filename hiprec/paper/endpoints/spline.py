"""A piece of the paper's spline Σ A_i/κ^i, as it is stored."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.exact import ball
from hiprec.balls.text import decimal_ball


class Piece(NamedTuple):
    """The spline on lower ≤ κ ≤ upper whose coefficients A₁ … A_n are exactly these decimals."""

    lower: Fraction
    upper: Fraction
    coefficients: tuple[Decimal, ...]

    def polynomial(self) -> arb_poly:
        """Return the spline as a polynomial in 1/κ, at the working precision."""
        return arb_poly([0, *(ball(Fraction(A)) for A in self.coefficients)])


def largest_terms(spline: arb_poly, kappa: arb) -> arb:
    """Return Σ |A_i|/κ^i, which bounds the spline wherever the modulus of its argument is κ or more."""
    return arb_poly([abs(A) for A in spline.coeffs()])(1 / kappa)


def decimals(values: Sequence[arb], digits: int) -> tuple[Decimal, ...]:
    """Return the midpoints, with at least this many digits."""
    return tuple(Decimal(decimal_ball(value, digits)[0]) for value in values)
