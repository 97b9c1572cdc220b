"""The cut-off Λ, and the order and window of the expansion past it."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, working_precision
from hiprec.certified.stress.panels import (
    first_edge,
)
from hiprec.certified.stress.plan.goals import (
    CANCELLING_NATS,
    Goals,
    goals_at,
    relative_nats,
)
from hiprec.certified.stress.plan.series import LEAST_UNIT, WHOLE_ACTION, shared_action
from hiprec.potentials.walls import Wall

# After a failure, Λ is at least this factor larger. So all tries span some 40 doublings.
_TAIL_TRIES, _RETRY_CUTOFF = 200, 1.1
# Λ is at least this times √V, so that V/Λ² < 1/10.
_LEAST_CUTOFF = 3.2
# The search starts at a Λz of this share of the nats, safely below the half that the foot's wave needs.
_LEAST_PHASE = 1 / 3
# From timing: past this many terms for each nat, it is cheaper to double Λ.
_MOST_TERMS = 0.8
# Neighbouring z share a table of terms, since only these orders are tried.
_ORDERS = (*range(8, 40, 8), *range(40, 2000, 16))
# A part of a panel ends at one of these eighths of its upper end.
_EIGHTHS = (5, 6, 7, 8)
# A phase of e to this power is as good as infinite, and still a float.
_LOG_HUGE = 100
# Fitted to the least Λz and order that meet the goals, for α from 1/2 to 20 and 50 to 250 nats: what the
# bounds of the foot's wave and of the first omitted term exceed them by, in nats.
_WAVE_NATS, _TERM_NATS = 2, 2
# By the same fit, `log_term` overrates a term by at least this many nats for each order.
_EXCESS_NATS = 0.125
# The parts of a term that are tried, by the root of their share of factors V in fifths. The likeliest first.
_SAMPLES = (2, 3, 1, 4, 0, 5)
# By the same fit, a fractional power needs this much more Λz.
_FOOT_PHASE = 5
# Two derivatives on k factors V come with 1/4 for k = 1 and with 1/12 for large k. This fits between.
_DERIVATIVE_FACTOR = 6
# By trial: the bounds at the window's ends are larger than the first term by up to this many nats.
_EDGE_NATS = 12
# The window reaches at least this many nats to the left, a little more than the bound of its end needs.
_SHORTEST_WINDOW = 8
# Its right side has so many pieces, each ending at least this share past its start.
_RIGHT_PIECES, _SHORTEST_PIECE = 3, 0.01
# One bound serves a cell of z. V grows by at most e to this power across one, and one is halved this often
# before z is taken by itself. Its ends may ask for orders that are this far apart.
_CELL_NATS, _CELL_HALVINGS, _CELL_ORDERS = 3, 4, 16


class Tail(NamedTuple):
    """The cut-off Λ, the order of the expansion past it and the nats of its window, for a cell of z."""

    lower: Fraction
    upper: Fraction
    cutoff: Fraction
    order: int
    nats: float
    bits: int


def tail_tries(wall: Wall, z: Fraction, goals: Goals, bits: int) -> Iterator[Tail]:
    """Yield a tail that z can share with its neighbours, if there is one, and then larger ones of its own."""
    coarsest = math.ceil(math.log2(max(2, float(wall.steepest) / _CELL_NATS))) - math.floor(math.log2(z))
    for depth in range(coarsest, coarsest + _CELL_HALVINGS + 1):
        index = -(-(z.numerator << max(depth, 0)) // (z.denominator << max(-depth, 0)))
        if shared := _cell_tail(wall, index, depth, bits):
            yield shared
            break
    failed = None
    for _ in range(_TAIL_TRIES):
        yield (failed := _tail(wall, z, goals, bits, failed))


@lru_cache(maxsize=1024)
def _cell_tail(wall: Wall, index: int, depth: int, bits: int) -> Tail | None:
    """Return a tail for index − 1 ≤ 2^depth z ≤ index, if both ends ask for much the same."""
    low, high = (_end_tail(wall, end / Fraction(2) ** depth, bits) for end in (index - 1, index))
    if low.cutoff != high.cutoff or abs(low.order - high.order) > _CELL_ORDERS:
        return None
    order, nats = max(low.order, high.order), max(low.nats, high.nats)
    return Tail(low.lower, high.upper, low.cutoff, order, nats, max(low.bits, high.bits))


@lru_cache(maxsize=1024)
def _end_tail(wall: Wall, z: Fraction, bits: int) -> Tail:
    return _tail(wall, z, goals_at(wall, z, bits), bits, None)


def _tail(wall: Wall, z: Fraction, goals: Goals, bits: int, failed: Tail | None) -> Tail:
    """Choose the least Λ, past any that has failed, at which the expansion should meet the goals."""
    with working_precision(ROUGH_BITS):
        log_V = rough_log(wall.potential(ball(z)))
    log_z, first = math.log(z), first_edge(wall.length)
    least = max(
        math.log(max(_LEAST_PHASE * bits * LN2, float(wall.steepest))) - log_z,
        math.log(_LEAST_CUTOFF) + log_V / 2,
    )
    if failed:
        least = math.log(failed.cutoff * _RETRY_CUTOFF)
    shared = max(shared_action(bits), WHOLE_ACTION) if shared_action(bits) else 0
    ends = _ends(least - math.log(first), math.log(shared / first) - log_z if shared else -math.inf)
    while True:
        end = next(ends)
        log_cutoff = math.log(first) + math.log(end)
        nats = relative_nats(log_V + 2 * log_cutoff, goals, bits)
        if order := _order(wall, log_V - 2 * log_cutoff, log_cutoff + log_z, nats):
            order = max(order, failed.order if failed else 0)
            return Tail(z, z, first * end, order, nats + _EDGE_NATS, bits_of(nats + CANCELLING_NATS))


def _ends(least: float, shared: float) -> Iterator[Fraction]:
    """Yield ends of panels from e^least on, in units of the first. Past e^shared, those of parts too."""
    for doublings in count(max(0, math.ceil(least / LN2))):
        for eighths in (8,) if doublings == 0 or doublings * LN2 <= shared else _EIGHTHS:
            if doublings * LN2 + math.log(eighths / 8) >= least:
                yield Fraction(eighths << doublings, 8)


def _order(wall: Wall, log_ratio: float, log_phase: float, nats: float) -> int:
    """Return an order that leaves e^−nats of the first term, or else 0, from ln(V/Λ²) and ln(Λz)."""
    alpha, is_polynomial = float(wall.steepest), wall.denominator == 1

    def log_term(n: int, k: int) -> float:
        """The part of term n with k factors V, and so with 2(n − k) derivatives."""
        power, times = alpha * k, 2 * (n - k)
        if times <= power:
            falling = math.lgamma(power + 1) - math.lgamma(power - times + 1)
        else:
            falling = math.lgamma(power + 1) + math.lgamma(times - power + 1)
        choices = math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
        weight = max(choices - (n - k) * math.log(_DERIVATIVE_FACTOR), -times * LN2)
        return (k - 1) * log_ratio + falling + weight - times * log_phase

    def is_enough(order: int) -> bool:
        n = order + 1
        fewest = max(1, int(2 * n / (alpha + 2))) if is_polynomial else 1
        allowed = _EXCESS_NATS * order - nats - _TERM_NATS
        return all(
            log_term(n, fewest + (n - fewest) * i * i // max(_SAMPLES) ** 2) < allowed for i in _SAMPLES
        )

    # The wave from the foot is e^(−2Λz) Γ(α + 1)/(Λz)^α times the first term, for the least α.
    gentlest = float(wall.terms[0].exponent)
    wave = 2 * math.exp(min(log_phase, _LOG_HUGE)) + gentlest * log_phase - math.lgamma(gentlest + 1)
    spare = (wave - nats - _WAVE_NATS) / 2
    # Unless V is a polynomial, the window ends `order`/Λ short of the foot.
    spare -= 0 if is_polynomial else _FOOT_PHASE
    most = _MOST_TERMS * max(nats, LEAST_UNIT)
    most = min(most, spare) if spare < 0 or not is_polynomial else most
    return next(filter(is_enough, _ORDERS[: bisect_right(_ORDERS, most)]), 0)


def leak_window(wall: Wall, lower: arb, z: arb, order: int, kappa: arb, nats: float) -> tuple[arb, list[arb]]:
    """Return the left end of a window about [lower, z] whose ends weigh e^−nats, and the stops past z."""
    rate = 2 * kappa
    # Negative powers of t make the series useless within `order`/κ of the foot. A polynomial has none.
    foot = (1 if wall.denominator == 1 else order) / kappa
    left = foot.min(lower - _SHORTEST_WINDOW / rate).max(lower - nats / rate).mid()
    # To the right, the weight e^(−2κt) is bounded on each piece by the power of t that touches it.
    # V grows there, which takes away from the rate.
    stops, reach = [z], nats / (rate - ball(wall.steepest) / z).max(kappa)
    for piece in range(1, _RIGHT_PIECES + 1):
        rest = reach * piece / _RIGHT_PIECES - (stops[-1] - z)
        stops.append((stops[-1] * (rest / stops[-1]).max(arb(_SHORTEST_PIECE)).exp()).mid())
    return left, stops[1:]
