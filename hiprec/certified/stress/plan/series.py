"""The extent and size of a moment series. It is made for one of a ladder of actions, so many z share it."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.stress.panels import (
    first_edge,
    green_bound,
    scattered_bound,
)
from hiprec.certified.stress.plan.goals import (
    LOG_ROUNDING,
    MARGIN,
    ROUNDING_NATS,
    goals_at,
    nodes_for,
    panel_nats,
)
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.plan import cut_for, tapered_cut_for, width
from hiprec.solutions.at_foot.truncation import Cut, Growth
from hiprec.solutions.plan import position

# Rungs are in units of the nats asked, but of at least this many: a smaller series costs nothing.
LEAST_UNIT = 50
# From timing: past this many nats, a series costs so much that it pays to fit it closely and share it less.
_COSTLY_NATS = 120
# Where the foot sets Λ, Λz lies between 0.5 and 1 times the nats, so this rung serves nearly every z.
_SHARED_RUNG = 1.05
# Where V/Λ² sets Λ, one Λ serves a long range of z. So a panel reaches the first rung of the wall if that
# takes no more than this action, which is what the sextic table needs at 15 to 30 digits.
WHOLE_ACTION = 100
# A steep wall needs large κ already close to the foot, where V is small and the series is cheap.
_CLOSE_RUNGS = (0.075, 0.25, 0.5)
# From timing: up to this κz, in units, a series in κ² costs little more than one for κ = 0.
_LOW_ACTION = 0.3
# The action of a rung below these, for the many panels that lie far under 1/z when z is tiny.
_LOWEST_RUNG = 1e-3
# From timing against the nodes: the ratio of later rungs, and the last in units, with more for each α.
_RUNG_RATIO, _TOP_RUNG, _TOP_PER_ALPHA = 1.15, 2.6, 5
# The same at κ = 0. The first rung takes in z = 2 on the sextic wall, the range of the paper's figures.
_FIRST_WALL_RUNG, _WALL_RUNG_RATIO, _TOP_WALL_RUNG = 4.5, 1.6, 0.6
# From timing: the nodes cost this many terms for each unit squared, and this factor more in a sum.
_AFFORDABLE_TERMS, _SUM_FACTOR = 12, 4


class Extent(NamedTuple):
    """The κ at which a moment series ends, the z up to which it holds, and the most for any panel."""

    cutoff: Fraction
    reach: Fraction
    limit: Fraction


def series_extent(wall: Wall, z: Fraction, cutoff: Fraction, bits: int) -> Extent | None:
    """Return as much of [0, cutoff] as the series is worth its cost for at this z, if any."""
    limit, first = _rung(wall, Fraction(0), z, bits), first_edge(wall.length)
    while limit is not None and cutoff >= first:
        reach = _rung(wall, cutoff, z, bits)
        if reach is not None and _is_affordable(wall, cutoff, min(reach, limit), bits):
            return Extent(cutoff, min(reach, limit), limit)
        cutoff = first * Fraction(2) ** (math.ceil(math.log2(cutoff / first) - LOG_ROUNDING) - 1)
    return None


def panel_reach(wall: Wall, panel: Panel, extent: Extent, bits: int) -> Fraction:
    """Return the z up to which a panel's moments should serve, so that other series can share them."""
    return min(_rung(wall, panel.upper, extent.reach, bits) or extent.reach, extent.limit)


def series_cut(wall: Wall, last: Panel, reach: Fraction, bits: int) -> Cut:
    """Return the cut of the three products, which the last panel decides."""
    return tapered_cut_for(_products(wall, last.upper, reach), _log_error(wall, last, reach, bits))


def low_panels(wall: Wall, panels: list[Panel], extent: Extent, bits: int) -> int:
    """Return how many of the first panels should share one series, which goes as deep as κ = 0 needs."""
    unit = max(bits * LN2, LEAST_UNIT)
    end = position(wall, arb(0), extent.limit, unit / 2)
    return sum(panel.upper * end <= _LOW_ACTION * unit for panel in panels)


