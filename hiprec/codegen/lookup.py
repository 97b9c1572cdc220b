"""Finding the cell of a double without a branch: a guess from its bits, and a fixed number of comparisons."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hiprec.codegen import plan


@dataclass(frozen=True)
class Strips:
    """The doubles from firsts[0] to `last`, cut before each of `firsts`, and the way to the strip of x:

        i = guide[(bits of (x − origin) >> shift) − base]
        for step in steps: i += step if x ≥ edges[i + step] else 0

    Lemma “right strip” shows that this is exact, whatever the origin and the shift.
    """

    firsts: tuple[float, ...]
    last: float
    origin: float
    shift: int
    base: int
    guide: tuple[int, ...]
    steps: tuple[int, ...]

    @classmethod
    def keyed(cls, firsts: Sequence[float], last: float, origin: float, most: int) -> Strips:
        """Build the finest guide from this origin, below firsts[0], that has at most `most` ≥ 2 entries."""
        if not (origin < firsts[0] and math.isfinite(last - origin)):
            raise ValueError("the origin must lie below the range")
        lasts = np.append(np.nextafter(firsts[1:], -math.inf), last)
        lows, highs = ((np.asarray(ends) - origin).view(np.int64) for ends in (firsts, lasts))
        shift = next(n for n in range(64) if (highs[-1] >> n) - (lows[0] >> n) < most)
        lows, highs = lows >> shift, highs >> shift
        keys = np.arange(lows[0], highs[-1] + 1)
        least, greatest = np.searchsorted(highs, keys), np.searchsorted(lows, keys, side="right") - 1
        steps = tuple(2**n for n in reversed(range(int((greatest - least).max()).bit_length())))
        return cls(tuple(firsts), last, origin, shift, int(lows[0]), tuple(least.tolist()), steps)

    @classmethod
    def of(cls, firsts: Sequence[float], last: float) -> Strips:
        """Choose the key that needs the fewest comparisons."""
        narrowest = min(np.diff([*firsts, math.nextafter(last, math.inf)]).tolist())
        origins = plan.origins(firsts[0], last, narrowest)
        choices = (cls.keyed(firsts, last, origin, plan.GUIDE_ENTRIES * len(firsts)) for origin in origins)
        return min(choices, key=lambda strips: (len(strips.steps), len(strips.guide)))

    @property
    def edges(self) -> tuple[float, ...]:
        """`firsts`, and then as many doubles past the range as the steps can reach."""
        # Not the next double, which past 0 is subnormal: a compiler that read it as 0 would leave the table.
        return self.firsts + (self.last + max(abs(self.last), 1),) * sum(self.steps)
