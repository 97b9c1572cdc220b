"""The choice of the stretches on which zeros are counted. No bound relies on this module."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from hiprec.balls.bounds import rough_log
from hiprec.balls.precision import LN2
from hiprec.certified.profiles.plan import Need, demand_of, most_steps, too_far, walk
from hiprec.certified.profiles.sturm.wells import Interval, meets
from hiprec.potentials.line import Line
from hiprec.solutions.transfer.plan import Demand, log_of, step_from
from hiprec.solutions.transfer.step import Step

# The accuracies at which stability is tried. A lowest eigenvalue within e^−120 of 0 counts as a zero mode.
STABILITY_NATS = (12, 40, 120)
# An unstable vacuum is tried at these κ², as powers of two below the depth of its wells.
_DEPTH_DROPS = (1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192)


def stretches(
    line: Line,
    wells: list[Interval],
    log2_unit: int,
    log_kappa: float,
    nats: float,
    *,
    past_wells: bool = True,
    unaided: bool = False,
) -> list[list[Step]]:
    """Cover the wells, with margins that damp the doubt at the ends to e^−nats, for κ up to e^log_kappa.

    Without `past_wells` a margin may end in a well, which only a lower bound of the count can bear.
    """
    needs = [Need(-math.inf, log_kappa, log2_unit * LN2 - nats)]
    width = Fraction(2) ** -log2_unit

    def is_clear(z: Fraction) -> bool:
        return not (past_wells and meets(wells, z, z))

    def margin(edge: Fraction, side: int) -> Fraction:
        steps = walk(line, edge, side, width, needs, log2_unit, is_clear, unaided=unaided).steps
        return edge if not steps else steps[-1].upper if side > 0 else steps[-1].lower

    spans: list[tuple[Fraction, Fraction]] = []
    for lower, upper in _joined(wells):
        if spans and upper <= spans[-1][1] and (lower, upper) != _joined(wells)[-1]:
            continue
        lower, upper = margin(lower, -1), margin(upper, 1)
        while spans and lower <= spans[-1][1]:
            lower, upper = min(lower, spans[-1][0]), max(upper, spans.pop()[1])
        spans.append((lower, upper))
    demand, tiled = demand_of(needs, log2_unit, counting=True), []
    edge = None
    for lower, upper in spans:
        if edge is None or edge < lower:
            tiled.append(_tiles(line, lower, upper, demand))
        else:  # The last step of a stretch may overshoot.
            tiled[-1] += _tiles(line, edge, upper, demand)
        edge = tiled[-1][-1].upper
    return tiled


def well_scale(line: Line, wells: list[Interval]) -> int:
    """Return log₂ of the slopes that these wells make: √depth, or depth times width for a weak one."""
    scales = []
    for lower, upper in _joined(wells):
        depth = min(rough_log(line.range(lower, upper).lower), 1e4)
        scales.append(min(depth / 2, depth + log_of(upper - lower)))
    return math.floor(max(-300, *scales) / LN2)


def trial_depths(log2_unit: int) -> Iterator[tuple[Fraction, float]]:
    """Yield falling values of κ² at which to look for an eigenvalue below −κ², each with its accuracy."""
    for drop in _DEPTH_DROPS:
        yield Fraction(2) ** (2 * log2_unit + 2 - drop), STABILITY_NATS[0] + drop * LN2


def _joined(wells: list[Interval]) -> list[tuple[Fraction, Fraction]]:
    """Join the wells that touch, and cut off the infinite ones."""
    joined: list[tuple[Fraction, Fraction]] = []
    for lower, upper in wells:
        start, end = lower if lower is not None else (upper or Fraction(0)) - 1, upper
        end = start + 1 if end is None else end
        joined.append((joined.pop()[0], end) if joined and joined[-1][1] == start else (start, end))
    return joined


def _tiles(line: Line, edge: Fraction, end: Fraction, demand: Demand) -> list[Step]:
    steps, log2_width = list[Step](), -demand.log2_unit
    while edge < end:
        if len(steps) > most_steps(demand):
            raise too_far(steps, 1)
        steps.append(step := step_from(line, edge, 1, demand, log2_width))
        edge, log2_width = step.upper, math.ceil(log_of(step.upper - step.lower) / LN2 - 1e-9)
    return steps
