"""The routes to the integrals over κ, with their orders, cut-offs and nodes. No bound relies on this."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.asymptotics.finite_part import Integrals
from hiprec.certified.stress.panels import (
    QuadratureError,
    first_edge,
    green_bound,
    reflection_bound,
    scattered_bound,
)
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.plan import cut_for, tapered_cut_for, width
from hiprec.solutions.at_foot.truncation import Cut, Growth
from hiprec.solutions.plan import distance, position

# By trial: on the sextic table, only a row next to a zero needs a second try with this guard.
GUARD_BITS = 14
# A z with 150 digits in common with a zero is still within the cap on the precision.
SPARE_BITS = 512
# An error is aimed lower than its goal by this much, since several are added and their sizes are rough.
_MARGIN = 4
# For rounding in a sum of some thousands of terms, and in one whose terms also cancel a little.
ROUNDING_NATS, _CANCELLING_NATS = 8, 20
# A coarser panel than this saves nothing.
_LEAST_NATS = 10
# Keeps the logarithm of an exact power of two from being rounded up.
_LOG_ROUNDING = 1e-9

# From timing sums both ways, at 30 to 200 digits. Steps win once the series has this many powers of z for
# each square of its figures, which are this many more than are aimed at. A fractional power needs many steps.
_WHOLE_WIDTH, _FRACTIONAL_WIDTH, _SERIES_FIGURES = 0.03, 0.15, 16
# Steps lose the digits by which z or V is small. Below these sizes, the series must be so many times wider.
_NEAR_FOOT, _NEAR_FOOT_POTENTIAL, _NEAR_FOOT_FACTOR = Fraction(1, 256), 1e-13, 30


class Goals(NamedTuple):
    """The logarithms of the errors that the three integrals may have."""

    phi2: float
    phi2_zz: float
    pressure: float


def goals_at(wall: Wall, z: Fraction, bits: int) -> Goals:
    """Return 2^−bits of the usual sizes at z > 0."""
    with working_precision(ROUGH_BITS):
        x = ball(z)
        log_V, log_z, log_length = rough_log(wall.potential(x)), rough_log(x), math.log(wall.length)
    phi2 = max(log_V, -2 * log_length) - bits * LN2
    # At depth, the part that the foot reflects is gone, and V'' is all there is to ⟨φ²⟩''.
    curvature = log_V - 2 * log_z + min(0, math.log(wall.steepest))
    phi2_zz = (curvature if log_z > log_length else max(curvature, -4 * log_length)) - bits * LN2
    return Goals(phi2, phi2_zz, log_V + phi2)


def shortfall(goals: Goals, errors: Integrals) -> float:
    """Return by how many nats the worst of these errors is too large."""
    return max(rough_log(error) - goal for error, goal in zip(errors, goals, strict=True))


def _relative_nats(log_size: float, goals: Goals, bits: int) -> float:
    """Return the relative accuracy that the goals ask of a term of this size in ∫κ²g'' or ∫κ²Z."""
    return max(log_size - min(goals.phi2_zz, goals.pressure), bits * LN2) + _MARGIN


# Deep in the wall.

# By trial, in units of the nats asked: with less action, the expansion in 1/√Q turns too early.
_LEAST_DEEP_ACTION = 3.2
# Term n is about (n/action)^(2n/3). A fit to the sextic wall gives it this many nats more for each n.
_DEEP_TERM_NATS = 0.4
# The order enters its own equation by a logarithm, so this many iterations settle it.
_ORDER_ITERATIONS = 4
# With e to this power times the nats in action, W is small over the window, and one piece serves.
_CALM_DEPTH, _DEEP_PIECES = 4, 6
# Each try has this factor more terms, and twice the pieces.
_DEEP_TRIES, _MORE_TERMS = 3, 1.15
# Towards the foot √V falls. At the least action above, the window must be longer by this factor.
_DEEP_WINDOW = 1.15


class Deep(NamedTuple):
    """One try of the expansion in 1/√Q."""

    order: int
    nats: float
    pieces: int
    bits: int


def goes_by_steps(wall: Wall, z: Fraction, nats: float) -> bool:
    """Whether the engine for any potential is cheaper at z ≥ 0 than the series about the foot."""
    if len(wall.terms) == 1:
        return False
    figures = math.ceil(nats / math.log(10)) + _SERIES_FIGURES
    limit = (_WHOLE_WIDTH if wall.denominator == 1 else _FRACTIONAL_WIDTH) * figures**2
    with working_precision(ROUGH_BITS):
        length = wall.length
        near = z < length * _NEAR_FOOT or wall.potential(ball(z)) * ball(length**2) < _NEAR_FOOT_POTENTIAL
    return len(wall.terms) * width(wall, figures) > limit * (_NEAR_FOOT_FACTOR if near else 1)


def deep_tries(wall: Wall, z: Fraction, goals: Goals, bits: int) -> list[Deep]:
    """Return the expansions to try for all κ at once: none, unless z is deep enough."""
    with working_precision(ROUGH_BITS):
        x = ball(z)
        V = wall.potential(x)
        nats = _relative_nats(2 * rough_log(V), goals, bits)
        log_action = rough_log(2 * x * V.sqrt() / ball(wall.steepest + 2))
    depth = log_action - math.log(nats)
    if depth < math.log(_LEAST_DEEP_ACTION):
        return []
    order = nats
    for _ in range(_ORDER_ITERATIONS):
        order = nats / (2 / 3 * (log_action - math.log(order)) + _DEEP_TERM_NATS)
    pieces, precision = 1 if depth > _CALM_DEPTH else _DEEP_PIECES, bits_of(bits * LN2 + _LEAST_NATS)
    return [
        Deep(math.ceil(order * _MORE_TERMS**n) + 2, nats, pieces << n, precision) for n in range(_DEEP_TRIES)
    ]


def deep_window(wall: Wall, z: Fraction, nats: float) -> tuple[arb, int]:
    """Return half the length of a window whose ends weigh e^−nats, and a precision that resolves it."""
    with working_precision(ROUGH_BITS):
        x = ball(z)
        bits = bits_of(rough_log(x * wall.potential(x).sqrt()) + _CANCELLING_NATS)
    with working_precision(bits):
        return (_DEEP_WINDOW * distance(wall, arb(0), x, -nats / 2 - _MARGIN).abs_upper()).mid(), bits


# Past the cut-off Λ.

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
    shared = max(_shared_action(bits), _WHOLE_ACTION) if _shared_action(bits) else 0
    ends = _ends(least - math.log(first), math.log(shared / first) - log_z if shared else -math.inf)
    while True:
        end = next(ends)
        log_cutoff = math.log(first) + math.log(end)
        nats = _relative_nats(log_V + 2 * log_cutoff, goals, bits)
        if order := _order(wall, log_V - 2 * log_cutoff, log_cutoff + log_z, nats):
            order = max(order, failed.order if failed else 0)
            return Tail(z, z, first * end, order, nats + _EDGE_NATS, bits_of(nats + _CANCELLING_NATS))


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
    most = _MOST_TERMS * max(nats, _LEAST_UNIT)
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


# The moment series. It is made for one of a ladder of actions, so that many z share it.

# Rungs are in units of the nats asked, but of at least this many: a smaller series costs nothing.
_LEAST_UNIT = 50
# From timing: past this many nats, a series costs so much that it pays to fit it closely and share it less.
_COSTLY_NATS = 120
# Where the foot sets Λ, Λz lies between 0.5 and 1 times the nats, so this rung serves nearly every z.
_SHARED_RUNG = 1.05
# Where V/Λ² sets Λ, one Λ serves a long range of z. So a panel reaches the first rung of the wall if that
# takes no more than this action, which is what the sextic table needs at 15 to 30 digits.
_WHOLE_ACTION = 100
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
# The bound of g on an ellipse is larger than on its panel by about e to this power.
_ELLIPSE_NATS = 5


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
        cutoff = first * Fraction(2) ** (math.ceil(math.log2(cutoff / first) - _LOG_ROUNDING) - 1)
    return None


def panel_reach(wall: Wall, panel: Panel, extent: Extent, bits: int) -> Fraction:
    """Return the z up to which a panel's moments should serve, so that other series can share them."""
    return min(_rung(wall, panel.upper, extent.reach, bits) or extent.reach, extent.limit)


