"""What the solvers may ask of a potential on the whole line. Every answer is proved for the V given."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import arb, ctx

from hiprec.balls.bounds import INFINITE
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.potentials.formulas.algebra import ZERO, Formula, Z
from hiprec.potentials.formulas.boxes import UndecidedError, sign, value
from hiprec.potentials.formulas.calculus import substitute
from hiprec.potentials.formulas.intervals import Range, between
from hiprec.potentials.piece import Piece, end_ball

__all__ = ["Line", "Piece", "Range", "Tail"]

# A point is first compared with brackets of this many bits about the irrational breaks.
_QUICK_BITS = 256


class Tail(NamedTuple):
    """Says that V(t) ≥ level − deficit/t² far out on one side.

    `level` is a ball about the limit of V where it has a finite one. `deficit` is exact, not negative,
    and may be infinite. Where V has no known finite limit, `level` is the lower end of its range there and
    `deficit` is 0.
    """

    level: arb
    deficit: arb


class Line:
    """A real potential that is finite everywhere, bounded below, and analytic between its breaks.

    The methods work at the working precision.
    """

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces = tuple(pieces)
        self._breaks = [piece.upper for piece in pieces if piece.upper is not None]
        self._brackets = [_bracket(point, _QUICK_BITS) for point in self._breaks]
        self._tops = [bracket[-1] for bracket in self._brackets]

    def breaks(self, bits: int) -> tuple[Fraction, ...]:
        """Return the breaks, rising. An irrational one is two fractions about it, 2^−bits of it apart."""
        return tuple(sorted({end for point in self._breaks for end in _bracket(point, bits)}))

    def piece(self, lower: Fraction, upper: Fraction) -> Piece | None:
        """Return the formula on the open interval (or at the point), or None if a break may lie in it."""
        first, last = self._count(lower, inclusive=True), self._count(upper, inclusive=False)
        return self._pieces[first] if first == last else None

    def range(self, lower: Fraction | None, upper: Fraction | None) -> Range:
        """Bound V on the open interval, across any breaks. None is infinity on that side.

        It takes a few evaluations a piece and no bisection, and closes in on the true range as the interval
        shrinks or moves out along a tail. It works with interval ends, so that 1 + tanh z ≥ 0 is exact.
        """
        first = 0 if lower is None else self._count(lower, inclusive=True)
        last = len(self._breaks) if upper is None else self._count(upper, inclusive=False)
        found = []
        for index in range(min(first, last), max(first, last) + 1):
            piece = self._pieces[index]
            a = ball(lower) if lower is not None and index <= first else end_ball(piece.lower, -1)
            b = ball(upper) if upper is not None and index >= last else end_ball(piece.upper, 1)
            found.append(_piece_range(piece, a, b))
        return reduce(Range.join, found)

    def tail(self, start: Fraction) -> Tail:
        """Bound V from below on t ≥ start if start > 0, and on t ≤ start if start < 0."""
        side = 1 if start > 0 else -1
        piece = self._pieces[-1 if side > 0 else 0]
        least = (self.range(start, None) if side > 0 else self.range(None, start)).lower
        limit = _limit(piece, side, ctx.prec)
        if limit is None or least >= value(limit):
            return Tail(least if limit is None else value(limit), arb(0))
        level, far = value(limit), piece.far(side)
        last_break = self._brackets[-1][-1] if side > 0 and self._breaks else 0
        edge = max(abs(start), -self._brackets[0][0] if side < 0 and self._breaks else last_break)
        deficit = -far.enclose(far.rest_times_square, between(ball(edge), INFINITE)).lower
        if edge > abs(start) and deficit.is_finite():
            deficit = deficit.max((level - least) * ball(edge**2))
        return Tail(level, max(between(deficit, deficit).upper, arb(0)))

    def lowered(self, level: Fraction) -> Line:
        """Return the potential V − level."""
        return Line([Piece(p.formula - level, p.lower, p.upper, p.signs) for p in self._pieces])

    def is_even(self) -> bool:
        """Say whether V(−z) = V(z) is proved."""
        return _is_even(self)

    def _count(self, z: Fraction, *, inclusive: bool) -> int:
        """Count the breaks below z, and if `inclusive` also one at z."""
        count = bisect_left(self._tops, z)
        while count < len(self._breaks) and self._brackets[count][0] <= z:
            try:
                order = sign(self._breaks[count] - z) if len(self._brackets[count]) > 1 else 0
            except UndecidedError:  # Take the break to lie inside the interval that ends at z.
                order = 1 if inclusive else -1
            if order > 0 or (order == 0 and not inclusive):
                break
            count += 1
        return count


@lru_cache(maxsize=64)
def _is_even(line: Line) -> bool:
    return all(
        substitute(left.formula, -Z) is right.formula
        and (left.upper is None or right.lower is None or left.upper + right.lower is ZERO)
        for left, right in zip(line._pieces, reversed(line._pieces), strict=True)
    )


def _bracket(point: Formula, bits: int) -> tuple[Fraction, ...]:
    if point.rational is not None:
        return (point.rational,)
    with working_precision(bits + 3):
        ends = [end.fmpq() for end in between(value(point), value(point))]
    return tuple(Fraction(int(end.p), int(end.q)) for end in ends)


def _piece_range(piece: Piece, a: arb, b: arb) -> Range:
    """Bound V on a piece. A tail that starts too early for a finite bound is cut where it has one."""
    result = piece.range(a, b)
    if result.is_finite() or (a.is_finite() and b.is_finite()):
        return result
    low = a if a.is_finite() else -ball(_settled(piece, -1, ctx.prec))
    high = b if b.is_finite() else ball(_settled(piece, 1, ctx.prec))
    if not low < high:
        return result
    cuts = [(low, high), *([] if a is low else [(a, low)]), *([] if b is high else [(high, b)])]
    return result.meet(reduce(Range.join, (piece.range(*cut) for cut in cuts)))


@lru_cache(maxsize=256)
def _settled(piece: Piece, side: int, bits: int) -> Fraction:
    """Return the first start from which a tail has as many finite bounds as from any. A heuristic."""
    starts, far = piece.starts(side), piece.far(side)
    best, most = starts[0], 0
    for start in starts:
        finite = sum(end.is_finite() for end in piece.range(*sorted([side * ball(start), side * INFINITE])))
        if finite > most:
            best, most = start, finite
        if most == (1 if far.growth > 0 else 2):
            break
    return best


@lru_cache(maxsize=256)
def _limit(piece: Piece, side: int, bits: int) -> Formula | None:
    """Return the limit of V, if the rest is a scale that tends to 0 times a cofactor that is bounded."""
    far = piece.far(side)
    tails = (Range(ball(start), INFINITE) for start in piece.starts(side))
    bounded = far.level is not None and any(far.enclose(far.rest_cofactor, t).is_finite() for t in tails)
    return far.level if bounded else None
