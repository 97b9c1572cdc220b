"""The true values over a range, from the cheapest source that proves a verdict."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

import hiprec
from hiprec.balls.precision import working_precision
from hiprec.checking.verdicts.tolerance import Tolerance
from hiprec.codegen.from_fit import source_of
from hiprec.codegen.routine import LEAST_RTOL, Routine, routine_of
from hiprec.fits.piecewise import Piecewise
from hiprec.testing.hunting.plan import Floats

_BITS = 256
_DIGITS = (25, 60, 150)
# The guide takes this share of the tolerance, within what is cheap to fit and what floats can show.
_SHARE, _LOOSEST, _TIGHTEST = Fraction(1, 16), Fraction("1e-6"), Fraction("1e-17")
_LEAST_ATOL, _HUGE = Fraction("1e-300"), Fraction("1e300")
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
        value: arb | None = getattr(
            getattr(hiprec, self.kind)(self.wall, **inputs, digits=digits), self.quantity
        )
        return value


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
        reach = tolerance.rtol + tolerance.atol / max(*sizes, _LEAST_ATOL)
        rtol = _TIGHTEST if sharp else max(_TIGHTEST, min(_SHARE * reach, _LOOSEST))
        # Some atol lets the fit cross a zero. Next to one, the verdicts then come from single points.
        atol = max(rtol * min(sizes) / 16, Fraction(0) if sharp else _SHARE * tolerance.atol, _LEAST_ATOL)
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
    return Guide(
        question, fit.pieces[0], routine_of(replace(function, rtol=rtol * looser, atol=atol * looser))
    )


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
