"""The lengths of Taylor steps, and the numbers of terms on each. No bound relies on this module."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.precision import ROUGH_BITS, bits_of, working_precision
from hiprec.potentials.walls import Wall

# The longest step, as a share of the way to the foot. A fractional power is singular there, so its
# series gains only ln 3 a term. A polynomial's step need only stay clear of the foot.
_SINGULAR_SHARE, _POLYNOMIAL_SHARE = 1 / 3, 3 / 4
# From timing: V may grow by e to this power on a step. More lengthens the series faster than it saves steps.
_STEEP_NATS = 8
# A slope forgets 2 nats for each nat of action ahead. The rest is room for the rough actions.
_FORGOTTEN = 1.5
# A coarser step than this saves nothing, and its slope could lose its sign.
_LEAST_NATS = 10
# For rounding in some thousands of terms.
_ROUNDING_NATS = 8
# By trial: even a short step needs this many terms for each nat.
_TERMS_PER_NAT = 0.25
# A bound of the tail costs about this many terms. So a round adds as many, and a part of those found.
_MORE_TERMS, _MORE_PARTS = 4, 16


class Step(NamedTuple):
    """Where a step stops, the least action along it, what steepness adds to its terms, and its aim."""

    stop: arb
    action: float
    excess: float
    nats: float

    @property
    def bits(self) -> int:
        """The working precision."""
        return bits_of(self.nats + self.excess + _ROUNDING_NATS)


def steps(
    wall: Wall, kappas: Sequence[arb], z: arb, start: arb, end: arb, nats: float, slope_only: bool
) -> list[Step]:
    """Divide the way from z + start to z + end. With `slope_only`, early steps are coarse."""
    chosen = list(_mild_steps(wall, min(kappa.mid() for kappa in kappas), z, start, end, nats))
    ahead = sum(step.action for step in chosen)
    for index, step in enumerate(chosen if slope_only else ()):
        ahead -= step.action
        chosen[index] = step._replace(nats=max(_LEAST_NATS, nats - _FORGOTTEN * ahead))
    return chosen


def _mild_steps(wall: Wall, kappa: arb, z: arb, start: arb, end: arb, nats: float) -> Iterator[Step]:
    """Choose steps over which V changes mildly, for a steep V makes the series long."""
    share = _SINGULAR_SHARE if wall.denominator > 1 else _POLYNOMIAL_SHARE
    while start is not end:
        with working_precision(ROUGH_BITS):
            t, rest = z + start, end - start
            count = math.ceil(float(abs(rest) / (t * min(share, _STEEP_NATS / float(wall.steepest))))) or 1
            while True:
                size = abs(rest) / count
                least, most = (
                    float(size * (kappa * kappa + wall.potential(x)).sqrt())
                    for x in (t if rest > 0 else t - size, t + size)
                )
                if not most - least > nats / 2 + least / 2:
                    break
                count += 1 + count // 2
            stop = (start + rest / count).mid()
            if count == 1 or not (stop - start) * (end - stop) > 0:
                stop = end
        yield Step(stop, least, most - least, nats)
        start = stop


def potential_length(wall: Wall, z: arb, step: arb, log_error: float) -> int:
    """Return a length at which step² · `wall.taylor_remainder` is about e^log_error."""
    log_error -= 2 * rough_log(step)
    with working_precision(ROUGH_BITS):
        log_ratio = rough_log(step / z.min(z + step))
        sizes = [rough_log(part) for part in wall.parts(z.max(z + step))]
    longest = 1
    for size, (_, exponent) in zip(sizes, wall.terms, strict=True):
        n, alpha = 0, float(exponent)
        while size > log_error and not (exponent.denominator == 1 and n > alpha):
            size += log_ratio + math.log(max(abs(alpha - n), sys.float_info.min) / (n + 1))
            n += 1
        longest = max(longest, n)
    return longest


def first_terms(
    shifts: Sequence[arb], slopes: Sequence[arb], action: float, nats: float
) -> tuple[int, list[float]]:
    """Return a number of terms that is surely needed, and the logarithm of the tail allowed for each λ."""
    least = min(map(float, shifts))
    actions = [math.sqrt(action**2 + float(shift) - least) for shift in shifts]
    goals = [
        own + max(0, rough_log(slope / (1 + own))) - nats for own, slope in zip(actions, slopes, strict=True)
    ]
    # The terms of e^a peak at n = a, and fall like a Gaussian of variance a at first.
    return int(max(actions) + math.sqrt(2 * max(actions) * nats) + _TERMS_PER_NAT * nats), goals


def more_terms(found: int) -> int:
    """Return how many terms to add before the tail is bounded again, which costs as much as a few."""
    return _MORE_TERMS + found // _MORE_PARTS
