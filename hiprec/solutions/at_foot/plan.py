"""What the series about the foot costs. No bound relies on this module."""

from __future__ import annotations

import math

from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.truncation import Cut

# The limit of `series_work` for one call: a few minutes.
MAX_WORK = 1e8


def series_work(wall: Wall, cut: Cut, bits: float) -> float:
    """Guess the cost of a double series, in units of about a microsecond."""
    kinds = len(wall.steps)
    columns = min(math.comb(cut.wall + kinds - 1, kinds), cut.wall * wall.steps[-1] / math.gcd(*wall.steps))
    return float(columns * cut.kappa * kinds**0.5 * (1 + (bits / 2000) ** 1.7))
