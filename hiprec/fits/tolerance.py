"""The tolerance of a fit, and the error that it leaves to a model."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from flint import arb

from hiprec import limits
from hiprec.balls.exact import ball, exact_text
from hiprec.errors import AccuracyError, InputError, refuse
from hiprec.fits import plan
from hiprec.fits.chebyshev import Box
from hiprec.fits.cover import Seen
from hiprec.fits.sampling import Point, point_box, rough_values
from hiprec.fits.subject import Subject

# Of the tolerance, a cell's proved error may take 1/CELL_SHARE, and its model 1/MODEL_SHARE. What a cell
# states is twice what was proved, so that `verify` can prove it from other models. The rest is for rounding.
CELL_SHARE, MODEL_SHARE = 10, 40
# Between the values seen, the tolerance is taken to fall by no more than this.
_DIP = 4
_BISECTIONS = 34
# Below this, the coefficients would be past the limit on the length of a number.
_LEAST_ERROR = arb("1e-900")


@dataclass(frozen=True)
class Tolerance:
    """|fit − truth| ≤ atol + rtol·|truth|."""

    subject: Subject
    rtol: Fraction
    atol: Fraction

    @classmethod
    def of(cls, subject: Subject, rtol: Fraction, atol: Fraction) -> Tolerance:
        """Return the tolerance, with a subject that is sampled to suit it."""
        return cls(subject.sampled_for(plan.tolerance_digits(rtol, atol)), rtol, atol)

    def at(self, size: arb) -> arb:
        """Return an exact lower bound of the tolerance where |truth| ≥ size."""
        return (ball(self.atol) + ball(self.rtol) * size).abs_lower()

    def goal(self, name: str, box: Box, seen: Seen) -> arb:
        """Return the error to aim at in a model. Raise InputError at a zero if atol is 0."""
        values = [value for _, value in seen]
        one_sign = all(value > 0 for value in values) or all(value < 0 for value in values)
        if not self.atol and len(seen) > 1:
            if not one_sign and not self._is_nothing(name, box):
                raise self.zero_error(name, point_box(self._zero_among(name, seen)))
            if one_sign:
                self._require_no_zero_at_corners(name, box)
        least = min(value.abs_lower() for value in values) / _DIP if one_sign else arb(0)
        self._require_in_reach(name, box, values, self.at(least))
        return self.at(least) / (MODEL_SHARE * plan.GOAL_SLACK)

    def zero_error(self, name: str, place: Box) -> InputError:
        """Build the error for a zero that a relative tolerance cannot cover."""
        return InputError(
            f"atol = 0: {name} is 0, or cannot be told from it, at {self.subject.describe(place)}, "
            "where no relative tolerance can hold; give an --atol above 0",
            "atol",
        )

    def _require_in_reach(self, name: str, box: Box, values: list[arb], allowed: arb) -> None:
        smallest, place = min(value.abs_lower() for value in values), self.subject.describe(box)
        if any(abs(value) > limits.MAX_FIT_VALUE for value in values):
            raise InputError(f"{name} is past the limit of {limits.MAX_FIT_VALUE:g} in size within {place}")
        if allowed > 0 and (allowed < _LEAST_ERROR or allowed * limits.MAX_FIT_RATIO < smallest):
            reason = f"is too small for {name} within {place}, which would need more digits than the limit"
            raise refuse("atol", exact_text(self.atol), reason)

    def _is_nothing(self, name: str, box: Box) -> bool:
        """Whether the quantity is proved constant on the box, as Tzz is outside a wall."""
        return all(
            any(option[name].size.is_zero() and option[name].rest.is_zero() for option in options)
            for options in (self.subject.smoothness(box, axis) for axis in range(len(box)))
        )

    def _value(self, name: str, point: Point) -> arb | None:
        try:
            return rough_values(self.subject, point, [name])[name]
        except (InputError, AccuracyError):  # The tensor of a profile is not given at a break.
            return None

    def _require_no_zero_at_corners(self, name: str, box: Box) -> None:
        for corner in product(*box):
            value = self._value(name, corner)
            if value is not None and value.contains(0):
                raise self.zero_error(name, point_box(corner))

    def _zero_among(self, name: str, seen: Seen) -> Point:
        if unclear := [point for point, value in seen if value.contains(0)]:
            return unclear[0]
        below, above = (next(point for point, value in seen if sign * value > 0) for sign in (-1, 1))
        for _ in range(_BISECTIONS):
            middle = tuple((a + b) / 2 for a, b in zip(below, above, strict=True))
            value = self._value(name, middle)
            if value is None or value.contains(0):
                break
            below, above = (middle, above) if value < 0 else (below, middle)
        return tuple(
            x if abs(x) > abs(a - b) else 0 * x for x, a, b in zip(middle, below, above, strict=True)
        )
