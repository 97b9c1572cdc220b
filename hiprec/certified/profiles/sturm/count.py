"""Bounds of the number of eigenvalues below −κ², from the zeros of solutions (Lemma “bracketed count”)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from flint import arb

from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.certified.profiles.brackets import Frontier, frontier
from hiprec.certified.profiles.sturm.wells import Interval, meets
from hiprec.potentials.line import Line
from hiprec.solutions.transfer.step import Band, Step


class Count(NamedTuple):
    """A bound of a number of eigenvalues. `miss` is a guess, which tends to 0 where the count jumps."""

    number: float
    miss: arb


@dataclass(frozen=True)
class Cover:
    """Stretches of steps that are meant to hold the wells of a line, outside which V ≥ 0.

    The methods take κ² ≥ 0, and check all else that they need.
    """

    line: Line
    wells: list[Interval]
    stretches: Sequence[Sequence[Step]]
    bits: int

    def most_below(self, square: arb, *, unaided: bool = False) -> Count:
        """Bound from above the number of eigenvalues below −κ². The bound may be infinite.

        If `unaided`, the tails are not allowed to help, so the bound also holds for each part of the line
        that is cut off between the stretches or beyond them.
        """
        if not (self._is_sound and self._holds_the_wells and square >= 0):
            return Count(math.inf, arb(0))
        ends = []
        for known, clear in zip(self._frontiers, self._clear_ends, strict=True):
            slope = max(known.least(square), arb(0)) if clear else known.least(square)
            ends.append(min(slope, arb(0)) if unaided else slope)
        return self._count(square, ends, arb(0), arb.lower) or Count(math.inf, arb(0))

    def fewest_up_to(self, square: arb) -> int:
        """Bound from below the number of eigenvalues that are at most −κ²."""
        if not (self._is_sound and square >= 0):
            return 0
        found = self._count(square, [known.most(square) for known in self._frontiers], None, arb.upper)
        return int(found.number) if found else 0

    def _count(
        self, square: arb, ends: list[arb], gap: arb | None, rounded: Callable[[arb], arb]
    ) -> Count | None:
        """Add up the stretches, with the slopes `ends` outermost and `gap` between. None is Dirichlet's."""
        if not all(slope.is_finite() for slope in ends):
            return None
        band, total, miss = Band([square]), 0, arb(1)
        with working_precision(self.bits):
            for index, steps in enumerate(self.stretches, 1):
                start, end = ends[0] if index == 1 else gap, ends[1] if index == len(self.stretches) else gap
                if (found := _shoot(steps, band, start, end, rounded)) is None:
                    return None
                total, miss = total + int(found.number), miss * found.miss
        return Count(total, miss)

    @cached_property
    def _is_sound(self) -> bool:
        """Whether the steps join, the stretches rise, and no solution can have two zeros on one step."""
        steps = [step for stretch in self.stretches for step in stretch]
        with working_precision(self.bits):
            return (
                all(self.stretches)
                and all(a.upper == b.lower for stretch in self.stretches for a, b in pairwise(stretch))
                and all(a.upper <= b.lower for a, b in pairwise(steps))
                and all(
                    step.line == self.line
                    and self.line.range(step.lower, step.upper).lower * ball((step.upper - step.lower) ** 2)
                    >= -9
                    for step in steps
                )
            )

    @cached_property
    def _holds_the_wells(self) -> bool:
        if not self.stretches:
            return not self.wells
        return not any(
            a[-1].upper < b[0].lower and meets(self.wells, a[-1].upper, b[0].lower)
            for a, b in pairwise(self.stretches)
        )

    @cached_property
    def _frontiers(self) -> list[Frontier]:
        if not self.stretches:
            return []
        first, last = self.stretches[0][0], self.stretches[-1][-1]
        return [
            frontier(self.line, first.lower, -1, first.upper - first.lower, self.bits),
            frontier(self.line, last.upper, 1, last.upper - last.lower, self.bits),
        ]

    @cached_property
    def _clear_ends(self) -> list[bool]:
        """Whether V ≥ 0 left of all stretches, and right of them."""
        if not self.stretches:
            return []
        left, right = self.stretches[0][0].lower, self.stretches[-1][-1].upper
        return [not meets(self.wells, None, left), not meets(self.wells, right, None)]


def _shoot(
    steps: Sequence[Step], band: Band, start: arb | None, end: arb | None, rounded: Callable[[arb], arb]
) -> Count | None:
    """Count the eigenvalues of one stretch with these slopes at its ends. None if a sign is in doubt.

    After each step the solution is scaled to y ≥ 0, and y'/y is rounded one way, which moves the zeros so.
    """
    y, slope = (arb(0), arb(1)) if start is None else (arb(1), start)
    zeros, size = 0, arb(1)
    for step in steps:
        (a,), (b,), (c,), (d,) = step.values(step.across, band)
        y, slope = a * y + b * slope, c * y + d * slope
        if abs(y) > 0:
            zeros, size = zeros + (y < 0), size * abs(y.mid())
            y, slope = arb(1), rounded(slope / y)
        elif slope < 0 and y.is_finite():
            # A zero is at hand, and −y/y' is the way left to it.
            way, size = rounded(-y / slope), size * abs(slope.mid())
            zeros += way <= 0
            y, slope = (-way, arb(1)) if way <= 0 else (way, arb(-1))
        else:
            return None
    if end is None:
        return Count(zeros, size * y)
    mismatch = slope + end * y
    return Count(zeros + (rounded(mismatch) < 0), (size * abs(mismatch)).mid())