def series_cut(wall: Wall, last: Panel, reach: Fraction, bits: int) -> Cut:
    """Return the cut of the three products, which the last panel decides."""
    return tapered_cut_for(_products(wall, last.upper, reach), _log_error(wall, last, reach, bits))


def low_panels(wall: Wall, panels: list[Panel], extent: Extent, bits: int) -> int:
    """Return how many of the first panels should share one series, which goes as deep as κ = 0 needs."""
    unit = max(bits * LN2, _LEAST_UNIT)
    end = position(wall, arb(0), extent.limit, unit / 2)
    return sum(panel.upper * end <= _LOW_ACTION * unit for panel in panels)


def moment_nodes(wall: Wall, panel: Panel, reach: Fraction, bits: int) -> int:
    """Return the number of nodes of a panel that serves z ≤ reach."""
    with working_precision(ROUGH_BITS):
        scattered = min(0, rough_log(scattered_bound(wall, panel, reach) / green_bound(wall, panel)))
    return _nodes(panel, _series_nats(wall, panel, reach, bits) + scattered)


def moments(wall: Wall, panel: Panel, reach: Fraction, bits: int) -> tuple[int, float, int]:
    """Return the number of moments, the nats of F at `reach`, and the precision, for κ up to this panel."""
    nats, growth = _series_nats(wall, panel, reach, bits), _products(wall, panel.upper, reach)
    length = cut_for(growth, _log_error(wall, panel, reach, bits)).kappa
    return length, nats + _MARGIN, bits_of(nats + growth.total + ROUNDING_NATS)


def _shared_action(bits: int) -> float:
    """Return the rung that is made for many z, or 0 if a series at these bits is too costly to have one."""
    return 0 if bits * LN2 > _COSTLY_NATS else _SHARED_RUNG * max(bits * LN2, _LEAST_UNIT)


