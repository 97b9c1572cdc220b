"""The choice of Λ, of the expansion beyond it and of the panels below it. No bound relies on this module."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, bits_of, round_up, working_precision
from hiprec.certified.profiles.plan import Need
from hiprec.certified.profiles.slopes.plan import Scale
from hiprec.certified.profiles.stress.large_kappa import Window
from hiprec.certified.profiles.stress.quadrature import ANGLE, Rule
from hiprec.potentials.line import Line, Piece
from hiprec.solutions.transfer.cell import variation
from hiprec.solutions.transfer.plan import log_of
from hiprec.solutions.transfer.step import Band

# Each order of the expansion must gain this many nats, or the cut-off is doubled. Timed on the tanh step.
_LEAST_GAIN = 2.4
# Where the expansion serves all κ it saves the quadrature, and may be slower.
_LEAST_DEEP_GAIN = 1.8
# With all signs dropped, aₙ grows like (3|W|)ⁿ for a constant W.
_MAJORANT_GROWTH = 3
# The window's edge is damped by e^(−2 · 0.94 · 8/9 · k · margin), and its bound has a factor of about 120.
_EDGE_RATE, _EDGE_NATS = 1.67, 6
# Panels end at powers of 2 to this. A ratio of 8 needs the fewest nodes for a given way in z.
_PANEL_BITS = 3
# Up to this power of two above the unit, it is V and not κ that limits a step.
_SMALL_KAPPA_BITS = 3
# Below the unit, a band spans this power of two.
_COMPANY_BITS = 15
# What κ at 2⁸ units needs beyond the aim. All bands get that, as one step for all costs less than one each.
_USUAL_EXCESS = 27
# The bound on a panel's ellipse over the integrand at its upper end: 2.2³ from |κ|³, and 85 from the sector.
_ELLIPSE_NATS = 7
# The least relative accuracy of a slope, for the bounds that use it.
_LEAST_NATS = 8
_MAX_DOUBLINGS = 4000
# More than ln V at its limit.
_MOST_CANCELLED = 4000


class Panel(NamedTuple):
    """The lower end of a panel of κ, its number of nodes, and their precision."""

    lower: Fraction
    nodes: int
    bits: int


def cancellation(taylor: arb_poly, log_unit: float, most: float) -> float:
    """Guess how many nats cancel in ⟨φ²⟩'' and Tzz, which follow V'' and V'²/V where V is flat."""
    V, V_z, V_zz = (rough_log(taylor[n]) for n in range(3))
    curvature = max(V_zz, 2 * V_z - max(V, 2 * log_unit))
    return 0 if curvature == -math.inf else min(most, max(0, 4 * log_unit - curvature))


def deep_windows(line: Line, z: Fraction, taylor: arb_poly, nats: float) -> Iterator[tuple[float, Window]]:
    """Yield accuracies, and windows at which the expansion about V(z) may have them for all κ.

    All that cancels is made up for if that takes no more terms. Otherwise ⟨φ²⟩'' may pass for 0.
    """
    if (V := taylor[0]) > 0:
        log_k = rough_log(V) / 2
        full, least = (nats + cancellation(taylor, log_k, most) for most in (_MOST_CANCELLED, nats))
        for aim in dict.fromkeys((full, least)):
            gain = _LEAST_DEEP_GAIN * aim / least
            yield from ((aim, window) for window in _windows(line, z, log_k, aim, V, gain))


def cutoffs(line: Line, z: Fraction, log2_unit: int, nats: float) -> Iterator[tuple[Fraction, Window]]:
    """Yield rising Λ, with windows at which the tail may be good to e^−nats in these units."""
    gap = min((abs(z - point) for point in line.breaks(256) if point != z), default=None)
    first = (
        log2_unit + 3
        if gap is None
        else max(log2_unit + 3, math.floor(math.log2(nats / 2) - log_of(gap) / LN2))
    )
    for log2_cutoff in range(first, first + _MAX_DOUBLINGS):
        finer = nats + 4 * (log2_cutoff - log2_unit) * LN2
        for window in _windows(line, z, log2_cutoff * LN2, finer, arb(0), _LEAST_GAIN):
            yield Fraction(2) ** log2_cutoff, window


def _windows(line: Line, z: Fraction, log_k: float, nats: float, shift: arb, gain: float) -> Iterator[Window]:
    """Yield a window whose defect is about e^−nats at k, and a longer one, unless the series is slow."""
    margin = _short(math.log((nats + _EDGE_NATS) / _EDGE_RATE) - log_k)
    piece = line.piece(z - margin, z + margin)
    if piece is None:
        return
    with working_precision(bits_of(max(0, log_k + log_of(1 + abs(z))) + 20)):
        least, most = line.range(z - margin, z + margin)
        log_size = max(rough_log(least - shift), rough_log(most - shift))
        if log_size > 2 * log_k - 3:
            return
        longest = math.ceil(nats / gain) + 4
        radius, log_W = _disc(piece, ball(z - margin).union(ball(z + margin)), log_k, log_size, longest)
    spread = math.sqrt(_MAJORANT_GROWTH) * math.exp(min(log_W / 2 - log_k, 700))
    rate = math.exp(-1 - log_of(radius) - log_k)
    for order in range(2, longest + 1):
        if log_W - 2 * log_k + 2 * order * math.log(spread + order * rate + 1e-300) < -nats - 2:
            yield Window(round_up(order, 2), margin, radius)
            yield Window(round_up(1.2 * order + 2, 2), margin, radius)
            return


