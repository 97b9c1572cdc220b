"""The choice of the endpoints κ_L and κ_R. It is a heuristic: error_bound.py proves whatever it finds."""

from __future__ import annotations

import math
import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, rough_log
from hiprec.balls.exact import ball, exact_text
from hiprec.balls.precision import ROUGH_BITS, round_up, working_precision
from hiprec.certified.spectrum.api import rough_radius
from hiprec.errors import AccuracyError, HiprecWarning
from hiprec.paper.endpoints.choosing.matching import ideal_spline, trial_spline
from hiprec.paper.endpoints.choosing.sampling import STEP, sampled_error
from hiprec.paper.endpoints.error_bound import far_error, wkb_error
from hiprec.paper.endpoints.target import Target, series_at
from hiprec.paper.options import Fixed, Orders
from hiprec.paper.perturbation.green import NEAR_RADIUS
from hiprec.potentials.walls import Wall

# No search goes on below this share of the unit, which float64 cannot tell from 0.
_FLOAT_ERROR = 2e-16
# A first scan takes every so many candidates.
_COARSE = 4
# A stride of κ_R is about one window. It pays if it lowers the error by this factor.
_STRIDE, _GAIN = 5 * _COARSE, 0.8
# The dip of the error in κ_L is narrower than a step, and is sought by these fractions of one.
_FINE_SHIFTS = (1 / 2, 1 / 4, 1 / 8, 1 / 16)
# How many candidates in a row may fail to improve before a scan ends.
_LEFT_PATIENCE, _RIGHT_PATIENCE = 4, 8
# The endpoints are sought from 10⁻⁸ to 10¹⁷ times the radius of convergence.
_STEPS_DOWN = 930
MAX_WINDOWS = 100
# A scan starts where the WKB error is this many times below the spline's, which magnifies it.
_MAGNIFICATION = 2000

_Builder = Callable[[Target, Orders, Fraction, Fraction], arb_poly]


class Choice(NamedTuple):
    """Two endpoints, with an estimate of the largest error."""

    error: arb
    left: Fraction
    right: Fraction


@lru_cache(maxsize=256)
def best_endpoints(target: Target, orders: Orders, fixed: Fixed) -> tuple[Fraction, Fraction]:
    """Return the endpoints of the paper's spline with about the least error, keeping those that are fixed."""
    if fixed.left and fixed.right:
        return fixed.left, fixed.right
    with working_precision(ROUGH_BITS):
        # Deep in the wall the errors are tiny, and a search with coarse models would be wasted.
        deep = far_error(target, orders.terms, 1 / target.wall.length)
        target = target.resolving(max(deep, (_FLOAT_ERROR * target.unit).mid()))
    while True:
        choice = Search(target, orders, fixed).run()
        if choice is None:
            raise AccuracyError("found no endpoints at which the errors of both series can be bounded")
        finer = target.resolving(choice.error)
        if finer.nats <= target.nats:
            return choice.left, choice.right
        target = finer


