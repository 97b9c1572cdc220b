"""Where the eigenvalues lie, and what series reaches them. No bound relies on this module."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_for, bits_of, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.plan import MAX_WORK, series_work, tapered_cut_for
from hiprec.solutions.at_foot.truncation import Cut, Growth

# Eigenvalue n has a phase of π(n + offset) at a soft turning point, and a quarter of π more at a hard one.
_OFFSETS = {Series.G: 3 / 4, Series.C: 1 / 4}
# So a phase this many π below that lies midway between two eigenvalues, for soft and hard walls alike.
_BELOW = 3 / 8
# Fewer eigenvalues than this are not worth a series of their own.
SMALLEST_GROUP = 12
# By trial: the first try serves with this guard. If a second fails too, the guesses are at fault.
GUARD_BITS, SPARE_BITS = 24, 64
# A tenth of a second, in the units of `work`.
QUICK_WORK = 1e5
# Covers the powers of V that the action leaves out.
_MARGIN = 2
# The tanh-sinh rule with this step, out to this many steps, gives a phase to about ten digits.
_STEP, _STEPS = 1 / 8, 22
# The trapezoid rule takes so many steps for each e-fold of z^(α+2), or for the whole action.
_TRAPEZOIDS = 32
# The first is shorter by this factor, since the root rises steeply from the turning point.
_FIRST_TRAPEZOID = 8
# The last bits of a root are noise. A bracket is narrower than its goal by a few bits, to pass it surely.
_NOISE_BITS, _RADIUS_BITS = 8, 3
# The first secant spans one part in this many of the way up. At worst every few steps halve the bracket.
_FIRST_SECANT, _STEPS_PER_BIT = 1024, 4
# Newton's method for a turning point stops at this relative change, in far fewer steps than these.
_SETTLED, _NEWTON_STEPS = 1e-7, 20


class Shooting(NamedTuple):
    """A point b deep enough for some eigenvalues, an E above them, and the series that reaches there."""

    b: Fraction
    highest: arb
    cut: Cut
    bits: int


def shooting(wall: Wall, series: Series, count: int, bits: int) -> Shooting | None:
    """Choose for the lowest `count` eigenvalues; None if they are far out of reach."""
    levels, action = Levels(wall), bits * LN2 / 2 + _MARGIN
    turning = levels.turning_point(math.pi * (count + _OFFSETS[series] - _BELOW))
    b, highest = Fraction(levels.decay_point(turning, action)), arb(levels.potential(turning))
    with working_precision(ROUGH_BITS):
        growth = Growth.of_solution(wall, highest.sqrt(), ball(b))
    if growth.total > math.sqrt(MAX_WORK):
        return None
    log_error = -action - math.log(1 + growth.total)
    return Shooting(b, highest, tapered_cut_for(growth, log_error), bits_of(growth.total - log_error))


def work(wall: Wall, series: Series, count: int, digits: int) -> float:
    """Guess the cost in microseconds. The roots and the lower groups cost about as much as the series."""
    chosen = shooting(wall, series, count, bits_for(digits) + GUARD_BITS)
    return math.inf if chosen is None else 2 * series_work(wall, chosen.cut, chosen.bits)


def estimates(wall: Wall, series: Series, indices: range, below: float = 0) -> list[arb]:
    """Guess these eigenvalues by the rule of Bohr and Sommerfeld."""
    levels = Levels(wall)
    phases = (math.pi * (n - below + _OFFSETS[series]) for n in indices)
    return [arb(levels.potential(levels.turning_point(phase))) for phase in phases]


def separators(wall: Wall, series: Series, indices: range) -> list[arb]:
    """Guess a number between each of these eigenvalues and the one before."""
    return estimates(wall, series, indices, _BELOW)


def bracket(value: arb_poly, n: int, around: tuple[arb, arb, arb], goal: int, bits: int) -> tuple[arb, arb]:
    """Guess eigenvalue n from a lower end, a guess and an upper end, with a radius for `goal` bits."""
    E = _rounded(_root(value, n, *around, bits), goal + _NOISE_BITS)
    return E, _rounded(E, _NOISE_BITS) / 2 ** (goal + _RADIUS_BITS)


def _root(value: arb_poly, n: int, lower: arb, guess: arb, upper: arb, bits: int) -> arb:
    """Guess the zero of value(−E), which has the sign (−1)^n at `lower`: by secants, or else by halving."""
    previous, previous_value = guess, value(-guess).mid()
    E, steps = _rounded(guess + (upper - guess) / _FIRST_SECANT, bits), [math.inf, math.inf]
    for _ in range(_STEPS_PER_BIT * bits):
        current = value(-E).mid()
        lower, upper = (E, upper) if (current < 0) == n % 2 else (lower, E)
        step = (current * (E - previous) / (previous_value - current)).mid()
        # A secant to a far point, where the value may be huge, gives a short step that means nothing.
        short = rough_log(step / E) < (_NOISE_BITS - bits) * LN2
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


class Levels:
    """The classical motion in a wall, described by its turning point.

    >>> from hiprec import PowerWall
    >>> levels = Levels(PowerWall(2))
    >>> round(levels.potential(levels.turning_point(0.75 * math.pi)), 6)
    3.0
    """

    def __init__(self, wall: Wall) -> None:
        self._log_couplings = [math.log(c) for c, _ in wall.terms]
        self._exponents = [float(alpha) for _, alpha in wall.terms]
        # The tanh-sinh rule on 0 < x < 1: its weights, and 1 − x^α for each term.
        self._rule = []
        for t in (k * _STEP for k in range(-_STEPS, _STEPS + 1)):
            depth = math.log1p(math.exp(-math.pi * math.sinh(t)))
            weight = _STEP * math.pi * math.cosh(t) * -math.expm1(-depth) * math.exp(-depth)
            self._rule.append((weight, [-math.expm1(-alpha * depth) for alpha in self._exponents]))

    def potential(self, z: float) -> float:
        """Return V(z), for z > 0."""
        return sum(self._parts(math.log(z)))

    def turning_point(self, phase: float) -> float:
        """Return the T at which ∫₀^T √(V(T) − V) is this phase, by Newton's method in ln T from above."""
        shapes = (
            sum(w * math.sqrt(drops[i]) for w, drops in self._rule) for i in range(len(self._exponents))
        )
        log_T = min(
            (2 * math.log(phase / shape) - log_c) / (alpha + 2)
            for shape, log_c, alpha in zip(shapes, self._log_couplings, self._exponents, strict=True)
        )
        for _ in range(_NEWTON_STEPS if len(self._exponents) > 1 else 0):
            parts, integral, slope = self._parts(log_T), 0.0, 0.0
            for weight, drops in self._rule:
                terms = [part * drop for part, drop in zip(parts, drops, strict=True)]
                root = math.sqrt(sum(terms))
                integral += weight * root
                slope += weight * sum(map(math.prod, zip(terms, self._exponents, strict=True))) / (2 * root)
            change = (log_T + math.log(integral / phase)) / (1 + slope / integral)
            log_T -= change
            if abs(change) < _SETTLED:
                break
        return math.exp(log_T)

    def decay_point(self, turning: float, action: float) -> float:
        """Return a point at which ∫ √(V − V(turning)), from the turning point on, is about this action."""
        z, level, root, rest = turning, self.potential(turning), 0.0, action
        while rest > 0:
            step = z / (_TRAPEZOIDS * (self._exponents[-1] + 2))
            step = min(step, action / (_TRAPEZOIDS * root)) if root else step / _FIRST_TRAPEZOID
            z, previous = z + step, root
            root = math.sqrt(max(self.potential(z) - level, 0))
            rest -= step * (root + previous) / 2
        return z

    def _parts(self, log_z: float) -> list[float]:
        pairs = zip(self._log_couplings, self._exponents, strict=True)
        return [math.exp(log_c + alpha * log_z) for log_c, alpha in pairs]
