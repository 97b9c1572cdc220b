"""The eigenvalues of −y'' + Vy = Ey on the half-line z > 0, each with a proved index."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_for, bits_of, refine, working_precision
from hiprec.certified.spectrum.levels import Levels
from hiprec.certified.spectrum.sturm import Shot, most_below
from hiprec.errors import refuse
from hiprec.limits import Count
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Result
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.plan import MAX_WORK, series_work
from hiprec.solutions.at_foot.truncation import Cut, Growth

COUNT = Count("count", 1, 2000)
DIGITS = Count("digits", 1, 1000)

_SOLUTIONS = {"dirichlet": Series.G, "neumann": Series.C}
# Eigenvalue n has a phase of π(n + offset) at a soft turning point, and a quarter of π more at a hard one.
_OFFSETS = {Series.G: 3 / 4, Series.C: 1 / 4}
_BELOW = 3 / 8
# Fewer eigenvalues than this are not worth a series of their own.
_SMALLEST_GROUP = 12
_GUARD_BITS = 24
_QUICK_WORK = 1e5


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Eigenvalue(Result):
    """The eigenvalue E that has exactly n others below it."""

    QUANTITIES = ("E",)

    boundary: str
    n: int
    E: arb


def spectrum(
    wall: Wall, count: int, *, boundary: str = "dirichlet", digits: int = 30
) -> tuple[Eigenvalue, ...]:
    """Return the lowest `count` eigenvalues with `digits` proved digits each. None is skipped.

    The `boundary` condition at z = 0 is "dirichlet" or "neumann". The limits are in docs/spectrum.md.

    >>> from hiprec import PowerWall
    >>> spectrum(PowerWall(4), 2, boundary="neumann", digits=10)[0]
    Eigenvalue(V = z^4, n = 0)
      E = [1.06036209048 +/- ...]
    """
    require_wall(wall)
    count, boundary, digits = COUNT(count), boundary_name(boundary), DIGITS(digits)
    require_spectrum_in_reach(wall, count, boundary, digits)
    return tuple(
        Eigenvalue(wall=wall, digits=digits, boundary=boundary, n=n, E=E)
        for n, E in enumerate(_lowest(wall, _SOLUTIONS[boundary], count, digits))
    )


def convergence_radius(wall: Wall, *, digits: int = 30) -> arb:
    """Return the κ up to which the perturbation series converge: the root of the lowest Dirichlet eigenvalue.

    >>> from hiprec import PowerWall
    >>> print(convergence_radius(PowerWall(6)).str(10, radius=False))
    2.082930318
    """
    (lowest,) = spectrum(wall, 1, digits=digits)
    with working_precision(bits_for(lowest.digits) + _GUARD_BITS):
        return lowest.E.sqrt()


@lru_cache(maxsize=64)
def rough_radius(wall: Wall) -> float:
    """Return `convergence_radius` to about three digits, quickly and for every wall. It is not certified."""
    plan = _plan(wall, Series.G, 1, bits_for(4) + _GUARD_BITS)
    if plan is not None and plan.work(wall) < _QUICK_WORK:
        return float(convergence_radius(wall, digits=4))
    return math.sqrt(float(_estimate(Levels(wall), Series.G, 0)))


def boundary_name(boundary: object) -> str:
    """Return "dirichlet" or "neumann", or raise InputError."""
    if not isinstance(boundary, str) or boundary.strip().lower() not in _SOLUTIONS:
        raise refuse("boundary", boundary, "must be dirichlet or neumann")
    return boundary.strip().lower()


def require_spectrum_in_reach(wall: Wall, count: int, boundary: str, digits: int) -> None:
    """Refuse a spectrum whose series is too long, and say how many eigenvalues are in reach."""

    def in_reach(count: int) -> bool:
        plan = _plan(wall, _SOLUTIONS[boundary], count, bits_for(digits) + _GUARD_BITS)
        return plan is not None and plan.work(wall) <= MAX_WORK

    if not in_reach(count):
        most = bisect_left(range(1, count), True, key=lambda fewer: not in_reach(fewer))
        reason = f"is past the limit of {most} eigenvalues for V = {wall} at {digits} digits"
        raise refuse("count", count, reason + ("" if most else ", since the wall rises too slowly"))


class _Plan(NamedTuple):
    """A point b deep enough for some eigenvalues, an E above them, and the series that reaches there."""

    b: Fraction
    highest: arb
    cut: Cut
    bits: int

    def work(self, wall: Wall) -> float:
        """The roots and the lower groups cost about as much as the series."""
        return 2 * series_work(wall, self.cut, self.bits)


def _plan(wall: Wall, series: Series, count: int, bits: int) -> _Plan | None:
    """Choose for the lowest `count` eigenvalues. A heuristic; None if they are far out of reach."""
    levels, action = Levels(wall), bits * LN2 / 2 + 2
    turning = levels.turning_point(math.pi * (count + _OFFSETS[series] - _BELOW))
    b, highest = Fraction(levels.decay_point(turning, action)), arb(levels.potential(turning))
    with working_precision(ROUGH_BITS):
        growth = Growth.of_solution(wall, highest.sqrt(), ball(b))
    if growth.total > math.sqrt(MAX_WORK):
        return None
    log_error = -action - math.log(1 + growth.total)
    return _Plan(b, highest, growth.choose_tapered(log_error), bits_of(growth.total - log_error))


def _estimate(levels: Levels, series: Series, n: float) -> arb:
    return arb(levels.potential(levels.turning_point(math.pi * (n + _OFFSETS[series]))))


@lru_cache(maxsize=32)
def _lowest(wall: Wall, series: Series, count: int, digits: int) -> tuple[arb, ...]:
    """Enclose the eigenvalues in groups, since the lower half needs a much shorter series."""
    first = count // 2 if count > _SMALLEST_GROUP else 0
    lower = _lowest(wall, series, first, digits) if first else ()

    def group(bits: int) -> list[arb]:
        return _group(wall, series, first, count, bits_for(digits), bits)

    return (*lower, *refine(group, iter, digits, guard=_GUARD_BITS, spare=64))


def _group(wall: Wall, series: Series, first: int, count: int, goal: int, bits: int) -> list[arb]:
    """Lemma “eigenvalue index”: enclose the eigenvalues first ≤ n < count to `goal` bits."""
    plan, levels, unproved = _plan(wall, series, count, bits), Levels(wall), [arb(0, INFINITE)]
    if plan is None or not most_below(wall, series, plan.highest, plan.b) <= count:
        return unproved
    # No eigenvalue lies below 0, and a change of parity shows one between two separators.
    separators = [arb(0), *(_estimate(levels, series, n - _BELOW) for n in range(1, count)), plan.highest]
    with working_precision(plan.bits):
        shot = Shot.to(wall, series, plan.b, plan.highest, plan.cut)
        if not all(separators[n - 1] < E and shot.parity(E) == n % 2 for n, E in enumerate(separators) if n):
            return unproved
        found = []
        for n in range(first, count):
            lower, upper = separators[n : n + 2]
            E = _rounded(_root(shot.value, n, lower, _estimate(levels, series, n), upper, bits), goal + 8)
            radius = _rounded(E, 8) / 2 ** (goal + 3)
            below, above = (E - radius).mid(), (E + radius).mid()
            proved = lower <= below and above <= upper
            if not (proved and (shot.parity(below), shot.parity(above)) == (n % 2, 1 - n % 2)):
                return unproved
            found.append(widen(E, (above - E).max(E - below), "spectrum-bracket"))
        return found


def _root(value: arb_poly, n: int, lower: arb, guess: arb, upper: arb, bits: int) -> arb:
    """Guess the zero of value(−E), which has the sign (−1)^n at `lower`: by secants, or else by halving."""
    previous, previous_value = guess, value(-guess).mid()
    E, steps = _rounded(guess + (upper - guess) / 1024, bits), [math.inf, math.inf]
    for _ in range(4 * bits):
        current = value(-E).mid()
        lower, upper = (E, upper) if (current < 0) == n % 2 else (lower, E)
        step = (current * (E - previous) / (previous_value - current)).mid()
        # A secant to a far point, where the value may be huge, gives a short step that means nothing.
        short = rough_log(step / E) < (8 - bits) * LN2
        if short and rough_log(previous / E - 1) < -bits * LN2 / 3:
            return E + step
        if short:
            step = (upper - E if (current < 0) == n % 2 else lower - E) / 2 ** (bits // 2)
        elif not (lower < E + step < upper and rough_log(step) < steps[-2] - LN2):
            step = (lower + upper) / 2 - E
        steps.append(rough_log(step))
        previous, previous_value, E = E, current, _rounded(E + step, bits)
        if previous == E:
            break
    return E


def _rounded(value: arb, bits: int) -> arb:
    """Return the nearest number of this many bits. Short numbers make the long polynomials cheap."""
    mantissa, exponent = map(int, value.mid().man_exp())
    dropped = max(0, mantissa.bit_length() - bits)
    return arb(((2 * mantissa + (1 << dropped)) >> (dropped + 1), exponent + dropped))