@dataclass
class Search:
    """A scan of κ_R downwards, from where the WKB error no longer matters to where it alone is too large.

    Endpoints whose error must exceed `limit` are passed over.
    """

    target: Target
    orders: Orders
    fixed: Fixed
    limit: arb | None = None
    best: Choice | None = None

    def run(self) -> Choice | None:
        """Return the best choice found."""
        with working_precision(ROUGH_BITS):
            if self.fixed.right:
                self._try_right(self.fixed.right)
                return self.best
            first = self._first_right()
            # The error may have a second valley at a much larger κ_R.
            for start in sorted({first, self._climb(first)}):
                step = self._scan(range(start, self._top - _STEPS_DOWN, -_COARSE))
                self._scan(range(step + _COARSE - 1, step - _COARSE, -1))
            return self.best

    @cached_property
    def _top(self) -> int:
        return last_left(self.target, self.orders.order, self.target.unit)

    @property
    def _bar(self) -> arb:
        return min(self.best.error if self.best else INFINITE, INFINITE if self.limit is None else self.limit)

    def _first_right(self) -> int:
        target, terms = self.target, self.orders.terms
        windows = target.windows(self.fixed.left or candidate(self._top))
        for window in islice(windows, 1, MAX_WINDOWS):
            step = round_up(step_below(window.lower) + 2, _COARSE)
            if rough_log(far_error(target, terms, window.lower)) < target.log_unit:
                ideal = self._best_left(candidate(step), ideal_spline).error
                harmless = ideal / _MAGNIFICATION
                if ideal > self._bar or wkb_error(target, terms, window.lower, harmless / 2) < harmless:
                    break
        return step

    def _climb(self, step: int) -> int:
        """Raise κ_R while that pays: a long spline magnifies the errors of the WKB formula's derivatives."""
        error = self._best_left(candidate(step), trial_spline).error
        while step < self._top + _STRIDE * MAX_WINDOWS and error > _FLOAT_ERROR * self.target.unit:
            farther = self._best_left(candidate(step + _STRIDE), trial_spline).error
            if not farther < _GAIN * error:
                break
            step, error = step + _STRIDE, farther
        return step

    def _scan(self, steps: range) -> int:
        """Try these steps for κ_R, and return the best."""
        best, failures = steps[0], 0
        for step in steps:
            right, bar = candidate(step), self._bar
            if failures == _RIGHT_PATIENCE or (self.fixed.left and right <= self.fixed.left):
                break
            if self.best and self.best.error < _FLOAT_ERROR * self.target.unit:
                break
            if bar.is_finite() and wkb_error(self.target, self.orders.terms, right, bar) > bar:
                break
            best, failures = (step, 0) if self._try_right(right) else (best, failures + 1)
        return best

    def _try_right(self, right: Fraction) -> bool:
        choice = self._best_left(right, trial_spline)
        if not self.fixed.right and choice.error.is_finite():
            beyond = wkb_error(self.target, self.orders.terms, right, choice.error)
            choice = choice._replace(error=max(choice.error, beyond))
        better = choice.error < (self.best.error if self.best else INFINITE)
        if better:
            self.best = choice
        return better

    def _best_left(self, right: Fraction, build: _Builder) -> Choice:
        """Find κ_L for this κ_R. The error dips where those of the series and of the spline cancel."""

        def attempt(left: Fraction) -> Choice:
            error = arb(0) if self.fixed.left else series_error(self.target, self.orders.order, left)
            if not error < self._bar:
                return Choice(INFINITE, left, right)
            spline = build(self.target, self.orders, left, right)
            return Choice(max(error, sampled_error(self.target, spline, left, right)), left, right)

        if self.fixed.left:
            return attempt(self.fixed.left)
        top = min(self._top, step_below(right))
        best, at = attempt(candidate(top)), top
        for step in range(top - 1, top - _STEPS_DOWN, -1):
            if best.error.is_finite() and step < at - _LEFT_PATIENCE:
                break
            choice = attempt(candidate(step))
            if choice.error < best.error:
                best, at = choice, step
        centre = float(at)
        for shift in (
            _FINE_SHIFTS if build is trial_spline and best.error < 4 * self._bar and at < top else ()
        ):
            for near in (centre - shift, centre + shift):
                choice = attempt(candidate(near))
                if choice.error < best.error:
                    best, centre = choice, near
        return best


def warn_near_radius(wall: Wall, fixed: Iterable[Fixed]) -> None:
    """Warn of a fixed κ_L at which the perturbation series converges slowly or not at all."""
    left = max(ends.left or 0 for ends in fixed)
    if left and left >= NEAR_RADIUS * (radius := rough_radius(wall)):
        where = f"kappa_left = {exact_text(Fraction(left))} is {'near' if left < radius else 'past'}"
        message = (
            f"{where} the radius of convergence, {radius:.4g}, of the perturbation series: the error is large"
        )
        warnings.warn(message, HiprecWarning, stacklevel=3)


def candidate(step: float) -> Fraction:
    """Return the short decimal near 1.02^step."""
    return Fraction(f"{STEP**step:.3e}")


def step_below(kappa: Fraction | float) -> int:
    """Return the step of the last candidate that is clearly below κ."""
    return math.floor(math.log(kappa, STEP) - 0.5)


def last_left(target: Target, order: int, limit: arb) -> int:
    """Return the last step inside the radius of convergence at which the series' error is within `limit`."""
    top = step_below(rough_radius(target.wall))
    steps = range(top, top - _STEPS_DOWN, -1)
    return top - bisect_left(
        steps, True, key=lambda step: series_error(target, order, candidate(step)) <= limit
    )


@lru_cache(maxsize=4096)
def series_error(target: Target, order: int, kappa: Fraction) -> arb:
    """Return the remainder bound of the perturbative formula at κ. Below κ it is smaller, as a rule."""
    series = series_at(target.wall, target.z, order, target.nats)
    with working_precision(target.bits):
        return magnitude(series.errors(ball(kappa))[target.derivative])
