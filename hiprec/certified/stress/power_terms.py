"""The terms a_n of the expansion of g in 1/κ, as sums of powers of z (Lemma “leak at large κ”).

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

from flint import arb, ctx

from hiprec.balls.exact import ball, power, rational
from hiprec.balls.precision import round_up, working_precision
from hiprec.certified.asymptotics.terms import Jet, next_value
from hiprec.potentials.walls import Wall

# Several precisions share their coefficients if they are rounded to this.
_SHARED_BITS = 320


def terms_at(wall: Wall, z: arb, order: int) -> list[Jet]:
    """Return a₀ … a_order at z > 0, with two derivatives each."""
    q, terms, rows = wall.denominator, [], coefficients(wall, order, ctx.prec)
    exponents = sorted(set().union(*rows))
    powers = dict(zip(exponents, monomials(wall, z, exponents), strict=True))
    for n, row in enumerate(rows):
        value = first = second = arb(0)
        for e, c in row.items():
            x, part = arb(e - 2 * n * q) / q, c * powers[e]
            value, first, second = value + part, first + part * x, second + part * x * (x - 1)
        terms.append(Jet(value / z ** (2 * n), first / z ** (2 * n + 1), second / z ** (2 * n + 2)))
    return terms


def monomials(wall: Wall, z: arb, exponents: list[int]) -> list[arb]:
    """Return z^e for rising exponents e, in units of 1/wall.denominator."""
    gaps = [e - previous for previous, e in pairwise((0, *exponents))]
    factors = {gap: power(z, Fraction(gap, wall.denominator)) for gap in set(gaps)}
    return list(accumulate(map(factors.__getitem__, gaps), mul))


@lru_cache(maxsize=8)
def _known_rows(wall: Wall, bits: int) -> list[dict[int, arb]]:
    return [{0: arb(1) / 2}]


def coefficients(wall: Wall, order: int, bits: int) -> list[dict[int, arb]]:
    """Return the c of a_n = z^(−2n) Σ c[n][e] z^e for n ≤ order, with e in units of 1/wall.denominator.

    Exact zeros are left out. With X = e − 2(n + 1), the whole power of z, and pᵢ = αᵢ + 2,
    the recursion for a'_(n+1) reads

        c[n + 1][e] = c[n][e] (X + 2)(X + 1)/4 − Σᵢ cᵢ c[n][e − pᵢ] (2X − pᵢ + 2)/(2X),   for X ≠ 0.

    In `_next_row`, x = qX and step = qpᵢ.
    """
    # Where a power of z is nearly 0, the recursion divides by as little as 1/q.
    bits = round_up(bits + order * (wall.denominator.bit_length() - 1), _SHARED_BITS)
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
    if q == 1:  # A polynomial V makes no negative powers, so the values at z = 0 are enough. There V = 0.
        at_foot = [[row.get(2 * n + d, arb(0)) * max(d, 1) for d in range(3)] for n, row in enumerate(rows)]
        return next_value(
            len(rows) - 1,
            lambda i, d, j, other, times_V: arb(0) if times_V else at_foot[i][d] * at_foot[j][other],
        )

    @cache
    def derived(n: int, times: int) -> dict[int, arb]:
        """The terms of a derivative of a_n that are low enough to count."""
        if not times:
            return {e: c for e, c in rows[n].items() if e <= target}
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
