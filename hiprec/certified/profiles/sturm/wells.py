"""Where a potential may be negative, by bisection of its range. Nothing is inferred from samples."""

from __future__ import annotations

from collections import deque
from fractions import Fraction
from typing import TypeAlias

from hiprec.balls.bounds import magnitude
from hiprec.balls.exact import ball
from hiprec.potentials.line import Line

# An end of None is infinite.
Interval: TypeAlias = tuple[Fraction | None, Fraction | None]

# Where a tail is tried, and where the search stops if no tail serves.
_TAIL_STARTS = tuple(
    Fraction(2**n) for n in (0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64, 100, 200)
)
_SEARCHED = Fraction(64)
# What is left after this many halvings counts as a well, which is safe.
_MAX_HALVINGS = 10_000


def wells(line: Line) -> list[Interval]:
    """Return rising intervals outside which V ≥ 0. The first and the last may be infinite."""
    left, right = _tail_start(line, -1), _tail_start(line, 1)
    found, waiting = [], deque([(-(left or _SEARCHED), Fraction(0)), (Fraction(0), right or _SEARCHED)])
    for _ in range(_MAX_HALVINGS):
        if not waiting:
            break
        lower, upper = waiting.popleft()
        least, most = line.range(lower, upper)
        if least >= 0:
            continue
        if most <= 0 or magnitude(least).max(most) * ball((upper - lower) ** 2) <= 4:
            found.append((lower, upper))
        else:
            waiting += (lower, (lower + upper) / 2), ((lower + upper) / 2, upper)
    return [
        *([] if left else [(None, -_SEARCHED)]),
        *sorted([*found, *waiting]),
        *([] if right else [(_SEARCHED, None)]),
    ]


def meets(intervals: list[Interval], lower: Fraction | None, upper: Fraction | None) -> bool:
    """Whether one of the open intervals overlaps that from `lower` to `upper`, which may be a point."""
    return any(
        (start is None or upper is None or start < upper) and (end is None or lower is None or lower < end)
        for start, end in intervals
    )


def _tail_start(line: Line, side: int) -> Fraction | None:
    """Return a distance from 0 beyond which V ≥ 0 on this side, if one is found."""
    for start in _TAIL_STARTS:
        if (line.range(start, None) if side > 0 else line.range(None, -start)).lower >= 0:
            return start
    return None