def _rung(wall: Wall, kappa: Fraction, z: Fraction, bits: int) -> Fraction | None:
    return next((reach for reach in _ladder(wall, kappa, bits) if reach >= z), None)


@lru_cache(maxsize=1024)
def _ladder(wall: Wall, kappa: Fraction, bits: int) -> list[Fraction]:
    unit = max(bits * LN2, _LEAST_UNIT)
    if kappa:
        actions = [_LOWEST_RUNG, *(share * unit for share in _CLOSE_RUNGS)]
        if shared := _shared_action(bits):
            is_whole = kappa * _ladder(wall, Fraction(0), bits)[0] <= _WHOLE_ACTION
            actions[1:] = [max(shared, _WHOLE_ACTION) if is_whole else shared]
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
    return max(size, bracket.size) <= _AFFORDABLE_TERMS * max(nats, _LEAST_UNIT) ** 2


def _products(wall: Wall, kappa: Fraction, z: Fraction) -> Growth:
    with working_precision(ROUGH_BITS):
        return Growth.of_solution(wall, ball(kappa), ball(z)).squared()


def _log_error(wall: Wall, panel: Panel, reach: Fraction, bits: int) -> float:
    """The series of G² enters g with the factor κz², which is (κz)² times g's own size."""
    return -_series_nats(wall, panel, reach, bits) - 2 * math.log(2 + panel.upper * reach) - _MARGIN


def _series_nats(wall: Wall, panel: Panel, reach: Fraction, bits: int) -> float:
    """Return `_panel_nats` for z ≤ reach. Where α < 2, ⟨φ²⟩'' is large near the foot and asks for less."""
    if reach >= wall.length or wall.terms[0].exponent >= 2:
        return _panel_nats(panel, wall.length, bits)
    allowance = goals_at(wall, reach, 0).phi2_zz + 4 * math.log(wall.length)
    return _panel_nats(panel, wall.length, bits, allowance)


def _nodes(panel: Panel, nats: float) -> int:
    return panel.count_for(nats + _ELLIPSE_NATS)


def _panel_nats(panel: Panel, length: Fraction, bits: int, allowance: float = 0) -> float:
    """Return the relative accuracy that the panel needs in g, for 2^−bits in units of `length`."""
    size = math.log(panel.upper * length)
    return max(_LEAST_NATS, bits * LN2 + max(2 * size, 4 * size - allowance))


# Node by node.

# A series serves only up to this many times the nats in action, for each term of V. Then a window does.
_SERIES_ACTION = 3
# r = (κ − u)/(κ + u) is off by less than e² times the relative error of u.
REFLECTION_NATS = 2


def lone_panel(wall: Wall, z: Fraction, panel: Panel, goals: Goals) -> tuple[int, float, int]:
    """Return the number of nodes, the nats of u and v at each, and the precision of the nodes."""
    with working_precision(ROUGH_BITS):
        V, top = wall.potential(ball(z)), ball(panel.upper)
        bare = QuadratureError.of(wall, panel, 2, z).added_to(Integrals(arb(0), arb(0), arb(0)), V)
        nodes = 2 + panel.count_for(shortfall(goals, bare))
        largest = top**3 * (top * top + V).sqrt()
        nats = max(_LEAST_NATS, shortfall(goals, Integrals(top * top, largest, largest)) + _MARGIN)
        # Where the series serves, it cancels twice the action, and so needs its κ more closely.
        most = _SERIES_ACTION * len(wall.terms) * (nats + _CANCELLING_NATS)
        action = min(Growth.of_solution(wall, top, ball(z)).total, most)
    return nodes, nats, bits_of(nats + max(nats, 2 * action) + _CANCELLING_NATS)


def outside(
    wall: Wall, z: Fraction, degree: int, bits: int, tail_error: Callable[[Fraction], arb]
) -> tuple[Fraction, Fraction, int]:
    """Return the length that scales the panels at z ≤ 0, their end Λ, and the precision."""
    with working_precision(ROUGH_BITS):
        length = (
            max(wall.length, Fraction(2) ** math.ceil(math.log2(-z) - _LOG_ROUNDING)) if z else wall.length
        )
        goal = -bits * LN2 - (degree + 1) * rough_log(ball(length)) - REFLECTION_NATS
    return length, cutoff_for(length, tail_error, goal), bits_of(bits * LN2 + _CANCELLING_NATS)


def outside_panel(wall: Wall, panel: Panel, length: Fraction, bits: int) -> tuple[int, float]:
    """Return the number of nodes, and the nats of r at each."""
    nats = _panel_nats(panel, length, bits)
    with working_precision(ROUGH_BITS):
        return _nodes(panel, nats + min(0, rough_log(reflection_bound(wall, panel)))), nats


def cutoff_for(length: Fraction, tail_error: Callable[[Fraction], arb], log_error: float) -> Fraction:
    """Return the first end of a panel past which the tail is off by at most e^log_error."""
    cutoff = first_edge(length)
    with working_precision(ROUGH_BITS):
        while rough_log(tail_error(cutoff)) > log_error:
            cutoff *= 2
    return cutoff
