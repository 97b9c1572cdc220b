"""The coefficients of the double series about the foot (Lemma “series about the foot”).

A series is z^start Σ c[e][j] (κz)^(2j) z^e, where e runs over sums of the numbers α + 2 and every
c is positive. The coefficients depend on neither κ nor z, so they are kept for the next call.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, count, islice, pairwise, repeat
from operator import add, mul, truediv
from typing import NamedTuple

from flint import arb, arb_mat, ctx

from hiprec.balls.exact import power
from hiprec.balls.precision import round_up, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.truncation import BAND, Cut

TILE = BAND
# A larger table is not kept for the next call. Five such tables stay under 500 MB.
_KEPT_BYTES = 80_000_000
# What a ball takes in a Python list, besides its digits.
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

    @property
    def factors(self) -> int:
        """How many solutions are multiplied."""
        return self.value[1]

    def stretch(self, wall: Wall) -> int:
        """The factor f by which the coefficients are stored as those of (f κ²z²)^j, to spare a product."""
        return (self.factors * wall.denominator) ** 2


class _Table(NamedTuple):
    """The columns c[e] found so far, and the tiles cut from them, by their first e and j."""

    columns: dict[int, list[arb]]
    tiles: dict[tuple[int, int], arb_mat]


def columns(wall: Wall, series: Series, cut: Cut) -> Iterator[tuple[int, list[arb]]]:
    """Yield each e, in units of 1/wall.denominator, with its stretched coefficients within the cut."""
    for e, column, length in _fill(wall, series, cut, _kept_table(wall, series, cut)):
        yield e, column[:length]


def tiles(wall: Wall, series: Series, cut: Cut) -> Iterator[list[arb_mat]]:
    """Yield at least the same coefficients as rows of square matrices, with e down and j across."""
    padded = Cut(round_up(cut.kappa, TILE), cut.wall, tuple(round_up(length, TILE) for length in cut.taper))
    table = _kept_table(wall, series, padded)
    source = _fill(wall, series, padded, table, TILE)
    while batch := list(islice(source, TILE)):
        kept = table.tiles if table and len(batch) == TILE else {}
        first, _, length = batch[0]
        keys = [(first, j) for j in range(0, length, TILE)]
        for e, j in keys:
            if (e, j) not in kept:
                kept[e, j] = arb_mat([column[j : j + TILE] for _, column, _ in batch])
        yield [kept[key] for key in keys]


@lru_cache(maxsize=64)
def wall_exponents(wall: Wall, factors: int) -> list[int]:
    """Return the sums of fewer than `factors` of `wall.steps`, and perhaps a few more, in rising order."""
    if len(wall.steps) > 1:  # Each number of factors has its own table then, so let there be few.
        factors = round_up(factors, 2 ** max(0, factors.bit_length() - 3))
    found, frontier = {0}, {0}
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


def _table_bits() -> int:
    return round_up(ctx.prec, 512)


def _kept_table(wall: Wall, series: Series, cut: Cut) -> _Table | None:
    exponents = len(wall_exponents(wall, cut.wall))
    if exponents * cut.kappa * (_table_bits() // 8 + _BALL_BYTES) > _KEPT_BYTES:
        return None
    # In a sum of powers, a column depends on which others are there.
    return _shared_table(wall, series, _table_bits(), exponents if len(wall.terms) > 1 else 0)


@lru_cache(maxsize=8)
def _shared_table(wall: Wall, series: Series, bits: int, width: int) -> _Table:
    return _Table({}, {})


def _fill(
    wall: Wall, series: Series, cut: Cut, kept: _Table | None, together: int = 1
) -> Iterator[tuple[int, list[arb], int]]:
    """Yield each e, its column, and the length that the cut asks of it: the same for `together` in a row."""
    exponents = wall_exponents(wall, cut.wall)
    table = kept.columns if kept else {}
    bits, oldest = _table_bits(), 0
    for index, e in enumerate(exponents):
        if index % together == 0:
            # Each term of the column has at least this many factors V, so none is cut too short.
            length = cut.length(e // wall.steps[-1])
        column = table.setdefault(e, [])
        if len(column) < length:
            with working_precision(bits):
                _extend(wall, series, table, e, length)
        yield e, column, length
        # Unless the table is kept, a column goes as soon as it feeds no other.
        while not kept and exponents[oldest] + wall.steps[-1] <= e:
            del table[exponents[oldest]]
            oldest += 1


def _extend(wall: Wall, series: Series, table: dict[int, list[arb]], e: int, length: int) -> None:
    """Continue column e to this length, by the weights of Lemma “series about the foot”.

    The term c[e][j] has the power E = start + 2j + e of z, and a term cᵢ z^αᵢ of V adds pᵢ = αᵢ + 2:

        C, G:      E(E − 1) c[e][j] =   c[e][j − 1] +   Σᵢ cᵢ c[e − pᵢ][j]
        products:  E(E − 1) c[e][j] = 4 c[e][j − 1] + 4 Σᵢ cᵢ c[e − pᵢ][j] (2E − pᵢ − 2)/(2E − 4)

    Powers are counted in units of 1/q: n = qE and step = qpᵢ. Both sides are multiplied by q², and the
    stored c[e][j]/f^j takes up the factor f = q² or 4q² of the first parent. `source` is the sum over i.
    """
    column, q, stretch = table[e], wall.denominator, series.stretch(wall)
    if e == 0 and not column:
        column.append(arb(1))
    done = len(column)
    powers = range((series.start + 2 * done) * q + e, (series.start + 2 * length) * q + e, 2 * q)

    source: Iterable[arb] | None = None
    for (c, _), step in zip(wall.terms, wall.steps, strict=True):
        if e - step not in table:
            continue
        fed: Iterable[arb] = table[e - step][done:length]
        top, bottom = stretch * c.numerator, c.denominator
        if series.factors == 2:
            tops = count(top * (2 * powers.start - step - 2 * q), top * 4 * q)
            bottoms = count(bottom * (2 * powers.start - 4 * q), bottom * 4 * q)
            fed = map(truediv, map(mul, fed, tops), bottoms)
        elif top != bottom:
            fed = map((arb(top) / bottom).__mul__, fed)
        source = fed if source is None else map(add, source, fed)

    term, append = column[-1] if column else arb(0), column.append
    for fed_term, n in zip(repeat(arb(0), len(powers)) if source is None else source, powers, strict=True):
        term = (term + fed_term) / (n * (n - q))
        append(term)
