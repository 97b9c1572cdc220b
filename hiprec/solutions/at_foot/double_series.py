"""The coefficients of the double series about the foot (Lemma “series about the foot”).

A series is z^start Σ c[e][j] (κz)^(2j) z^e, where e runs over sums of the numbers α + 2 and every
c is positive. The coefficients depend on neither κ nor z, so they are kept for the next call.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum
from functools import lru_cache
from itertools import accumulate, count, islice, repeat
from operator import add, mul, truediv
from typing import TypeAlias

from flint import arb, ctx

from hiprec.balls.exact import ball
from hiprec.balls.precision import round_up, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.truncation import Cut

# A larger table is not kept for the next call. Five such tables stay under 500 MB.
_KEPT_BYTES = 80_000_000
# One table serves all the panels of a stress tensor at up to 35 digits if its precision is rounded to this.
_SHARED_BITS = 576
# What a ball takes in a Python list, besides its digits.
_BALL_BYTES = 90


class Series(Enum):
    """The series, each with its leading power of z and the number of solutions that it multiplies."""

    C = (0, 1)
    G = (1, 1)
    EVEN_SQUARES = (0, 2)  # C² + κ²G²
    CG = (1, 2)
    GG = (2, 2)

    def __init__(self, start: int, factors: int) -> None:
        self.start, self.factors = start, factors

    def stretch(self, wall: Wall) -> int:
        """The factor f by which the coefficients are stored as those of (f κ²z²)^j, to spare a product."""
        return (self.factors * wall.denominator) ** 2


_Table: TypeAlias = dict[int, list[arb]]


def columns(
    wall: Wall, series: Series, cut: Cut, *, derivatives: bool = False
) -> Iterator[tuple[int, list[arb]]]:
    """Yield each e, in units of 1/wall.denominator, with its stretched coefficients within the cut.

    With `derivatives`, that of z^E is multiplied by E!. That needs a product and a polynomial V.
    """
    extend = _extend_derivatives if derivatives else _extend
    exponents, bits = wall_exponents(wall, cut.wall), round_up(ctx.prec, _SHARED_BITS)
    is_kept = len(exponents) * cut.kappa * (bits // 8 + _BALL_BYTES) <= _KEPT_BYTES
    # In a sum of powers, a column depends on which others are there.
    width = len(exponents) if len(wall.terms) > 1 else 0
    table = _kept_table(wall, series, derivatives, bits, width) if is_kept else {}
    oldest = 0
    for e in exponents:
        # Each term of the column has at least this many factors V, so none is cut too short.
        length = cut.length(e // wall.steps[-1])
        column = table.setdefault(e, [])
        if len(column) < length:
            with working_precision(bits if is_kept else ctx.prec):
                extend(wall, series, table, e, length)
        if len(column) < length:
            raise ValueError(f"a parent of column {e} is shorter than {length}")
        yield e, column[:length]
        # Unless the table is kept, a column goes as soon as it feeds no other.
        while not is_kept and exponents[oldest] + wall.steps[-1] <= e:
            del table[exponents[oldest]]
            oldest += 1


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


@lru_cache(maxsize=8)
def _kept_table(wall: Wall, series: Series, derivatives: bool, bits: int, width: int) -> _Table:
    return {}


def _extend(wall: Wall, series: Series, table: _Table, e: int, length: int) -> None:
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

    term, divisors = column[-1] if column else arb(0), map(mul, powers, count(powers.start - q, 2 * q))
    pairs = zip(repeat(arb(0), len(powers)) if source is None else source, divisors, strict=True)
    column += [term := (term + fed_term) / divisor for fed_term, divisor in pairs]


def _extend_derivatives(wall: Wall, series: Series, table: _Table, e: int, length: int) -> None:
    """Do `_extend` for the derivatives of a product, as a running sum (Lemma “derivatives at the foot”)."""
    if wall.denominator > 1 or series.factors == 1:
        raise ValueError(f"the derivatives of {series.name} are not tabulated for V = {wall}")
    column = table[e]
    if e == 0:
        column += [arb.fac_ui(series.start)] * (length - len(column))
        return
    done, end = len(column), series.start + 2 * length + e
    orders = slice(series.start + 2 * done + e, end, 2)
    sources = (
        map(mul, table[e - step][done:length], weights[orders])
        for step, weights in zip(
            wall.steps, _derivative_weights(wall, end.bit_length(), ctx.prec), strict=True
        )
        if e - step in table
    )
    source: Iterable[arb] = next(sources)
    for other in sources:
        source = map(add, source, other)
    column += islice(accumulate(source, initial=column[-1] if column else arb(0)), 1, None)


@lru_cache(maxsize=8)
def _derivative_weights(wall: Wall, order_bits: int, bits: int) -> list[list[arb]]:
    """Return 2c (2E − p − 2) (E − 3)!/(E − p)! for each term of V and each E < 2^order_bits."""
    factorials = list(accumulate(range(1, 1 << order_bits), mul, initial=arb(1)))
    found = []
    for p, (c, _) in zip(wall.steps, wall.terms, strict=True):
        ratios, twice = map(truediv, factorials[p - 3 :], factorials), 2 * ball(c)
        found.append([arb(0)] * p + [twice * n * ratio for n, ratio in zip(count(p - 2, 2), ratios)])
    return found
