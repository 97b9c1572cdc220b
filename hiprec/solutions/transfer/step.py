"""The solutions on one cell, built once for every κ and every z in it (Lemma “transfer polynomials”).

With z = c + hx and σ = h²κ²/2^reach, the equation is y'' = (2^reach σ + W(x)) y. The solutions C and G start
at x = 0 from (1, 0) and (0, 1). Each is a polynomial in x and σ, and one error that holds for |x|, |σ| ≤ 1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import mul
from typing import Generic, NamedTuple, TypeVar

from flint import arb, arb_mat, arb_poly, fmpz, fmpz_poly

from hiprec.balls.bounds import INFINITE, magnitude, polynomial_norm, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.line import Line
from hiprec.solutions.transfer.cell import Recipe, scaled_potential

T = TypeVar("T")

# Past this bound of |h²Q|, a series would be too long to be meant.
_MAX_GROWTH = 2**20


class Matrix(NamedTuple, Generic[T]):
    """Takes (y, y') to (a y + b y', c y + d y'). Its determinant is 1."""

    a: T
    b: T
    c: T
    d: T

    def mirrored(self) -> Matrix[T]:
        """Return the matrix of the way back, for slopes that are measured along the way."""
        return Matrix(self.d, self.b, self.c, self.a)


@dataclass(frozen=True, eq=False)
class Band:
    """Values of κ² that are carried together. Caches know a band by its identity."""

    squares: Sequence[arb]

    @cached_property
    def largest(self) -> arb:
        """A bound of their sizes."""
        return max(map(magnitude, self.squares))


@dataclass(frozen=True, eq=False)
class Step:
    """One cell of a potential. Its matrices are polynomials in σ, which `values` evaluates."""

    line: Line
    lower: Fraction
    upper: Fraction
    recipe: Recipe

    @cached_property
    def across(self) -> Matrix[arb_poly]:
        """The matrix from the lower end to the upper."""
        back, on = self.to_ends
        with working_precision(self.precision):
            return Matrix(
                on.a * back.d - on.b * back.c,
                on.b * back.a - on.a * back.b,
                on.c * back.d - on.d * back.c,
                on.d * back.a - on.c * back.b,
            )

    @property
    def to_ends(self) -> tuple[Matrix[arb_poly], Matrix[arb_poly]]:
        """The matrices from the centre to the lower end and to the upper."""
        rows, error = _series(self)
        slopes = [row * n for n, row in enumerate(rows)]
        even, odd, even_x, odd_x = (sum(part[k::2], fmpz_poly()) for part in (rows, slopes) for k in (0, 1))
        with working_precision(self.precision):
            return (
                self._matrix((even - odd).coeffs(), (odd_x - even_x).coeffs(), error),
                self._matrix((even + odd).coeffs(), (odd_x + even_x).coeffs(), error),
            )

    def to_point(self, z: Fraction) -> Matrix[arb_poly]:
        """Return the matrix from the centre to a z in the cell."""
        if not self.lower <= z <= self.upper:
            return Matrix(*[arb_poly([arb(0, INFINITE)])] * 4)
        table, error = _table(self)
        with working_precision(self.precision):
            x, powers = ball((2 * z - self.lower - self.upper) / (self.upper - self.lower)), [arb(1)]
            while len(powers) < table.nrows():
                powers.append(powers[-1] * x)
            slopes = [arb(0), *map(mul, powers, range(1, len(powers)))]
            sums = (arb_mat([powers, slopes]) * table).entries()
            return self._matrix(sums[: table.ncols()], sums[table.ncols() :], error)

    def values(self, matrix: Matrix[arb_poly], band: Band) -> Matrix[list[arb]]:
        """Evaluate one of this step's matrices at each κ² of the band."""
        bound = magnitude(band.largest * self._scale)
        if not bound <= 1:
            return Matrix(*[[arb(0, INFINITE)] * len(band.squares)] * 4)
        sigmas = [square * self._scale for square in band.squares]
        mantissa, exponent = bound.man_exp()
        # A small σ needs few powers.
        kept = self.recipe.bits // max(1, -int(exponent) - mantissa.bit_length()) + 1 if mantissa else 1
        return Matrix(*(list(map(_shortened(entry, kept, bound), sigmas)) for entry in matrix))

    @cached_property
    def precision(self) -> int:
        """Bits that hold the sums in fixed point."""
        return max(self.recipe.bits, 0) + 32

    @cached_property
    def _scale(self) -> arb:
        """σ/κ²."""
        with working_precision(self.precision):
            return ball((self.upper - self.lower) ** 2) * arb((1, -2 - self.recipe.reach))

    def _matrix(
        self, values: Sequence[arb | fmpz], slopes: Sequence[arb | fmpz], error: arb
    ) -> Matrix[arb_poly]:
        """Part the sums of C and G, and turn derivatives in x into derivatives in z."""
        unit, half = arb((1, -self.recipe.bits)), ball((self.upper - self.lower) / 2)
        C, G, C_x, G_x = (
            arb_poly(list(sums[k::2])) * unit + error for sums in (values, slopes) for k in (0, 1)
        )
        return Matrix(C, G * half, C_x * (1 / half), G_x)


def _shortened(entry: arb_poly, kept: int, bound: arb) -> arb_poly:
    """Return the first `kept` terms, and in the constant one a bound of the others for |σ| ≤ bound."""
    if len(entry) <= kept:
        return entry
    rest = entry.right_shift(kept)(bound * arb(0, 1)) * bound**kept
    return entry.truncate(kept) + widen(arb(0), rest, "step-small-kappa")


@lru_cache(maxsize=4)
def _table(step: Step) -> tuple[arb_mat, arb]:
    rows, error = _series(step)
    width = max(map(len, rows))
    return arb_mat([row.coeffs() + [0] * (width - len(row)) for row in rows]), error


@lru_cache(maxsize=4)
def _series(step: Step) -> tuple[list[fmpz_poly], arb]:
    """Return the rows of `taylor_rows`, and a ball about 0 that holds the errors of C, G, C' and G'."""
    _, _, reach, bits = step.recipe
    unproved = [fmpz_poly([1])], arb(0, INFINITE)
    if not (step.lower < step.upper and bits > 0 and reach + bits >= 0):
        return unproved
    with working_precision(step.precision + position_bits(step.lower, step.upper)):
        W = scaled_potential(step.line, step.lower, step.upper, step.recipe)
        growth = polynomial_norm(W) + arb((1, reach))
        if not growth < _MAX_GROWTH:
            return unproved
        weights = fmpz_poly([_in_units(c, bits) for c in W.coeffs()])
        misfit = polynomial_norm(W - arb_poly(weights) * arb((1, -bits)))
    rows, rounding = taylor_rows(weights.coeffs(), reach, bits)
    with working_precision(ROUGH_BITS):
        kernel = (growth + misfit).sqrt().cosh()
        error = widen(arb(0), kernel * arb((rounding, -bits)), "step-rounding")
        return rows, widen(error, kernel * kernel * misfit, "step-potential")


def taylor_rows(weights: Sequence[fmpz], reach: int, bits: int) -> tuple[list[fmpz_poly], int]:
    """Solve (n + 1)(n + 2) tₙ₊₂ = 2^reach σ tₙ + Σₘ Wₘ tₙ₋ₘ in units of 2^−bits, until all later tₙ are 0.

    Row n has the coefficient of xⁿσʲ in C at place 2j, and that in G at place 2j + 1. The second result
    bounds the residual of either polynomial, in the same units.
    """
    one, zero = fmpz(1) << bits, fmpz_poly()
    lift, sizes = fmpz(1) << (bits + reach), [abs(int(weight)) for weight in weights]
    rows, heights = [fmpz_poly([one]), fmpz_poly([0, one])], [int(one)] * 2
    n, last, rounding = 0, 1, 0
    while n <= last + len(weights):
        divisor = (n + 1) * (n + 2)
        if not rows[n] and sum(map(mul, sizes, heights[n::-1])) < divisor << bits:
            row = zero
        else:
            # FLINT rounds each quotient by less than 1, and to 0 if it is less than 1 in size.
            row = sum(map(mul, rows[n::-1], weights), (rows[n] * lift).left_shift(2)) // (one * divisor)
        rows.append(row)
        heights.append(1 << row.height_bits() if row else 0)
        rounding += divisor * (n // 2 + 2)
        last = n + 2 if row else last
        n += 1
    return rows[: last + 1], rounding


def position_bits(lower: Fraction, upper: Fraction) -> int:
    """Return the bits that are lost in telling the points of a cell apart, and in multiplying V by h²."""
    width = upper - lower
    return (math.ceil(abs(upper) / width) * math.ceil(width) ** 2).bit_length()


def _in_units(value: arb, bits: int) -> fmpz:
    """Return the midpoint in units of 2^−bits, rounded towards 0."""
    mantissa, exponent = value.mid().man_exp()
    shift = int(exponent) + bits
    size = abs(mantissa) << shift if shift >= 0 else abs(mantissa) >> min(-shift, mantissa.bit_length())
    return size if mantissa > 0 else -size
