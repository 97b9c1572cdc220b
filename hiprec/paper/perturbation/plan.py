"""The guesses of the perturbation series: routes, cuts, steps, trial solutions, and what they cost.

They decide cost and sharpness, never truth. A constant whose comment derives nothing is a round value, whose
effect `python -m benchmarks.perturbation` shows.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.model import midpoints
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, round_up, working_precision
from hiprec.certified.green.plan import smooth_slope
from hiprec.paper.perturbation.inversion import inverse
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.plan import cut_for, series_work
from hiprec.solutions.at_foot.truncation import Cut, Growth
from hiprec.solutions.plan import distance, position

# From this action, in units of the accuracy in nats, the solutions are smooth enough for the deep route.
_DEEP = 2
# So much more action makes the near route too slow to be worth costing.
_NEVER_NEAR = 20_000
# The last step has over a tenth of the action, and starts past a twentieth of it.
_FORGETTING = 20 * _DEEP
# Past this action, the series about the foot takes too much memory.
_SERIES_ACTION = 50_000
# F/G falls like e^(−2·action), so a little over half of the nats, as action, makes it negligible.
_FAR_SHARE, _FAR_SPARE = 0.6, 10
# The cost of a deep step, as a model of timings: it is that of so many coefficients more than it changes,
# and doubles at so many bits, past which it grows with this power.
_STEP_OVERHEAD, _STEP_BITS, _STEP_EXPONENT = 10, 300, 1.3
# A step is at most this share of its start, and raises ln V by at most so much.
_STEP_SHARE, _MOST_RISE = 1 / 4, 6

MAX_SPLITS = 200
# A bound on an interval is refined until it is within these nats of the one at its right end. The slack
# grows by as much again with each so many splits.
_SLACK, _PATIENCE = 0.15, 16

# A panel of the paper's integrals is at most this share of its start. Its disc reaches 0 at a share of 2/3.
_PANEL_SHARE = 0.45
# The bound on a panel's disc grows like e^(2·action).
_PANEL_ACTION = 3


class Route(NamedTuple):
    """The way to the coefficients at z. Unless it is `deep`, F = C + mG cancels `cancelled` nats."""

    deep: bool
    nats: int
    cancelled: int
    bits: int


class Goal(NamedTuple):
    """`length` coefficients to about e^−nats, where none is more than e^log_ratio times the next."""

    length: int
    nats: float
    log_ratio: float


def route(wall: Wall, z: Fraction, length: int, bits: int) -> Route:
    """Choose the cheaper route to `length` coefficients with this many bits."""
    nats, action, deep = round_up(bits * LN2, 16), _action(wall, z), deep_route(wall, z, length, bits)
    if action > _DEEP * deep.nats + _NEVER_NEAR:
        return deep
    cancelled = 2 * round_up(float(action), 16)
    near = Route(False, nats, cancelled, bits_of(nats + cancelled))
    return min(near, deep, key=lambda way: work(wall, z, length, way)) if action > _DEEP * deep.nats else near


def deep_route(wall: Wall, z: Fraction, length: int, bits: int) -> Route:
    """Choose the accuracy and the precision of the steps."""
    # In a gentle wall G is like e^(τκ²), whose inverse loses a factor of 3 with each coefficient.
    nats = round_up(bits * LN2, 16) + (length if wall.steepest < 3 else length // 8) + 4
    return Route(True, nats, 0, bits_of(nats + max(0, rough_log(_action(wall, z))) + 10))


def forgets_in_one_step(wall: Wall, z: Fraction, bits: int) -> bool:
    """Whether the last step to z is so deep that it alone gives the slopes this many bits."""
    return bool(_action(wall, z) > _FORGETTING * bits * LN2)


def work(wall: Wall, z: Fraction, length: int, way: Route) -> float:
    """Guess the cost of a route, in the units of `series_work`. It sums three series as far as for m."""
    b, nats = foot_point(wall, length, way.nats + way.cancelled)
    total = 3 * _terms_work(wall, b, length, -nats, bits_of(nats))
    with working_precision(way.bits):
        return total + (_deep_work(wall, z, length, way.nats) if way.deep else 0)


def guard(length: int) -> int:
    """Guess the bits that products of series of this length lose."""
    return 2 * length.bit_length()


def formula_guard(wall: Wall, z: Fraction) -> int:
    """Guess how many bits cancel in g'', whose terms are larger by the square of the action."""
    with working_precision(ROUGH_BITS):
        return 16 + int(2 * rough_log(1 + wall.action_bound(ball(max(z, Fraction(0))))) / LN2)


def spare_bits(wall: Wall, kappa: Fraction, z: Fraction) -> int:
    """Guess how many of those the coefficients can spare: their own errors grow by (κz)² only."""
    return max(0, formula_guard(wall, z) - 16 - int((kappa * z) ** 2).bit_length())


def foot_point(wall: Wall, length: int, nats: int) -> tuple[Fraction, float]:
    """Choose b for m, and the nats there. High orders feel κ² near −E₁, where a flat wall hardly damps."""
    flatness = 1 / (1 + 8 * float(wall.steepest))
    action = nats / 2 + 6 + flatness * math.sqrt(length * nats)
    return position(wall, arb(0), Fraction(0), action), nats + min(2 * action * flatness**0.5, 2 * length)


def wall_factors(wall: Wall, growth: Growth, length: int, log_error: float) -> int:
    """Choose the number of factors V. The tail is measured against the coefficients for V = 0."""
    action = float(growth.wall) / math.sqrt(len(wall.terms))
    gain = max(0, action - (length + 8) * math.log(2 + 2 * action / length))
    return cut_for(growth, log_error + gain).wall


def far_distance(wall: Wall, z: Fraction, nats: float) -> Fraction:
    """Choose b − z, where the deep route imposes the decay of F."""
    mantissa, exponent = map(int, distance(wall, arb(0), ball(z), _FAR_SHARE * nats + _FAR_SPARE).man_exp())
    return mantissa * Fraction(2) ** exponent


def growth_stops(wall: Wall, z: Fraction, b: Fraction, length: int, nats: float) -> list[Fraction]:
    """Choose the starts of the steps that carry G to z. There are none if its series should go up to b."""
    smooth = _smooth_from(wall, length, nats)
    # A step shorter than the last one would be too short to tell the smooth solution from the others.
    return [] if z - smooth < b - z else _stops(wall, smooth, z, length)[:-1]


def log_ratio(series: arb_poly) -> float:
    """Return the logarithm of the last ratio of two coefficients, which is the largest."""
    *_, before, last = (0.0, *map(rough_log, series.coeffs()))
    return before - last if math.isfinite(before - last) else 0


def grown_log_ratio(wall: Wall, stops: Sequence[Fraction], G: arb_poly, length: int) -> float:
    """Guess `log_ratio` at the last stop. G grows by about exp(κ² ∫ dt/2√V), which flattens its terms."""
    delay = sum(ball(far - near) / (2 * wall.potential(ball(far)).sqrt()) for near, far in pairwise(stops))
    return min(log_ratio(G), rough_log(arb(length) / delay))


def trial_rate(q: arb_poly, nats: float) -> arb_poly:
    """Guess the slowly varying w with w' + w² = q."""
    return _trimmed(midpoints(smooth_slope(q, nats)), -nats)


