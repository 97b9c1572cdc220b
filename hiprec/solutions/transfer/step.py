"""The solutions on one cell, built once for every κ and every z in it (Lemma “transfer polynomials”).

With z = c + hx and σ = h²κ²/2^reach, the equation is y'' = (2^reach σ + W(x)) y. The solutions C and G start
at x = 0 from (1, 0) and (0, 1). Each is a polynomial in x and σ, and one error that holds for |x|, |σ| ≤ 1.
"""

from __future__ import annotations

import math
import threading
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import mul
from typing import Generic, NamedTuple, TypeVar

from cachetools import LRUCache, cached
from flint import arb, arb_mat, arb_poly, ctx, fmpz, fmpz_poly

from hiprec.balls.bounds import INFINITE, magnitude, polynomial_norm, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, round_up, working_precision
from hiprec.potentials.line import Line
from hiprec.solutions.transfer.cell import Recipe, scaled_potential
from hiprec.solutions.transfer.packed import Rows, taylor_rows

T = TypeVar("T")

# Past this bound of |h²Q|, a series would be too long to be meant.
_MAX_GROWTH = 2**20
_KEPT_BYTES = 2**26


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
    """One cell of a potential.

    Its matrices have a row for each of a, b, c and d, of coefficients in κ². `values` evaluates them.
    """

    line: Line
    lower: Fraction
    upper: Fraction
    recipe: Recipe

    @cached_property
    def across(self) -> arb_mat:
        """The matrix from the lower end to the upper."""
        with working_precision(self.precision):
            back, on = self._polynomials(self.lower), self._polynomials(self.upper)
            return self._coefficients(
                Matrix(
                    on.a * back.d - on.b * back.c,
                    on.b * back.a - on.a * back.b,
                    on.c * back.d - on.d * back.c,
                    on.d * back.a - on.c * back.b,
                )
            )

    def to_point(self, z: Fraction) -> arb_mat:
        """Return the matrix from the centre to a z in the cell."""
        with working_precision(self.precision):
            return self._coefficients(self._polynomials(z))

    def values(self, matrix: arb_mat, band: Band) -> Matrix[list[arb]]:
        """Evaluate one of this step's matrices at each κ² of the band."""
        count = len(band.squares)
        if not band.largest * self._scale <= 1:
            return Matrix(*[[arb(0, INFINITE)] * count] * 4)
        entries = (matrix * _powers(band, matrix.ncols(), round_up(ctx.prec, 128))).entries()
        return Matrix(*(entries[at : at + count] for at in range(0, 4 * count, count)))

    @cached_property
    def precision(self) -> int:
        """Bits that hold the sums in fixed point."""
        return max(self.recipe.bits, 0) + 32

    @cached_property
    def _scale(self) -> arb:
        """σ/κ²."""
        with working_precision(self.precision):
            return ball((self.upper - self.lower) ** 2) * arb((1, -2 - self.recipe.reach))

    def _polynomials(self, z: Fraction) -> Matrix[arb_poly]:
        """Return the matrix from the centre to z as polynomials in σ, with derivatives in z."""
        series = _series(self) if self.lower <= z <= self.upper else None
        if series is None:
            return Matrix(*[arb_poly([arb(0, INFINITE)])] * 4)
        rows, error = series
        sums = rows.at((2 * z - self.lower - self.upper) / (self.upper - self.lower))
        unit, half = arb((1, -self.recipe.bits - sums.shift)), ball((self.upper - self.lower) / 2)
        error = widen(error, sums.error * unit, "step-powers")
        C, G, C_x, G_x = (arb_poly(part[k::2]) * unit + error for part in sums[:2] for k in (0, 1))
        return Matrix(C, G * half, C_x * (1 / half), G_x)

    def _coefficients(self, matrix: Matrix[arb_poly]) -> arb_mat:
        """Turn polynomials in σ into rows of coefficients in κ², of one of a few lengths."""
        length, sigma = round_up(max(1, *map(_telling_length, matrix)), 8), arb_poly([0, self._scale])
        rows = [_shortened(entry, length)(sigma).coeffs() for entry in matrix]
        return arb_mat([row + [0] * (length - len(row)) for row in rows])


def _telling_length(entry: arb_poly) -> int:
    """Guess how many coefficients stand above the error. Any answer is safe."""
    error = entry[0].rad() / 4
    return bisect_left(range(len(entry)), True, lo=1, key=lambda j: abs(entry[j]) < error)


def _shortened(entry: arb_poly, length: int) -> arb_poly:
    """Return the first terms, and in the constant one a bound of the others for |σ| ≤ 1."""
    return entry.truncate(length) + widen(arb(0), entry.right_shift(length)(arb(0, 1)), "step-high-powers")


@lru_cache(maxsize=128)
def _powers(band: Band, length: int, bits: int) -> arb_mat:
    """Return the first powers of the band's κ², a row for each exponent."""
    with working_precision(bits):
        rows = [[arb(1)] * len(band.squares)]
        while len(rows) < length:
            rows.append(list(map(mul, rows[-1], band.squares)))
        return arb_mat(rows)


def _size(series: tuple[Rows, arb] | None) -> int:
    return 1 + sum(row.bit_length() for row in series[0].rows) // 8 if series else 1


# A step that was crossed on the way to one z is soon the cell of another, and needs its rows again.
@cached(LRUCache(_KEPT_BYTES, _size), lock=threading.Lock())
def _series(step: Step) -> tuple[Rows, arb] | None:
    """Return the rows of the step, and a ball about 0 that holds the errors of C, G, C' and G'."""
    _, _, reach, bits = step.recipe
    if not (step.lower < step.upper and bits > 0 and reach + bits >= 0):
        return None
    with working_precision(step.precision + position_bits(step.lower, step.upper)):
        W = scaled_potential(step.line, step.lower, step.upper, step.recipe)
        growth = polynomial_norm(W) + arb((1, reach))
        if not growth < _MAX_GROWTH:
            return None
        weights = fmpz_poly([_in_units(c, bits) for c in W.coeffs()])
        misfit = polynomial_norm(W - arb_poly(weights) * arb((1, -bits)))
    rows = taylor_rows(weights.coeffs(), reach, bits)
    with working_precision(ROUGH_BITS):
        kernel = (growth + misfit).sqrt().cosh()
        error = widen(arb(0), kernel * arb((rows.residual, -bits)), "step-rounding")
        return rows, widen(error, kernel * misfit, "step-potential")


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
