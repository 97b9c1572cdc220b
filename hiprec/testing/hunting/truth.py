"""The true values over a range, from the cheapest source that proves a verdict."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

import hiprec
from hiprec import limits
from hiprec.balls.precision import working_precision
from hiprec.checking.verdicts.tolerance import Tolerance
from hiprec.codegen.from_fit import source_of
from hiprec.codegen.reach import LEAST_ATOL, LEAST_RTOL
from hiprec.codegen.routine import Routine, routines_of
from hiprec.errors import HiprecWarning, InputError
from hiprec.fits.piecewise import Piecewise
from hiprec.potentials.profile import line_of
from hiprec.testing.hunting.plan import Floats

DOMAINS = {"kappa": limits.KAPPA, "z": limits.Z}
_BITS = 256
_DIGITS = (25, 60, 150)
# The guide takes this share of the tolerance, within what is cheap to fit and what floats can show.
_SHARE, _LOOSEST, _TIGHTEST = Fraction(1, 16), Fraction("1e-6"), Fraction("1e-17")
_HUGE = Fraction("1e300")
# Covers the few roundings of `screen`.
_MARGIN = 1 + 2.0**-40


@dataclass(frozen=True)
class Question:
    """One quantity of one wall, with the range or the value of each input."""

    kind: str
    wall: Any
    quantity: str
    ranges: tuple[tuple[str, tuple[float, float]], ...]
    fixed: tuple[tuple[str, Fraction], ...]

    def certified(self, point: tuple[float, ...], digits: int) -> arb | None:
        """Return the true value, or None where it diverges."""
        inputs = dict(zip(dict(self.ranges), point, strict=True), **dict(self.fixed))
        # The notes are about points that the user never chose.
        with warnings.catch_warnings(action="ignore", category=HiprecWarning):
            row = getattr(hiprec, self.kind)(self.wall, **inputs, digits=digits)
        value: arb | None = getattr(row, self.quantity)
        return value

    def with_values(self, points: Floats) -> Floats:
        """Move each point that has no certified value to the nearest one that has."""
        points = points.copy()
        for x, (name, (low, high)) in zip(points.T, self.ranges, strict=True):
            least = 2 * float(DOMAINS[name].smallest) if low <= 0 <= high else 0.0
            x[abs(x) < least] = 0.0
            for hole in self._holes if name == "z" else ():
                x[x == hole] = hole + (1 if hole < high else -1) * (math.ulp(hole) if hole else least)
        return points

    @cached_property
    def _holes(self) -> list[float]:
        """The doubles z at which V breaks, and the quantity has no value."""
        *others, (name, (low, high)) = self.ranges
        breaks = line_of(self.wall).breaks(_BITS) if name == "z" else ()
        kappa = [ends[1] for _, ends in others]
        doubles = (float(z) for z in breaks if low <= z <= high and z == float(z))
        return [z for z in doubles if not self._has_value((*kappa, z))]

    def _has_value(self, point: tuple[float, ...]) -> bool:
        try:
            return self.certified(point, 3) is not None
        except InputError:  # The tensor of a profile is refused at a break.
            return False


@dataclass(frozen=True)
class Guide:
    """A fit, and the same in float64 with its rounding proved."""

    question: Question
    cells: Piecewise
    routine: Routine

    @staticmethod
    def of(question: Question, tolerance: Tolerance, sharp: bool) -> Guide:
        """Fit well within the tolerance; if `sharp`, to a tenth of an ULP."""
        sizes = _sizes(question)
        reach = tolerance.rtol + tolerance.atol / max(*sizes, LEAST_ATOL)
        rtol = _TIGHTEST if sharp else max(_TIGHTEST, min(_SHARE * reach, _LOOSEST))
        # Some atol lets the fit cross a zero. Next to one, the verdicts then come from single points.
        atol = max(rtol * min(sizes) / 16, Fraction(0) if sharp else _SHARE * tolerance.atol, LEAST_ATOL)
        return _guide(question, _short(rtol), _short(atol))

    def screen(
        self, points: Floats, values: Floats, tolerance: Tolerance
    ) -> tuple[Floats, NDArray[np.bool_], NDArray[np.bool_]]:
        """Return about each error in units of the tolerance, and where it is proved to pass, and to fail.

        Lemma “verdict in floats”.
        """
        guess, own = self.routine(*points.T), self.routine.function
        rtol, atol = in_floats(tolerance)
        with np.errstate(all="ignore"):
            slack = (float(own.atol) + float(own.rtol) * abs(guess)) / (1 - float(own.rtol)) * _MARGIN
            distance, allowed = abs(values - guess), atol + rtol * abs(guess)
            passed = (distance + (1 + rtol) * slack) * _MARGIN < allowed
            failed = (distance > (allowed + (1 + rtol) * slack) * _MARGIN) & (tolerance.atol < _HUGE)
            excess = np.nan_to_num((values - guess) / np.maximum(allowed, slack), nan=np.inf)
        return np.clip(excess, -1e300, 1e300), passed, failed | ~np.isfinite(values)

    def admits(self, point: tuple[float, ...], value: float, tolerance: Tolerance) -> bool | None:
        """Return the proved verdict on a finite value, or None for a tie that no ball settles."""
        for truth in self._balls(point):
            with working_precision(4 * _DIGITS[-1]):
                if (verdict := truth is not None and tolerance.admits(value, truth)) is not None:
                    return verdict
        return None

    def enclose(self, point: tuple[float, ...]) -> arb:
        """Return the fit's ball."""
        exact = list(map(Fraction, point))
        with working_precision(_BITS):
            return self.cells.cell_at(exact).enclose(exact)

    def _balls(self, point: tuple[float, ...]) -> Iterator[arb | None]:
        yield self.enclose(point)
        yield from (self.question.certified(point, digits) for digits in _DIGITS)


def in_floats(tolerance: Tolerance) -> tuple[float, float]:
    """Return rtol and atol, which is cut off before it overflows."""
    return float(tolerance.rtol), float(min(tolerance.atol, _HUGE))


@lru_cache(maxsize=8)
def _guide(question: Question, rtol: Fraction, atol: Fraction) -> Guide:
    inputs: dict[str, Any] = dict(question.ranges + question.fixed)
    fit = hiprec.fit(question.kind, question.wall, **inputs, quantity=question.quantity, rtol=rtol, atol=atol)
    [function] = source_of(fit).functions
    looser = max(Fraction(1), 2 * LEAST_RTOL / rtol)
    [routine] = routines_of([replace(function, rtol=rtol * looser, atol=atol * looser)])
    return Guide(question, fit.pieces[0], routine)


@lru_cache(maxsize=8)
def _sizes(question: Question) -> list[Fraction]:
    """The moduli at a few points, which avoid the zeros that symmetry makes."""
    axes = (
        [low + (high - low) * share for share in (0.013, 0.47, 0.991)] for _, (low, high) in question.ranges
    )
    values = (question.certified(point, 3) for point in product(*axes))
    sizes = [Fraction(min(abs(float(value)), 1e300)) for value in values if value is not None]
    return sizes or [Fraction(1)]


def _short(number: Fraction) -> Fraction:
    return Fraction(f"{float(min(number, _HUGE)):.0e}")
