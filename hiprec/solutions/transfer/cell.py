"""V on one cell of the line, as a polynomial and a bound of the rest (Lemma “cell model”)."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball
from hiprec.potentials.line import Line, Piece


class Recipe(NamedTuple):
    """How a cell is treated. Any recipe gives true balls.

    V has `length` Taylor terms, and is bounded on a disc of `radius` half-widths. Length 0 takes its range
    instead. The solutions are summed in units of 2^−bits, and serve for h²κ² ≤ 2^reach.
    """

    length: int
    radius: Fraction
    reach: int
    bits: int


def scaled_potential(line: Line, lower: Fraction, upper: Fraction, recipe: Recipe) -> arb_poly:
    """Return W with h² V(c + hx) in the ball W(x) for |x| < 1, where c ± h are the ends of the cell."""
    centre, half = ball((lower + upper) / 2), ball((upper - lower) / 2)
    if recipe.length < 1:
        least, most = line.range(lower, upper)
        return arb_poly([widen((least + most) / 2, (most - least) / 2, "cell-range") * half * half])
    piece, ratio = line.piece(lower, upper), ball(recipe.radius)
    if piece is None or not ratio > 1:
        return arb_poly([arb(0, INFINITE)])
    rest = variation(piece, centre, half * ratio) * ratio ** (1 - recipe.length) / (ratio - 1)
    return (piece.taylor(centre, recipe.length, half) + widen(arb(0), rest, "cell-taylor")) * (half * half)


def variation(piece: Piece, centres: arb | acb, radius: arb) -> arb:
    """Return M such that, about each of the centres, the n-th Taylor coefficient of V is at most M/radiusⁿ.

    That is Cauchy's estimate for n ≥ 1. M is infinite unless V is analytic on all these discs.
    """
    side = radius * arb(0, 1)
    values = piece.on_box(acb(side, side) + centres)
    return magnitude(abs(acb(values.real.rad(), values.imag.rad()))) if values.is_finite() else INFINITE
