"""Bounds of the slope with which the decaying solution leaves a point (Lemma “slope brackets”).

To the right that slope is u, and to the left it is v. Either is the least ∫φ'² + Qφ² beyond the point, over
all φ that are 1 there.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.potentials.line import Line


class Frontier(NamedTuple):
    """What is known of V about a point, and beyond it on one side.

    Beyond it, floor ≤ V ≤ ceiling, and the slope is at least √(κ² + level) − sag. Within 1/rate of the point,
    V ≤ outer on that side and V ≤ inner on the other.
    """

    floor: arb
    ceiling: arb
    level: arb
    sag: arb
    outer: arb
    inner: arb
    rate: arb

    def least(self, square: arb) -> arb:
        """Return a lower bound of the slope at this κ², from the tail alone. It may be −∞."""
        best = -INFINITE
        if (Q := square + self.floor) >= 0:
            best = Q.sqrt().lower()
        if self.sag.is_finite() and (Q := square + self.level) >= 0:
            best = max(best, (Q.sqrt() - self.sag).lower())
        return best

    def least_if_stable(self) -> arb:
        """Return a lower bound of the slope for every κ in a stable vacuum, where u + v ≥ 0 at κ = 0."""
        return -_trial_energy(self.inner, self.rate)

    def most(self, square: arb) -> arb:
        """Return an upper bound of the slope at this κ². It may be ∞."""
        near, far = square + self.outer, square + self.ceiling
        return min(_trial_energy(near, self.rate), _trial_energy(far, arb(0)))


@lru_cache(maxsize=8192)
def frontier(line: Line, point: Fraction, side: int, width: Fraction, bits: int) -> Frontier:
    """Look at V beyond the point, and within a positive `width` of it."""
    with working_precision(bits):
        beyond = line.range(point, None) if side > 0 else line.range(None, point)
        inner, outer = (line.range(point - width, point), line.range(point, point + width))[::side]
        level, sag = arb(0), INFINITE
        if side * point > 0 and beyond.lower < 0:
            tail = line.tail(point)
            if 4 * tail.deficit <= 1:
                level, sag = tail.level, 2 * tail.deficit / ball(abs(point))
        return Frontier(*beyond, level, sag, outer.upper, inner.upper, 1 / ball(width))


def _trial_energy(Q: arb, rate: arb) -> arb:
    """Return √max(Q, 0) + rate, rounded up."""
    return (max(Q.upper(), arb(0)).sqrt() + rate).upper() if Q.is_finite() else INFINITE