def _disc(piece: Piece, centres: arb, log_k: float, log_size: float, order: int) -> tuple[Fraction, float]:
    """Choose the radius at which the majorants of the aₙ grow least. Return it with ln |W| on that disc."""

    @cache
    def tried(index: int) -> tuple[float, Fraction, float]:
        radius = _short(index * LN2 / 3)
        log_W = max(log_size, rough_log(variation(piece, centres, ball(radius))))
        growth = (math.log(_MAJORANT_GROWTH) + log_W) / 2, math.log(order) - 1 - log_of(radius)
        return max(growth) + math.log1p(math.exp(min(growth) - max(growth))), radius, log_W

    largest = max(rough_log(centres), 12 * LN2 - log_k)
    indices = range(math.floor(-3 * log_k / LN2), math.ceil(3 * largest / LN2))
    best = bisect_left(indices, True, key=lambda index: not tried(index + 1)[0] < tried(index)[0])
    return tried(indices.start + best)[1:]


def _short(logarithm: float) -> Fraction:
    """Return a number of three bits just above e^logarithm."""
    exponent = math.floor(logarithm / LN2) - 2
    return math.ceil(math.exp(logarithm - exponent * LN2) - 1e-9) * Fraction(2) ** exponent


def level(scale: Scale, nats: float) -> tuple[Scale, int]:
    """Round the scale and the accuracy to few values, so that neighbouring z share their nodes and steps."""
    log2_unit = 2 * (scale.log2_unit // 2)
    excess = round_up(max(0, scale.log_g + log2_unit * LN2 - 1), 3) + 1
    return Scale(log2_unit, excess - log2_unit * LN2), round_up(nats, 4)


@lru_cache(maxsize=256)
def panels(cutoff: Fraction, scale: Scale, nats: int) -> tuple[Panel, ...]:
    """Choose falling panels from the cut-off, down to where the rest of the integrals is negligible."""
    top = round(log_of(cutoff) / LN2)
    edges = [top, _PANEL_BITS * ((top - 2) // _PANEL_BITS)]
    while _log_size(edges[-1] * LN2, scale) > -nats - 2:
        edges.append(edges[-1] - _PANEL_BITS)
    found = []
    for upper, lower in pairwise(edges):
        needed = nats + _log_size(upper * LN2, scale)
        rate = 2 * math.asinh(2 * ANGLE / ((upper - lower) * LN2))
        count = round_up((needed + _ELLIPSE_NATS + 3) / rate, 2)
        found.append(Panel(Fraction(2) ** lower, count, bits_of(needed + 40)))
    return tuple(found)


def company(panel: Rule, log2_unit: int) -> int:
    """Name the panels whose nodes may share a band. Those far below the unit all take the same long way."""
    above = round(log_of(panel.lower) / LN2) - log2_unit
    return above if above > -_PANEL_BITS else _PANEL_BITS * (above // _COMPANY_BITS)


def octave(square: arb, log2_unit: int) -> int:
    """Name the band of a node. A large κ needs a short way, so those above the unit go by octaves."""
    return max(math.ceil(rough_log(square) / (2 * LN2)), log2_unit)


def convoy(band: Band, log2_unit: int) -> int:
    """Name the bands that share their steps. Only a large κ needs short ones."""
    return math.ceil(octave(band.largest, log2_unit + _SMALL_KAPPA_BITS) / _PANEL_BITS)


def need(band: Band, scale: Scale, nats: int) -> Need:
    """Return the accuracy that a band of nodes needs."""
    least, largest = (rough_log(band.squares[end]) / 2 for end in (0, -1))
    relative = max(_LEAST_NATS, nats + _log_size(largest, scale) + 2)
    return Need(least, largest + 1e-9, -_log_g(largest, scale) - relative, nats + _USUAL_EXCESS)


def _log_g(log_kappa: float, scale: Scale) -> float:
    return min(scale.log_g, -log_kappa)


def _log_size(log_kappa: float, scale: Scale) -> float:
    """Return ln of the larger integrand in ln κ, in the units of the scale."""
    log_unit = scale.log2_unit * LN2
    above = log_kappa - log_unit
    return 3 * above + _log_g(log_kappa, scale) + log_unit + 2 * max(0, above)
