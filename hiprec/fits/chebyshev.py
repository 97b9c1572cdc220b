"""Chebyshev series in one or two inputs, each with a proved distance to the truth (docs/proofs/fits.md)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import chebyshev_nodes
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.fits.dyadic import fraction
from hiprec.fits.piecewise import Span

Box: TypeAlias = tuple[Span, ...]
Rows: TypeAlias = Sequence[Sequence[arb]]

SAME = (Fraction(1), Fraction(0))


class Smoothness(NamedTuple):
    """Says that a function on a span lies within `rest` of one that is analytic in an ellipse.

    The ellipse has its foci at the ends of the span, and is `stretch` times as long. There, the analytic
    function stays within `size` of a constant.
    """

    stretch: Fraction
    size: arb
    rest: arb = arb(0)

    @property
    def rho(self) -> arb:
        """The sum of the semi-axes, in units of half the span."""
        return ball(self.stretch) + ball(self.stretch**2 - 1).sqrt()

    def error(self, count: int, node_bits: int) -> arb:
        """Lemma “interpolation with a rest”: the error with `nodes(count, node_bits)`."""
        if self.stretch <= 1:
            return INFINITE
        rho = self.rho
        tail = 2 * self.size * rho ** (1 - count) / (rho - 1)
        total = widen(widen(arb(0), tail, "fit-truncation"), self.rest, "fit-rest")
        total = widen(total, (self.size + tail) * count**2 * arb(2) ** -node_bits, "fit-nodes")
        return magnitude(total * (1 + lebesgue(count)))

    def slope_error(self, count: int, error: arb) -> arb:
        """Lemma “slope of the error”: on [−1, 1], for an interpolant whose whole error is at most `error`."""
        if not self.rest.is_zero():
            return INFINITE
        return magnitude(widen(arb(0), error * (count + 1 + 2 / (self.rho - 1)) ** 2, "fit-slope"))


def lebesgue(count: int) -> arb:
    """Bound the factor by which interpolation at `count` Chebyshev nodes can magnify its data."""
    return 1 + 2 * arb(count).log() / arb.pi()


@lru_cache(maxsize=64)
def nodes(count: int, bits: int) -> tuple[Fraction, ...]:
    """Return fractions in (−1, 1) within 2^−bits of the zeros of T_count, if 2^bits > count²."""
    with working_precision(bits + 32):
        scaled = [(x * 2**bits + 0.5).mid().floor() for x in chebyshev_nodes(count)]
    return tuple(fraction(x) / 2**bits for x in scaled)


@dataclass(frozen=True)
class Series:
    """Says that |truth − Σ rows[i][j] T_i(x) T_j(y)| ≤ error on a box, for some numbers in the balls `rows`.

    x and y run over [−1, 1] as the inputs cross the box. One input has one row, and the variable y.
    """

    box: Box
    rows: Rows
    error: arb
    bits: int

    @classmethod
    def through(cls, box: Box, values: Rows, errors: Sequence[arb], bits: int) -> Series:
        """Lemma “interpolation in two inputs”. `errors` has that of `Smoothness.error` for each input."""
        height, width = len(values), len(values[0])
        with working_precision(bits):
            middles = arb_mat([[value.mid() for value in row] for row in values])
            rows = (_transform(height, bits) * middles * _transform(width, bits).transpose()).tolist()
        with working_precision(ROUGH_BITS):
            noise = max(magnitude(value - value.mid()) for row in values for value in row)
            error = widen(errors[-1], lebesgue(width) * noise, "fit-samples")
            if len(box) == 2:
                error = widen(errors[0], lebesgue(height) * error, "fit-second-input")
            return cls(box, rows, magnitude(error), bits)

    @cached_property
    def sizes(self) -> list[list[arb]]:
        """Upper bounds of the coefficients."""
        with working_precision(ROUGH_BITS):
            return [[c.abs_upper() for c in row] for row in self.rows]

    @cached_property
    def variation(self) -> arb:
        """A bound on how far the polynomial strays from its constant term."""
        with working_precision(ROUGH_BITS):
            return magnitude(sum(self.sizes[0][1:], arb(0)) + sum(sum(row) for row in self.sizes[1:]))

    @property
    def values(self) -> arb:
        """A ball that holds the truth on all of the box."""
        with working_precision(ROUGH_BITS):
            return widen(self.rows[0][0], self.variation + self.error, "fit-variation")

    def part(self, box: Box) -> Series:
        """Return the series on a part of the box."""
        with working_precision(self.bits):
            frames = [
                frame(part, whole.middle, whole.radius) for part, whole in zip(box, self.box, strict=True)
            ]
            return Series(box, substituted(self.rows, frames, True, True), self.error, self.bits)

    def shortened(self, allowance: arb) -> Series:
        """Drop the last rows and columns, as long as they add no more than `allowance` to the error."""
        with working_precision(ROUGH_BITS):
            height, width, dropped = len(self.rows), len(self.rows[0]), arb(0)
            while height > 1 and (more := dropped + sum(self.sizes[height - 1])) <= allowance / 2:
                height, dropped = height - 1, more
            while (
                width > 1 and (more := dropped + sum(r[width - 1] for r in self.sizes[:height])) <= allowance
            ):
                width, dropped = width - 1, more
            if (height, width) == (len(self.rows), len(self.rows[0])):
                return self
            error = magnitude(widen(self.error, dropped, "fit-shortening"))
        return Series(self.box, [row[:width] for row in self.rows[:height]], error, self.bits)


def frame(span: Span, centre: Fraction, scale: Fraction) -> tuple[Fraction, Fraction]:
    """Return (a, b) such that (input − centre)/scale = ax + b, where x runs over [−1, 1] on the span."""
    return span.radius / scale, (span.middle - centre) / scale


def substituted(
    rows: Rows, frames: Sequence[tuple[Fraction, Fraction]], from_chebyshev: bool, to_chebyshev: bool
) -> list[list[arb]]:
    """Put ax + b for the variable of each input, and change between Chebyshev polynomials and powers."""
    matrix = arb_mat(rows)
    changes = [None if f == SAME and from_chebyshev == to_chebyshev else f for f in frames]
    if len(frames) == 2 and changes[0] is not None:
        change = _substitution(len(rows), *changes[0], from_chebyshev, to_chebyshev, ctx.prec)
        matrix = change.transpose() * matrix
    if changes[-1] is not None:
        matrix = matrix * _substitution(len(rows[0]), *changes[-1], from_chebyshev, to_chebyshev, ctx.prec)
    return matrix.tolist()


@lru_cache(maxsize=256)
def _substitution(
    count: int, a: Fraction, b: Fraction, from_chebyshev: bool, to_chebyshev: bool, bits: int
) -> arb_mat:
    """Row n holds the coefficients of the n-th polynomial of the old basis."""
    with working_precision(bits + 3 * count):
        x = arb_poly([ball(b), ball(a)])
        basis = [arb_poly([1]), x]
        while len(basis) < count:
            basis.append(2 * x * basis[-1] - basis[-2] if from_chebyshev else x * basis[-1])
        zero = arb(0)
        powers = arb_mat([p.coeffs() + [zero] * (count - p.length()) for p in basis[:count]])
        return powers * _powers_in_chebyshev(count) if to_chebyshev else powers


@lru_cache(maxsize=64)
def _powers_in_chebyshev(count: int) -> arb_mat:
    """x^n = 2^−n Σ_k C(n, k) T_|n−2k|(x)."""
    matrix = arb_mat(count, count)
    with working_precision(count + 2):
        for n in range(count):
            for k in range(n // 2 + 1):
                matrix[n, n - 2 * k] = arb((math.comb(n, k), (2 * k < n) - n))
    return matrix


@lru_cache(maxsize=32)
def _transform(count: int, bits: int) -> arb_mat:
    """The matrix from the values at the zeros of T_count to the Chebyshev coefficients."""
    with working_precision(bits):
        cosines = [2 * arb.cos_pi_fmpq(fmpq(j, 2 * count)) / count for j in range(4 * count)]
        later = [[cosines[n * (2 * k + 1) % (4 * count)] for k in range(count)] for n in range(1, count)]
        return arb_mat([[arb(1) / count] * count, *later])
