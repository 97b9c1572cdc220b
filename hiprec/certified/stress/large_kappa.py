"""The integrals past Λ, from the expansion of g in 1/κ (Lemma “leak at large κ”).

Its terms are sums of powers of z. So it is integrated once for all z, and bounded once for a cell of z.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, ctx, fmpq

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.certified.asymptotics.expansion import DECAY, Expansion, edge_bound
from hiprec.certified.asymptotics.finite_part import Integrals, from_sums, remainders, tail_powers
from hiprec.certified.asymptotics.terms import Jet
from hiprec.certified.stress import plan
from hiprec.certified.stress.power_terms import coefficients, monomials
from hiprec.potentials.walls import Wall


class _PowerSums(NamedTuple):
    """Some sums of the same powers of z: a row of `factors` for each sum, and a column for each power."""

    wall: Wall
    exponents: list[int]
    factors: arb_mat

    def at(self, z: arb) -> list[arb]:
        powers = monomials(self.wall, z, self.exponents)
        return (self.factors * arb_mat(len(powers), 1, powers)).entries()


def integrals(wall: Wall, z: Fraction, mu: Fraction, tail: plan.Tail) -> Integrals:
    """Enclose the integrals past the cut-off, at a z in the tail's cell."""
    if not tail.lower <= z <= tail.upper:
        raise ValueError(f"the bound holds from {tail.lower} to {tail.upper}, not at {z}")
    with working_precision(tail.bits):
        x = ball(z)
        phi2, curvature, shifted = _integrated(wall, tail.cutoff, tail.order, mu, tail.bits).at(x)
        return from_sums(phi2, curvature / (x * x), wall.potential(x) * phi2 + shifted, errors(wall, tail))


@lru_cache(maxsize=32)
def _integrated(wall: Wall, cutoff: Fraction, order: int, mu: Fraction, bits: int) -> _PowerSums:
    """Return the finite parts of ∫κ²ĝ, z² ∫κ²ĝ'' and ∫κ² (κ²ĝ − κ/2)."""
    q, weights = wall.denominator, tail_powers(ball(cutoff), ball(mu), order + 1)
    phi2: dict[int, arb] = defaultdict(arb)
    shifted: dict[int, arb] = defaultdict(arb)
    for n, row in enumerate(coefficients(wall, order, bits)):
        lower, own = weights[n : n + 2]
        for e, c in row.items():
            phi2[e - 2 * n * q] += c * own
            shifted[e - 2 * n * q] += c * lower
    exponents = sorted(phi2)
    columns = [[phi2[x], phi2[x] * fmpq(x * (x - q), q * q), shifted[x]] for x in exponents]
    return _PowerSums(wall, exponents, arb_mat(columns).transpose())


@lru_cache(maxsize=256)
def errors(wall: Wall, tail: plan.Tail) -> Integrals:
    """Bound what the expansion leaves out of the integrals, at every z in the tail's cell."""
    with working_precision(tail.bits):
        expansion = majorant(wall, tail.lower, tail.upper, tail.order, ball(tail.cutoff), tail.nats)
        return remainders(expansion, expansion.defect())


def majorant(wall: Wall, lower: Fraction, upper: Fraction, order: int, kappa: arb, nats: float) -> Expansion:
    """Bound W, the terms and the leak for lower ≤ z ≤ upper and κ ≥ kappa, all in absolute value.

    The window about the cell reaches out to a weight of about e^−nats.
    """
    sizes = _Sizes.of(wall, order, ctx.prec)
    with working_precision(ROUGH_BITS):
        ends = [sizes.jets(ball(z)) for z in {lower, upper}]
        terms = [Jet(*map(arb.max, low, high)) for low, high in zip(ends[0], ends[-1], strict=True)]
        leak = _leak(wall, sizes, ball(lower), ball(upper), kappa, nats) if lower <= upper else INFINITE
        return Expansion(kappa, wall.potential(ball(upper)), terms, leak)


