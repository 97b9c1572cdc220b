"""Put together what is needed to count the eigenvalues below a level."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from hiprec.balls.precision import bits_of, working_precision
from hiprec.certified.profiles.sturm import plan
from hiprec.certified.profiles.sturm.count import Cover
from hiprec.certified.profiles.sturm.wells import Interval, wells
from hiprec.potentials.line import Line

RANGE_BITS = 256


def cover_below(
    line: Line, level: Fraction, log2_unit: int, log_kappa: float, nats: float, **options: bool
) -> Cover:
    """Return a cover of V − level, that counts below level − κ². The other arguments are the planner's."""
    lowered, found = wells_below(line, level)
    stretches = plan.stretches(lowered, found, log2_unit, log_kappa, nats, **options)
    return Cover(lowered, found, stretches, bits_of(nats + 40))


@lru_cache(maxsize=64)
def wells_below(line: Line, level: Fraction) -> tuple[Line, list[Interval]]:
    """Return V − level, and intervals outside which it is not negative."""
    lowered = line.lowered(level) if level else line
    with working_precision(RANGE_BITS):
        return lowered, [] if lowered.range(None, None).lower >= 0 else wells(lowered)
