"""Where to cut the series about the foot, how to sum it, and what that costs. No bound relies on this."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, bits_of, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.derivatives import WholeUnits, degree_of, kappa_stride
from hiprec.solutions.at_foot.fixed_point import merged_length, spacing
from hiprec.solutions.at_foot.truncation import BAND, Cut, Growth, rankin

# The limit of `series_work` for one call: a few minutes.
MAX_WORK = 1e8
# From timing: at this many bits a term costs twice Python's overhead, and then grows like GMP's product.
_OVERHEAD_BITS, _PRODUCT_EXPONENT = 2000, 1.7
# From timing: a term of the double series in merged terms, for one κ, and when a panel shares it.
_LONE_TERM, _SHARED_TERM = 2, 0.3
# From timing, in merged terms: a coefficient of a polynomial at one κ, and the weights for one κ of many.
_HORNER_TERM, _MERGED_SETUP = 0.2, 50
# From timing, in terms of a double series whose table serves two or three times: a step of the recurrence for
# the derivatives of a solution, and the bits of its vector that cost as much as one term.
_PACKED_STEP, _PACKED_BITS = 12, 5000
# The bounds of all corners of a taper are added, and there are about e³ of them.
_CORNER_NATS = 3
# Keeps ln x positive where the whole series is below the error asked.
_LEAST_STRETCH = 1e-4
# From above, Newton's method finds a number of terms to within one in so many steps, by each of the bounds.
_NEWTON_STEPS, _JOINT_STEPS = 5, 3


class Summation(NamedTuple):
    """Merged terms up to `degree`, with the ln x of their tail, or else the double series within `cut`."""

    merged: bool
    degree: int
    stretch: float
    cut: Cut


def summation(wall: Wall, growth: Growth, nodes: int, log_error: float) -> Summation:
    """Choose the cheaper way to sum C and G to e^log_error, for this many κ."""
    cut = cut_for(growth, log_error)
    degree, stretch = _degree(wall, growth, cut, log_error)
    merged = _merged_work(wall, degree, nodes) <= _double_work(wall, cut, nodes)
    return Summation(merged, degree, stretch, cut if merged else tapered_cut_for(growth, log_error))


def cut_for(growth: Growth, log_error: float) -> Cut:
    """Return a cut at which `growth.tail` is about e^log_error."""
    return Cut(
        _terms_for(growth.kappa, float(growth.wall) - log_error) + 1,
        _terms_for(growth.wall, float(growth.kappa) - log_error) + 1,
    )


def tapered_cut_for(growth: Growth, log_error: float) -> Cut:
    """Do `cut_for`, and leave out the corner where many factors of both kinds meet."""
    cut = cut_for(growth, log_error)
    with working_precision(ROUGH_BITS):
        by_kappa, by_wall = rough_log(growth.kappa), rough_log(growth.mean)
        walls = _fewer(cut.wall - 1, by_wall, 0, by_kappa, log_error) + 1
        sizes = {
            factors: rough_log(rankin(growth.wall, factors)) for factors in range(BAND - 1, walls - 1, BAND)
        }
    taper, corner_error = [], log_error - _CORNER_NATS
    for factors, size in sizes.items():
        apart = _terms_for(growth.kappa, size - corner_error)
        taper.append(_fewer(apart, by_kappa, factors, by_wall, corner_error) + 1)
    return Cut(_fewer(cut.kappa - 1, by_kappa, 0, by_wall, log_error) + 1, walls, tuple(taper))


def _fewer(terms: int, log_rate: float, others: int, log_other_rate: float, log_error: float) -> int:
    """Lower a count of factors as far as the joint bound allows, beside `others` of the second kind."""

    def stretched(own: int, total: int, log_rate: float) -> tuple[float, float]:
        log_size = max(log_rate, math.log(4 * own * total) / 2) if own else log_rate
        return math.exp(log_size), log_size - log_rate

    enough = terms
    for _ in range(_JOINT_STEPS if math.isfinite(log_rate + log_other_rate) else 0):
        size, log_x = stretched(terms, terms + others, log_rate)
        other_size, log_y = stretched(others, terms + others, log_other_rate)
        spare = log_error - math.hypot(size, other_size) + 2 * terms * log_x + 2 * others * log_y
        if spare < 0:
            break
        enough, terms = terms, max(1, terms - int(spare / (2 * log_x))) if log_x else 1
    return enough


def packed_bits(wall: Wall, z: Fraction, growth: Growth, cut: Cut, log_error: float) -> int | None:
    """Return the bits for C and G by their derivatives, if that is cheaper than the table."""
    if wall.denominator > 1:
        return None
    degree, affordable = degree_of(wall, cut), _terms_within(wall, cut)
    steps = degree / spacing(wall) * math.sqrt(len(wall.terms))
    if steps * _PACKED_STEP > affordable:
        return None
    units, bits = WholeUnits.of(wall, z, growth.kappa), bits_of(growth.total - log_error)
    size = (bits + 3 * units.weight_bits(wall, degree)) * cut.kappa / kappa_stride(wall)
    return bits if steps * (_PACKED_STEP + size / _PACKED_BITS) < affordable else None


def _terms_within(wall: Wall, cut: Cut) -> float:
    return sum(map(cut.length, range(cut.wall))) * width(wall, cut.wall) / cut.wall


def width(wall: Wall, factors: int) -> int:
    """Return about how many powers of z there are in products of fewer than `factors` terms of z²V."""
    on_lattice = (factors - 1) * wall.steps[-1] // math.gcd(*wall.steps) + 1
    return min(on_lattice, math.comb(factors - 1 + len(wall.steps), len(wall.steps)))


def series_work(wall: Wall, cut: Cut, bits: float) -> float:
    """Guess the cost of a double series, in units of about a microsecond."""
    term = len(wall.steps) ** 0.5 * (1 + (bits / _OVERHEAD_BITS) ** _PRODUCT_EXPONENT)
    return float(width(wall, cut.wall) * cut.kappa * term)


def solutions_work(wall: Wall, largest: arb, nodes: int, z: Fraction, log_error: float) -> float:
    """Guess the work of `solutions` for this many κ up to `largest`, in units of one merged term."""
    growth = Growth.of_solution(wall, largest, ball(z))
    cut = cut_for(growth, log_error)
    degree, _ = _degree(wall, growth, cut, log_error)
    return min(_merged_work(wall, degree, nodes), _double_work(wall, cut, nodes))


def phase_work(wall: Wall, least: arb, nodes: int, phase: int, log_error: float) -> float:
    """Guess the work of `solutions_at_phase` in the same units, for this many κ from `least` on."""
    with working_precision(ROUGH_BITS):
        growth = Growth.of_solution(wall, least, phase / least)
    if not growth.wall < phase:
        return math.inf
    cut = cut_for(growth, log_error)
    powers = cut.wall * wall.steps[-1] / math.gcd(*wall.steps)
    return _table_work(wall, cut, nodes) + nodes * powers * _HORNER_TERM


def _merged_work(wall: Wall, degree: int, nodes: int) -> float:
    return (merged_length(wall, degree) + (_MERGED_SETUP if nodes > 1 else 0)) * nodes


def _double_work(wall: Wall, cut: Cut, nodes: int) -> float:
    return _table_work(wall, cut, nodes) + (nodes - 1) * cut.kappa * _HORNER_TERM


def _table_work(wall: Wall, cut: Cut, nodes: int) -> float:
    terms = cut.kappa * width(wall, cut.wall)
    return terms * (_SHARED_TERM if nodes > 1 else _LONE_TERM)


def _degree(wall: Wall, growth: Growth, cut: Cut, log_error: float) -> tuple[int, float]:
    """Return a power of z past which about e^log_error is left, and the ln x for it."""
    log_kappa, log_wall, n = rough_log(growth.kappa), rough_log(growth.wall), float(wall.steepest) / 2 + 1
    best = min(math.log(2 * cut.kappa) - log_kappa, (math.log(2 * cut.wall) - log_wall) / n)
    # Each rate alone gives too large an x. A step of Newton's method on the degree corrects most of that.
    by_kappa, by_wall = math.exp(log_kappa + best), math.exp(log_wall + n * best)
    if best > _LEAST_STRETCH and by_kappa + by_wall > 0:
        slope = best * (by_kappa + n * by_wall) - (by_kappa + by_wall - log_error)
        best -= max(-best / 2, min(slope / (best * (by_kappa + n * n * by_wall)), best / 2))
    stretch = max(_LEAST_STRETCH, best)
    log_bound = math.exp(log_kappa + stretch) + math.exp(log_wall + n * stretch)
    return max(1, math.ceil((log_bound - log_error) / stretch)), stretch


def _terms_for(rate: arb, nats: float) -> int:
    """Solve (e·rate/n)^n = e^−nats for n = 2·terms, by Newton's method from above."""
    if rate.is_zero() or nats <= -float(rate):
        return 1
    log_rate = rough_log(rate)
    n = math.e * float(rate) + max(nats, 1)
    for _ in range(_NEWTON_STEPS):
        n = max(1, (n + nats) / (math.log(n) - log_rate))
    return math.ceil(n / 2)
