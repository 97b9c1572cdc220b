"""One value against one ball: the proved verdict, and the size of the error."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import arb, fmpq

from hiprec import limits
from hiprec.balls.exact import ball, rational
from hiprec.checking.spelling.numerals import as_ball, as_fraction

DEFAULT_RTOL = "1e-12"
_RTOL = limits.Domain("rtol", "1e-990", "1e100", zero=True)
_ATOL = limits.Domain("atol", "1e-990", "1e990", zero=True)
_LARGEST_EXACT_EXPONENT = 100_000
_DOUBLE_BITS, _LEAST_DOUBLE_EXPONENT = 53, -1074


@dataclass(frozen=True)
class Tolerance:
    """A value passes when |value − truth| ≤ atol + rtol · |truth|."""

    rtol: Fraction
    atol: Fraction

    @classmethod
    def of(cls, rtol: object, atol: object) -> Tolerance:
        """Check what the user gave."""
        return cls(_RTOL(rtol), _ATOL(atol))

    @property
    def digits(self) -> int:
        """About how many digits rtol asks for."""
        return (
            math.ceil(math.log10(self.rtol.denominator) - math.log10(self.rtol.numerator)) if self.rtol else 0
        )

    @cached_property
    def _rationals(self) -> tuple[fmpq, fmpq]:
        return rational(self.rtol), rational(self.atol)

    def allowance(self, truth: arb) -> arb:
        """Return atol + rtol · |truth|."""
        rtol, atol = self._rationals
        return abs(truth) * rtol + atol

    def admits(self, value: str | float | Fraction, truth: arb) -> bool | None:
        """Say whether a finite value passes against every point of the ball, or none; else return None.

        >>> tolerance = Tolerance.of("0.1", 0)
        >>> [tolerance.admits("1.1", truth) for truth in (arb(1), arb(0.5), arb(1, 1e-9))]
        [True, False, None]
        """
        number = as_ball(value)
        margin = self.allowance(truth) - abs(number - truth)
        if margin >= 0 or margin < 0:
            return bool(margin >= 0)
        exact_value, exact_truth = as_fraction(value), _as_fraction(truth)
        if exact_value is not None and exact_truth is not None:
            return abs(exact_value - exact_truth) <= self.atol + self.rtol * abs(exact_truth)
        if not (truth > 0 or truth < 0):
            return None
        # With the sign of the truth known, the test is two linear ones. In each the truth now stands once,
        # which settles the ties that hold for any truth, such as a value of 0 at rtol = 1.
        slope = self.rtol if truth > 0 else -self.rtol
        margins = [ball(self.atol) + side * number + ball(slope - side) * truth for side in (1, -1)]
        if all(margin >= 0 for margin in margins):
            return True
        return False if any(margin < 0 for margin in margins) else None


class Errors(NamedTuple):
    """The error of a value, to the accuracy of the ball. One that holds 0 gives no relative error or ULPs."""

    absolute: float
    relative: float | None
    ulps: float | None
    excess: float  # In units of the tolerance.


def measure(value: str | float | Fraction, truth: arb, tolerance: Tolerance) -> Errors:
    """Return the errors of a finite value. An ULP is the spacing of doubles at the truth."""
    error = (as_ball(value) - truth).abs_upper()
    allowed = tolerance.allowance(truth.mid())
    excess = 0.0 if error.is_zero() else math.inf if allowed.is_zero() else _size(error / allowed)
    mantissa, exponent = truth.mid().man_exp()
    if truth.contains(0):
        return Errors(_size(error), None, None, excess)
    ulp = arb((1, max(int(exponent) + mantissa.bit_length() - _DOUBLE_BITS, _LEAST_DOUBLE_EXPONENT)))
    return Errors(_size(error), _size(error / abs(truth.mid())), _size(error / ulp), excess)


def _size(error: arb) -> float:
    """An error below the range of floats must not read as no error."""
    return 0.0 if error.is_zero() else max(float(error), math.ulp(0))


def _as_fraction(truth: arb) -> Fraction | None:
    if not (truth.is_finite() and truth.is_exact()):
        return None
    mantissa, exponent = map(int, truth.man_exp())
    return mantissa * Fraction(2) ** exponent if abs(exponent) <= _LARGEST_EXACT_EXPONENT else None