def moment_nodes(wall: Wall, panel: Panel, reach: Fraction, bits: int) -> int:
    """Return the number of nodes of a panel that serves z ≤ reach."""
    with working_precision(ROUGH_BITS):
        scattered = min(0, rough_log(scattered_bound(wall, panel, reach) / green_bound(wall, panel)))
    return nodes_for(panel, _series_nats(wall, panel, reach, bits) + scattered)


def moments(wall: Wall, panel: Panel, reach: Fraction, bits: int) -> tuple[int, float, int]:
    """Return the number of moments, the nats of F at `reach`, and the precision, for κ up to this panel."""
    nats, growth = _series_nats(wall, panel, reach, bits), _products(wall, panel.upper, reach)
    length = cut_for(growth, _log_error(wall, panel, reach, bits)).kappa
    return length, nats + MARGIN, bits_of(nats + growth.total + ROUNDING_NATS)


def shared_action(bits: int) -> float:
    """Return the rung that is made for many z, or 0 if a series at these bits is too costly to have one."""
    return 0 if bits * LN2 > _COSTLY_NATS else _SHARED_RUNG * max(bits * LN2, LEAST_UNIT)


def _rung(wall: Wall, kappa: Fraction, z: Fraction, bits: int) -> Fraction | None:
    return next((reach for reach in _ladder(wall, kappa, bits) if reach >= z), None)


@lru_cache(maxsize=1024)
def _ladder(wall: Wall, kappa: Fraction, bits: int) -> list[Fraction]:
    unit = max(bits * LN2, LEAST_UNIT)
    if kappa:
        actions = [_LOWEST_RUNG, *(share * unit for share in _CLOSE_RUNGS)]
        if shared := shared_action(bits):
            is_whole = kappa * _ladder(wall, Fraction(0), bits)[0] <= WHOLE_ACTION
            actions[1:] = [max(shared, WHOLE_ACTION) if is_whole else shared]
        highest, ratio = _TOP_RUNG * unit + _TOP_PER_ALPHA * float(wall.steepest), _RUNG_RATIO
    else:
        actions, highest, ratio = [_FIRST_WALL_RUNG], _TOP_WALL_RUNG * unit, _WALL_RUNG_RATIO
    while actions[-1] < highest:
        actions.append(ratio * actions[-1])
    with working_precision(ROUGH_BITS):
        return [position(wall, ball(kappa), Fraction(0), action) for action in actions]


@lru_cache(maxsize=1024)
def _is_affordable(wall: Wall, cutoff: Fraction, reach: Fraction, bits: int) -> bool:
    """Compare the size of the series with the work of solving at each node."""
    nats = bits * LN2
    with working_precision(ROUGH_BITS):
        end = position(wall, ball(cutoff / 2), reach, nats / 2)
        products = cut_for(_products(wall, cutoff, reach), -nats)
        bracket = cut_for(Growth.of_solution(wall, ball(cutoff), ball(end)), -nats)
    size = products.kappa * width(wall, products.wall) / (1 if len(wall.terms) == 1 else _SUM_FACTOR)
    return max(size, bracket.size) <= _AFFORDABLE_TERMS * max(nats, LEAST_UNIT) ** 2


def _products(wall: Wall, kappa: Fraction, z: Fraction) -> Growth:
    with working_precision(ROUGH_BITS):
        return Growth.of_solution(wall, ball(kappa), ball(z)).squared()


def _log_error(wall: Wall, panel: Panel, reach: Fraction, bits: int) -> float:
    """The series of G² enters g with the factor κz², which is (κz)² times g's own size."""
    return -_series_nats(wall, panel, reach, bits) - 2 * math.log(2 + panel.upper * reach) - MARGIN


def _series_nats(wall: Wall, panel: Panel, reach: Fraction, bits: int) -> float:
    """Return `panel_nats` for z ≤ reach. Where α < 2, ⟨φ²⟩'' is large near the foot and asks for less."""
    if reach >= wall.length or wall.terms[0].exponent >= 2:
        return panel_nats(panel, wall.length, bits)
    allowance = goals_at(wall, reach, 0).phi2_zz + 4 * math.log(wall.length)
    return panel_nats(panel, wall.length, bits, allowance)
