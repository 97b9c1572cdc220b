"""How far to go from a point before a crude slope will do. No bound relies on this module."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, round_up, working_precision
from hiprec.certified.profiles.brackets import frontier
from hiprec.errors import AccuracyError
from hiprec.potentials.line import Line
from hiprec.solutions.transfer.plan import Demand, extent, log_of, step_from
from hiprec.solutions.transfer.step import Step

# The most steps of one way: some seconds at 30 digits. A small power at a break takes two for each bit.
_FREE_STEPS, _STEPS_PER_NAT = 700, 7
# The smallest κ² that a step is asked to serve, as a power of two in the units of the slopes.
_LEAST_SQUARE = -2000
# Demands are rounded up to a multiple of this, so that neighbouring κ and z share their steps.
_NATS_CLASS, _LEAST_NATS = 6, 12


class Need(NamedTuple):
    """Slopes to an absolute error e^log_error, for κ from e^log_least to e^log_largest.

    Its steps get at least `usual_nats`, so that other needs can share them.
    """

    log_least: float
    log_largest: float
    log_error: float
    usual_nats: float = 0


class Way(NamedTuple):
    """Steps outwards from a point, and for each need how many of them it takes."""

    steps: tuple[Step, ...]
    counts: tuple[int, ...]


def demand_of(needs: Sequence[Need], log2_unit: int, *, counting: bool = False) -> Demand:
    """Return what a step must do to meet these needs, where the slopes at κ = 0 are about 2^log2_unit."""
    log2_kappa = math.ceil(max(2 * log2_unit + _LEAST_SQUARE, *(2 * n.log_largest / LN2 for n in needs)) / 2)
    unit = max(log2_unit, log2_kappa)
    nats = max(max(_LEAST_NATS, unit * LN2 - need.log_error + 3, need.usual_nats) for need in needs)
    return Demand(round_up(nats, _NATS_CLASS), unit, 2 * log2_kappa, counting)


def tail_bits(needs: Sequence[Need], log2_unit: int) -> int:
    """Return the precision for V on a tail, whose error enters a slope under a root."""
    return round_up(bits_of(2 * demand_of(needs, log2_unit).nats), 128)


def most_steps(demand: Demand) -> int:
    """Return how many steps one way may take."""
    return _FREE_STEPS + _STEPS_PER_NAT * demand.nats


def walk(
    line: Line,
    edge: Fraction,
    side: int,
    width: Fraction,
    needs: Sequence[Need],
    log2_unit: int,
    is_clear: Callable[[Fraction], bool],
    *,
    unaided: bool = False,
) -> Way:
    """Go outwards from the edge of a cell of this width, until the doubt in each slope is damped enough.

    `is_clear` tells where the slopes are known not to be negative. If `unaided`, a positive slope at the far
    end will be taken for 0, so that all of it is in doubt.
    """
    steps: list[Step] = []
    counts, damping = [0] * len(needs), dict.fromkeys(range(len(needs)), 0.0)
    bits, demand = tail_bits(needs, log2_unit), demand_of(needs, log2_unit)
    limit = most_steps(demand)
    while len(steps) <= limit:
        doubt, clear = _doubt(line, edge, side, width, bits), is_clear(edge)
        lost = min(doubt.crude + 1, doubt.ceiling / 2) if unaided else -math.inf
        done = [
            i
            for i, nats in damping.items()
            if max(doubt.at(needs[i], clear), lost) - nats <= needs[i].log_error
        ]
        for index in done:
            counts[index] = len(steps)
            del damping[index]
        if not damping:
            return Way(tuple(steps), tuple(counts))
        if done:
            # The accuracy stays, so that a cell has one recipe for all the bands that meet it.
            left = demand_of([needs[index] for index in damping], log2_unit)
            demand = demand._replace(log2_square=left.log2_square)
        step = step_from(line, edge, side, demand, math.ceil(log_of(width) / LN2 - 1e-9))
        steps.append(step)
        edge, width, V = step.upper if side > 0 else step.lower, step.upper - step.lower, extent(step)
        for index in damping:
            Q = math.exp(min(2 * (V.log_half + needs[index].log_least), 700)) + V.least
            damping[index] += 4 * math.sqrt(Q) if Q > 0 else 0
    raise too_far(steps, side)


def too_far(steps: Sequence[Step], side: int) -> AccuracyError:
    """Build the error for a way that does not end."""
    first, last = steps[0], steps[-1]
    place = f"z = {ball(last.upper if side > 0 else last.lower).str(3, radius=False)}"
    if (last.upper - last.lower) * len(steps) ** 2 < abs(last.lower - first.lower):
        return AccuracyError(f"V varies too fast near {place}, for the limit of {len(steps) - 1} steps")
    return AccuracyError(
        f"the tail of V towards z = {'+' if side > 0 else '-'}infinity is out of reach: it settles too "
        f"slowly, or V varies too fast on the way there. The limit of {len(steps) - 1} steps ended at {place}"
    )


class _Doubt(NamedTuple):
    """The logarithms of what a `Frontier` holds: −floor, floor, ceiling − floor, and so on."""

    depth: float
    floor: float
    ceiling: float
    spread: float
    level_depth: float
    sag: float
    crude: float
    backflow: float

    def at(self, need: Need, clear: bool) -> float:
        """Return ln of the width of the bracket, or infinity if its lower end is of no use."""
        square, crude = 2 * need.log_least, max(need.log_largest, self.crude) + 1
        if self.spread == -math.inf and square >= self.depth:
            return -math.inf
        base = max(square if square > self.depth + 1 else -math.inf, self.floor, self.spread)
        settled = self.spread - base / 2 if self.spread < math.inf else math.inf
        if square >= self.depth:
            return min(crude, settled)
        if self.sag < math.inf and square >= self.level_depth:
            return min(crude, max(settled, self.sag) + 1)
        return crude if clear or need.log_least > self.backflow + 1 else math.inf


@lru_cache(maxsize=8192)
def _doubt(line: Line, edge: Fraction, side: int, width: Fraction, bits: int) -> _Doubt:
    known = frontier(line, edge, side, width, bits)
    with working_precision(ROUGH_BITS):
        floor = rough_log(known.floor)
        return _Doubt(
            depth=-math.inf if known.floor >= 0 else floor + 1e-6,
            floor=floor if known.floor >= 0 else -math.inf,
            ceiling=-math.inf if known.ceiling <= 0 else rough_log(known.ceiling),
            spread=rough_log(known.ceiling - known.floor),
            level_depth=-math.inf if known.level >= 0 else rough_log(known.level) + 1e-6,
            sag=rough_log(known.sag),
            crude=max(rough_log(known.outer) / 2, rough_log(known.rate)),
            backflow=rough_log(known.least_if_stable()),
        )
