"""The expansion of g for large κ, whose a_n are sums of powers of z (Lemma “leak at large κ”).

>>> from hiprec.potentials.walls import PowerWall
>>> [jet.value for jet in terms_at(PowerWall(2), arb(1), 2)]  # 1/2, −V/4 and (3V² − V'')/16
[0.500000000000000, -0.250000000000000, 0.0625000000000000]
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, ctx

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball, power, rational
from hiprec.balls.precision import ROUGH_BITS, round_up, working_precision
from hiprec.certified.asymptotics.expansion import DECAY, edge_bound
from hiprec.certified.asymptotics.terms import Jet, next_value
from hiprec.certified.stress import plan
from hiprec.potentials.walls import Wall

# Tables of several orders share their coefficients if the precision is rounded to this.
_SHARED_BITS = 320


class _Table(NamedTuple):
    """a_n = z^(−2n) Σ c[n][e] z^e for n ≤ N + 1, with one column for each of the `exponents`."""

    exponents: list[int]
    # The c themselves, then c·x and c·x(x − 1), where x = e − 2n is the whole power of z.
    jets: arb_mat
    # |c|(1 + |x|)², which bounds all three; for n = N + 1, where only the slope counts, |c x|.
    majorant: arb_mat


def terms_at(wall: Wall, z: arb, order: int) -> list[Jet]:
    """Return a₀ … a_order at z > 0, with two derivatives each."""
    table = _table(wall, order, round_up(ctx.prec, 64))
    sums = (table.jets * arb_mat(len(table.exponents), 1, _monomials(wall, z, table.exponents))).entries()
    terms, scale, inverse = [], arb(1), 1 / z
    for n in range(order + 1):
        once = scale * inverse
        twice = once * inverse
        terms.append(Jet(sums[3 * n] * scale, sums[3 * n + 1] * once, sums[3 * n + 2] * twice))
        scale = twice
    return terms


def leak(wall: Wall, z: arb, order: int, kappa: arb, nats: float) -> arb:
    """Return `Expansion.leak` for κ ≥ kappa. The window about z reaches out to a weight of about e^−nats."""
    table = _table(wall, order, round_up(ctx.prec, 64))
    with working_precision(ROUGH_BITS):
        rate = 2 * kappa
        left, right = plan.leak_window(wall, z, order, kappa, nats)
        stops = [z, *right]
        if not (
            kappa > 0
            and all(near < far for near, far in pairwise((arb(0), left, *stops)))
            and ball(wall.steepest) <= kappa * stops[-1]
        ):
            return INFINITE
        points = (left, *stops)
        majorants = (
            arb_mat([_monomials(wall, t, table.exponents) for t in points]) * table.majorant
        ).tolist()
        # R̄ of Lemma “leak at large κ”, at each of the points.
        at_left, *at_stops = (
            4 * row[order + 1] * kappa / (t * (t * kappa) ** (2 * order + 2))
            for t, row in zip(points, majorants, strict=True)
        )
        # On each piece, the weighted residual lies below a convex function, which its ends bound.
        total = widen(
            arb(0), (z - left) * (at_stops[0] + at_left * (rate * (left - z)).exp()), "large-kappa-left"
        )
        for (near, at_near), (far, at_far) in pairwise(zip(stops, at_stops, strict=True)):
            largest = (at_near + at_far * (near / far) ** (rate * near)) * (rate * (z - near)).exp()
            total = widen(total, (far - near) * largest, "large-kappa-right")
        for t, row in ((left, majorants[0]), (stops[-1], majorants[-1])):
            decay, V = rate * abs(t - z), wall.potential(t)
            if not decay >= DECAY:
                return INFINITE
            varying = arb_poly(row[1 : order + 1])(1 / (t * kappa) ** 2) / (t * t * kappa**3)
            sums = Jet(1 / rate + varying, varying / t, varying / (t * t))
            total = widen(total, edge_bound(sums, kappa, V, V) * (-decay).exp(), "large-kappa-edge")
        return magnitude(total)


def _monomials(wall: Wall, z: arb, exponents: list[int]) -> list[arb]:
    """Return z^e for rising exponents e from 0, in units of 1/wall.denominator."""
    q = wall.denominator
    gaps = [e - previous for previous, e in pairwise(exponents)]
    factors = {gap: power(z, Fraction(gap, q)) for gap in set(gaps)}
    return list(accumulate(map(factors.__getitem__, gaps), mul, initial=arb(1)))


@lru_cache(maxsize=32)
def _table(wall: Wall, order: int, bits: int) -> _Table:
    q = wall.denominator
    # Where a power of z is nearly 0, the recursion divides by as little as 1/q.
    rows = _coefficients(wall, order + 1, round_up(bits + order * (q.bit_length() - 1), _SHARED_BITS))
    exponents = sorted(set().union(*rows))
    column = {e: index for index, e in enumerate(exponents)}
    jets, majorant = arb_mat(3 * (order + 1), len(exponents)), arb_mat(len(exponents), order + 2)
    with working_precision(bits):
        for n, row in enumerate(rows):
            for e, c in row.items():
                x = arb(e - 2 * n * q) / q
                majorant[column[e], n] = magnitude(c * (1 + abs(x)) ** 2 if n <= order else c * x)
                if n <= order:
                    for d, entry in enumerate((+c, c * x, c * x * (x - 1))):
                        jets[3 * n + d, column[e]] = entry
    return _Table(exponents, jets, majorant)


@lru_cache(maxsize=8)
def _known_rows(wall: Wall, bits: int) -> list[dict[int, arb]]:
    return [{0: arb(1) / 2}]


def _coefficients(wall: Wall, order: int, bits: int) -> list[dict[int, arb]]:
    """Return c[n][e] for n ≤ order, with e in units of 1/wall.denominator. Exact zeros are left out.

    With X = e − 2(n + 1), the whole power of z, and pᵢ = αᵢ + 2, the recursion for a'_(n+1) reads

        c[n + 1][e] = c[n][e] (X + 2)(X + 1)/4 − Σᵢ cᵢ c[n][e − pᵢ] (2X − pᵢ + 2)/(2X),   for X ≠ 0.

    In `_next_row`, x = qX and step = qpᵢ.
    """
    rows = _known_rows(wall, bits)
    with working_precision(bits):
        while len(rows) <= order:
            rows.append(_next_row(wall, rows))
    return rows[: order + 1]


def _next_row(wall: Wall, rows: list[dict[int, arb]]) -> dict[int, arb]:
    q, last, row = wall.denominator, rows[-1], {}
    couplings = [(step, ball(c)) for (c, _), step in zip(wall.terms, wall.steps, strict=True)]
    # No term feeds that in z⁰, so it can be there even where its neighbours have cancelled.
    constant = 2 * len(rows) * q
    if constant % math.gcd(*wall.steps) == 0:
        row[constant] = _constant_term(wall, rows)
    for e in sorted({*last, *(e + step for e in last for step in wall.steps)} - {constant}):
        x = e - constant
        total = last[e] * ((x + 2 * q) * (x + q)) / (4 * q * q) if e in last else arb(0)
        for step, c in couplings:
            if e - step in last:
                total -= last[e - step] * c * (2 * x - step + 2 * q) / (2 * x)
        row[e] = total
    return {e: c for e, c in row.items() if not c.is_zero()}


def _constant_term(wall: Wall, rows: list[dict[int, arb]]) -> arb:
    """Return the coefficient of z⁰ in the next a_n, which the recursion for its derivative leaves open."""
    q, target = wall.denominator, 2 * len(rows) * wall.denominator

    @cache
    def derived(n: int, times: int) -> dict[int, arb]:
        """The terms of a derivative of a_n that are low enough to count."""
        if not times:
            # A polynomial V makes no negative powers, so only z⁰, z¹ and z² of a_n can reach z⁰.
            highest = 2 * n + 2 if q == 1 else target
            return {e: c for e, c in rows[n].items() if e <= highest}
        return {e: c * (e - (2 * n + times - 1) * q) / q for e, c in derived(n, times - 1).items()}

    def matched(first: dict[int, arb], second: dict[int, arb], total: int) -> arb:
        return sum((c * second[total - e] for e, c in first.items() if total - e in second), arb(0))

    def product(i: int, d: int, j: int, d_other: int, times_V: bool) -> arb:
        first, second = derived(i, d), derived(j, d_other)
        if not times_V:
            return matched(first, second, target)
        parts = zip(wall.steps, wall.terms, strict=True)
        return sum((matched(first, second, target - step) * rational(c) for step, (c, _) in parts), arb(0))

    return next_value(len(rows) - 1, product)
