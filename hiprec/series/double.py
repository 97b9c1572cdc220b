"""The coefficients of the double series about the foot (Lemma S, docs/proofs/green.md).

A series is z^start Σ c[e][j] (κz)^(2j) z^e, where e runs over sums of the numbers α + 2 and every
c is positive. The coefficients depend on neither κ nor z, so they are kept for the next call.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, pairwise
from operator import add, mul

from flint import arb, ctx

from hiprec.balls.exact import power
from hiprec.balls.precision import round_up, working_precision
from hiprec.series.cut import Cut
from hiprec.walls import Wall

_KEPT_BYTES = 24_000_000
_BALL_BYTES = 90


class Series(Enum):
    """The series, as (start, number of solutions multiplied)."""

    C = (0, 1)
    G = (1, 1)
    EVEN_SQUARES = (0, 2)  # C² + κ²G²
    CG = (1, 2)
    GG = (2, 2)

    @property
    def start(self) -> int:
        """The leading power of z."""
        return self.value[0]

    def stretch(self, wall: Wall) -> int:
        """The factor f by which the coefficients are stored as those of (f κ²z²)^j, to spare a product."""
        return (self.value[1] * wall.denominator) ** 2


def columns(wall: Wall, series: Series, cut: Cut) -> Iterator[tuple[int, list[arb]]]:
    """Yield each e, in units of 1/wall.denominator, with its first `cut.kappa` stretched coefficients."""
    exponents = wall_exponents(wall, cut.wall)
    bits = round_up(ctx.prec, 128)
    keep = len(exponents) * cut.kappa * (bits // 8 + _BALL_BYTES) <= _KEPT_BYTES
    # In a sum of powers, a column depends on which others are there.
    table = _kept_table(wall, series, bits, cut.wall if len(wall.terms) > 1 else 0) if keep else {}
    oldest = 0
    for e in exponents:
        column = table.setdefault(e, [])
        if len(column) < cut.kappa:
            with working_precision(bits):
                _extend(wall, series, table, e, cut.kappa)
        yield e, column[: cut.kappa]
        while not keep and exponents[oldest] + wall.steps[-1] <= e:
            del table[exponents[oldest]]
            oldest += 1


@lru_cache(maxsize=64)
def wall_exponents(wall: Wall, factors: int) -> list[int]:
    """Return the sums of fewer than `factors` of `wall.steps`, in rising order."""
    found = frontier = {0}
    for _ in range(factors - 1):
        frontier = {e + step for e in frontier for step in wall.steps} - found
        found |= frontier
    return sorted(found)


def monomials(wall: Wall, z: arb, exponents: list[int]) -> list[arb]:
    """Return z^e for rising exponents e from 0, in units of 1/wall.denominator."""
    q = wall.denominator
    gaps = [e - previous for previous, e in pairwise(exponents)]
    factors = {gap: power(z, Fraction(gap, q)) for gap in set(gaps)}
    return list(accumulate(map(factors.__getitem__, gaps), mul, initial=arb(1)))


@lru_cache(maxsize=10)
def _kept_table(wall: Wall, series: Series, bits: int, factors: int) -> dict[int, list[arb]]:
    return {}


def _extend(wall: Wall, series: Series, table: dict[int, list[arb]], e: int, length: int) -> None:
    """Continue column e by the recurrence of y'' = Qy, or of Y''' = 4QY' + 2Q'Y for a product."""
    column, q, stretch = table[e], wall.denominator, series.stretch(wall)
    if e == 0 and not column:
        column.append(arb(1))
    done = len(column)
    powers = range((series.start + 2 * done) * q + e, (series.start + 2 * length) * q + e, 2 * q)

    source: list[arb] = []
    for (c, _), step in zip(wall.terms, wall.steps, strict=True):
        if e - step not in table:
            continue
        fed, top, bottom = table[e - step][done:length], stretch * c.numerator, c.denominator
        if series.value[1] == 2:
            fed = [
                t * (top * (2 * n - step - 2 * q)) / (bottom * (2 * n - 4 * q))
                for t, n in zip(fed, powers, strict=True)
            ]
        elif top != bottom:
            factor = arb(top) / bottom
            fed = [t * factor for t in fed]
        source = list(map(add, source, fed)) if source else fed

    term = column[-1] if column else arb(0)
    for fed_term, n in zip(source or [arb(0)] * len(powers), powers, strict=True):
        term = (term + fed_term) / (n * (n - q))
        column.append(term)
