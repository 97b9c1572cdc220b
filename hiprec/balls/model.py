"""Functions on −1 ≤ x ≤ 1, enclosed by polynomials with ball coefficients (docs/proofs/endpoints.md)."""

from __future__ import annotations

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from flint import arb, arb_mat, arb_poly, arb_series, ctx, fmpq, fmpz_poly

from hiprec.balls.bounds import INFINITE, magnitude, polynomial_norm, rough_log, widen
from hiprec.balls.precision import working_precision

_MAX_SPLITS = 100
# `Model.maximum` stops within these nats of a value that the function takes.
_SLACK = 0.02


@dataclass(frozen=True)
class Model:
    """Says that f(x) lies in the ball poly(x) for each x. Arithmetic keeps `length` coefficients.

    What it leaves out is bounded by Lemma “model arithmetic”.

    >>> x = Model(arb_poly([0, 1]), 20)
    >>> print(((x / 4).exp() / (3 + x)).bound().str(3, radius=False))
    0.389
    """

    poly: arb_poly
    length: int

    @classmethod
    def through(cls, values: Sequence[arb], bound: arb, radius: arb) -> Model:
        """Interpolate at `chebyshev_nodes` an analytic f with |f| ≤ bound on |x| ≤ radius.

        Lemma “model through nodes”: the error is 4Mρ^(1−n)/(ρ − 1) + 2 Σ r_k, with ρ = R + √(R² − 1).
        """
        count = len(values)
        coefficients = _interpolation(count, ctx.prec) * arb_mat(count, 1, [value.mid() for value in values])
        noise = widen(arb(0), 2 * sum((value.rad() for value in values), arb(0)), "model-samples")
        rho = radius + (radius * radius - 1).sqrt()
        rest = 4 * bound * rho ** (1 - count) / (rho - 1) if radius > 1 else INFINITE
        error = widen(noise, rest, "model-interpolation")
        return cls(arb_poly(coefficients.entries()) + error, count)

    def bound(self) -> arb:
        """Return an upper bound of |f|."""
        return magnitude(polynomial_norm(self.poly))

    def maximum(self) -> arb:
        """Return a sharp upper bound of |f|, by halving the cell where the bound is worst."""
        cells, seen = [(-rough_log(self.bound()), 0, self)], -math.inf
        for split in range(1, _MAX_SPLITS):
            seen = max(seen, rough_log(cells[0][2].poly[0]))
            if -cells[0][0] <= seen + _SLACK:
                break
            worst = heapq.heappop(cells)[2]
            for end in (-1, 1):
                half = worst.between(arb(0), arb(end))
                heapq.heappush(cells, (-rough_log(half.bound()), end * split, half))
        return max(cell.bound() for *_, cell in cells)

    def between(self, lower: arb, upper: arb) -> Model:
        """Return the model of the part from `lower` to `upper`, stretched to the whole interval."""
        return Model(self.poly(arb_poly([(upper + lower) / 2, (upper - lower) / 2])), self.length)

    def __neg__(self) -> Model:
        return Model(-self.poly, self.length)

    def __add__(self, other: Model | arb | int) -> Model:
        return Model(self.poly + _poly(other), self.length)

    def __sub__(self, other: Model | arb | int) -> Model:
        return Model(self.poly - _poly(other), self.length)

    def __mul__(self, other: Model | arb | int) -> Model:
        product = self.poly * _poly(other)
        dropped = widen(arb(0), polynomial_norm(product.right_shift(self.length)), "model-product")
        return Model(product.truncate(self.length) + dropped, self.length)

    def __truediv__(self, other: Model | arb | int) -> Model:
        return self * (1 / (other if isinstance(other, Model) else arb(other)))

    def __rtruediv__(self, other: arb | int) -> Model:
        with working_precision(ctx.prec):
            middle = jet(midpoints(self.poly).coeffs(), self.length)
            guess = midpoints(middle.inv()) if self.poly[0] != 0 else arb_poly([])
        miss = polynomial_norm(1 - self.poly * guess)
        error = polynomial_norm(guess) * miss / (1 - miss) if miss < 1 else INFINITE
        return Model(guess + widen(arb(0), error, "model-inverse"), self.length) * other

    __radd__ = __add__
    __rmul__ = __mul__

    def exp(self) -> Model:
        """Return the model of e^f."""
        varying = self.poly.right_shift(1).left_shift(1)
        with working_precision(ctx.prec):
            kept = polynomial(jet(varying.coeffs(), self.length).exp(), self.length)
            majorant = [magnitude(c) for c in varying.coeffs()]
            error = sum(majorant, arb(0)).exp() - polynomial(jet(majorant, self.length).exp(), self.length)(1)
        return Model(kept + widen(arb(0), error, "model-exp"), self.length) * self.poly[0].exp()


def jet(coefficients: Sequence[arb], length: int) -> arb_series:
    """Return a power series that keeps `length` terms in arithmetic. Call it inside `working_precision`."""
    ctx.cap = max(ctx.cap, length)
    return arb_series(list(coefficients), prec=length)


def polynomial(series: arb_series, length: int) -> arb_poly:
    """Return the first `length` terms of a series, or NaN if it was cut before them."""
    known = series.coeffs()[:length]
    return arb_poly(known if series.prec >= length else [arb.nan()] * length)


def midpoints(series: arb_poly | arb_series) -> arb_poly:
    """Return the polynomial of the coefficients' midpoints: an exact guess, which encloses nothing."""
    return arb_poly([c.mid() for c in series.coeffs()])


def chebyshev_nodes(count: int) -> list[arb]:
    """Return the zeros of the Chebyshev polynomial of this degree."""
    return [arb.cos_pi_fmpq(fmpq(2 * k + 1, 2 * count)) for k in range(count)]


def _poly(value: Model | arb | int) -> arb_poly:
    return value.poly if isinstance(value, Model) else arb_poly([value])


@lru_cache(maxsize=32)
def _interpolation(count: int, bits: int) -> arb_mat:
    """The matrix from values at the nodes to the coefficients of the powers of x."""
    with working_precision(bits):
        degrees = range(count)
        cosines = [arb.cos_pi_fmpq(fmpq(j, 2 * count)) / count for j in range(4 * count)]
        to_chebyshev = arb_mat(
            [[cosines[n * (2 * k + 1) % (4 * count)] * (2 if n else 1) for k in degrees] for n in degrees]
        )
        chebyshev = [fmpz_poly.chebyshev_t(n) for n in degrees]
        return arb_mat([[T[power] for T in chebyshev] for power in degrees]) * to_chebyshev