class _Sizes(NamedTuple):
    """The terms with their coefficients in absolute value, as sums of t^e without the factor t^(−2n).

    With x = e − 2n, the whole power of t, `even` has the rows |c| and |c| (x² + |x|) for each n ≤ order.
    `last` has the row |c x| for the next n.
    """

    order: int
    even: _PowerSums
    last: _PowerSums

    @staticmethod
    @lru_cache(maxsize=32)
    def of(wall: Wall, order: int, bits: int) -> _Sizes:
        q, (*rows, last) = wall.denominator, coefficients(wall, order + 1, bits)
        exponents = sorted(set().union(*rows, last))
        column, even = {e: index for index, e in enumerate(exponents)}, arb_mat(2 * len(rows), len(exponents))
        with working_precision(ROUGH_BITS):
            for n, row in enumerate(rows):
                for e, c in row.items():
                    size, x = abs(c), abs(e - 2 * n * q)
                    even[2 * n, column[e]], even[2 * n + 1, column[e]] = size, size * (x * (x + q)) / (q * q)
            slopes = [[abs(last.get(e, arb(0)) * (e - 2 * len(rows) * q)) / q for e in exponents]]
        return _Sizes(order, _PowerSums(wall, exponents, even), _PowerSums(wall, exponents, arb_mat(slopes)))

    def jets(self, t: arb) -> list[Jet]:
        """Bound |a_n|, |a_n'| and |a_n''| at t. The second follows from the others, by Cauchy–Schwarz."""
        sums, found, scale, inverse = iter(self.even.at(t)), [], arb(1), 1 / (t * t)
        for size, curvature in zip(sums, sums, strict=True):
            value, second = size * scale, curvature * scale * inverse
            found.append(Jet(value, (value * second).abs_upper().sqrt(), second))
            scale *= inverse
        return found

    def summed(self, t: arb, kappa: arb) -> Jet:
        """Bound |ĝ|, |ĝ'| and |ĝ''| at t, in the same way."""
        sums, x = self.even.at(t), 1 / (t * kappa) ** 2
        varying, second = arb_poly(sums[2::2])(x) * x / kappa, arb_poly(sums[1::2])(x) / (t * t * kappa)
        return Jet(1 / (2 * kappa) + varying, (varying * second).abs_upper().sqrt(), second)

    def residual(self, t: arb, kappa: arb) -> arb:
        """Return R̄ of Lemma “leak at large κ”."""
        return 4 * self.last.at(t)[0] * kappa / (t * (t * kappa) ** (2 * self.order + 2))


def _leak(wall: Wall, sizes: _Sizes, lower: arb, upper: arb, kappa: arb, nats: float) -> arb:
    rate, (left, right) = 2 * kappa, plan.leak_window(wall, lower, upper, sizes.order, kappa, nats)
    stops = [upper, *right]
    if not (
        kappa > 0
        and 0 < left < lower
        and all(near < far for near, far in pairwise(stops))
        and ball(wall.steepest) <= kappa * stops[-1]
    ):
        return INFINITE
    at_left, at_lower, *at_stops = (sizes.residual(t, kappa) for t in (left, lower, *stops))
    total = widen(arb(0), at_lower.max(at_stops[0]) * (upper - lower).min(1 / rate), "large-kappa-cell")
    # On each piece, the weighted residual lies below a convex function, which its ends bound.
    total = widen(
        total, (lower - left) * (at_lower + at_left * (rate * (left - lower)).exp()), "large-kappa-left"
    )
    for (near, at_near), (far, at_far) in pairwise(zip(stops, at_stops, strict=True)):
        largest = (at_near + at_far * (near / far) ** (rate * near)) * (rate * (upper - near)).exp()
        total = widen(total, (far - near) * largest, "large-kappa-right")
    for t, z in ((left, lower), (stops[-1], upper)):
        decay, V = rate * abs(t - z), wall.potential(t)
        if not decay >= DECAY:
            return INFINITE
        total = widen(
            total, edge_bound(sizes.summed(t, kappa), kappa, V, V) * (-decay).exp(), "large-kappa-edge"
        )
    return magnitude(total)