def trial_slopes(w: arb_poly, square: arb, goal: Goal) -> list[arb_poly]:
    """Guess y₁', y₂', … as far as they matter, for the slowly varying y_k'' + 2w y_k' = square·y_(k−1)."""
    longest, log_rate = int(goal.nats), rough_log(2 * w[0])
    reciprocal = _trimmed(midpoints(inverse(2 * w, longest)), -log_rate - goal.nats)
    y, slopes = arb_poly([1]), []
    for k in range(1, goal.length):
        term, slope = y * square, arb_poly([])
        least = max(rough_log(term(arb(1))) - log_rate, -k * goal.log_ratio) - goal.nats
        for _ in range(longest):
            term = _trimmed((term * reciprocal).truncate(longest + k), least)
            if not term:
                break
            slope, term = slope + term, -term.derivative()
        if not slope:
            break
        slopes.append(slope)
        y = midpoints(slope.integral())
    return slopes


def is_sharp(room: float, splits: int) -> bool:
    """Whether a bound on [0, κ] that is `room` nats below the one at κ will do, after so many splits."""
    return room > -_SLACK * (1 + splits / _PATIENCE)


def recursion_guard(order: int) -> int:
    """Guess the bits that the paper's integrals lose: G_n is about n!·4^n times smaller than they are."""
    return 32 + math.factorial(order).bit_length() + 4 * order


def bessel_guard(wall: Wall, z: Fraction) -> int:
    """Guess the bits that FLINT's K cancels: about 3 for each unit of its argument, which is the action."""
    with working_precision(ROUGH_BITS):
        return 16 + int(3 * float(wall.action_bound(ball(z))))


def panel_ends(wall: Wall, z: Fraction, nats: float) -> list[Fraction]:
    """Choose panels from 0 past z, which shrink towards the foot, where V is not analytic."""
    first = float(min(z or wall.length, wall.length)) * math.exp(-nats / float(wall.terms[0].exponent + 3))
    ends, last = [Fraction(first)], position(wall, arb(0), z, nats / 2)
    with working_precision(ROUGH_BITS):
        while (t := ends[-1]) < last:
            # Far from the foot, V must also change mildly over a panel's disc.
            near = ball(t) * wall.potential(ball(t * Fraction(5, 2))).sqrt() < _PANEL_ACTION
            share = _PANEL_SHARE if near else min(_PANEL_SHARE, 2 / float(wall.steepest))
            share = min(share, _PANEL_ACTION / max(1, float(ball(t) * wall.potential(ball(t)).sqrt())))
            ends.append(Fraction(float(t) * (1 + share)))
    return ends


def panel_length(nats: float, disc: int) -> int:
    """Choose the length of a Taylor series that is bounded on a disc of so many half-widths."""
    return int(nats / math.log(disc)) + 8


def _action(wall: Wall, z: Fraction) -> arb:
    return Growth.of_solution(wall, arb(0), ball(max(z, Fraction(0)))).wall


def _terms_work(wall: Wall, z: Fraction, length: int, log_error: float, bits: float) -> float:
    factors = wall_factors(wall, Growth.of_solution(wall, arb(0), ball(z)), length, log_error)
    return series_work(wall, Cut(length, factors), bits)


def _deep_work(wall: Wall, z: Fraction, length: int, nats: float) -> float:
    smooth = min(z, _smooth_from(wall, length, nats))
    total = 2 * _terms_work(wall, smooth, length, -nats, ctx.prec)
    # In a wall steeper than z², the later steps change fewer and fewer coefficients.
    fading = max(0, float((wall.steepest - 2) / (wall.steepest + 2)))
    depths = [rough_log(wall.action_bound(ball(t))) for t in _stops(wall, smooth, z, length)]
    operation = 1 + (ctx.prec / _STEP_BITS) ** _STEP_EXPONENT
    for depth in (*depths[1:], depths[-1]):
        changed = min(length, nats / (1 + fading * (depth - depths[0])))
        total += (changed + _STEP_OVERHEAD) * nats**2 / (depth - math.log(nats)) * operation
    return total


def _smooth_from(wall: Wall, length: int, nats: float) -> Fraction:
    """Choose where the steps take over from the series: about where it costs as much as one of them."""
    step = nats**2 * (min(length, nats / 4) + _STEP_OVERHEAD)
    cheap = step / (2 * length) * (math.gcd(*wall.steps) / wall.steps[-1])
    return position(wall, arb(0), Fraction(0), _DEEP * nats + length + min(cheap, _SERIES_ACTION))


def _stops(wall: Wall, start: Fraction, end: Fraction, length: int) -> list[Fraction]:
    """Choose steps over which V changes mildly. The last is at least half as long as the others."""
    stops = [start]
    with working_precision(ROUGH_BITS):
        while (t := stops[-1]) < end:
            # The deeper the step, the fewer terms matter, and the more ln V may rise.
            rise = min(max(1, rough_log(wall.action_bound(ball(t)) / length) / 4 - 0.5), _MOST_RISE)
            step = t * Fraction(min(_STEP_SHARE, rise / (float(wall.steepest) + 2 * (rise - 1))))
            stops.append(end if end - t <= step else Fraction(float(t + min(step, (end - t) / 2))))
    return stops


def _trimmed(poly: arb_poly, log_least: float) -> arb_poly:
    """Leave out the last coefficients, as far as they are below e^log_least."""
    length, least = len(poly), arb(log_least).exp()
    while length and not abs(poly[length - 1]) > least:
        length -= 1
    return poly.truncate(length)
