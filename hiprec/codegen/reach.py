"""Which tolerances float64 can meet, and the refusal of the others. No bound rests on this."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from hiprec.balls.bounds import magnitude
from hiprec.balls.exact import ball, exact_text
from hiprec.balls.text import decimal_bound
from hiprec.codegen import plan
from hiprec.codegen.cells import Patch
from hiprec.codegen.form import Function
from hiprec.errors import InputError

# Rounding a cell's constant term, and the last sum, take 2.2e-16. The rest is for the fit and other terms.
LEAST_RTOL = Fraction("4e-16")
# Coefficients below the normal doubles are written as 0, and a cell has up to 153 of them.
LEAST_ATOL = Fraction("1e-300")
MAX_TABLE = 1_000_000


@dataclass(frozen=True)
class Draft:
    """A function, with its pieces in the Chebyshev basis."""

    function: Function
    patches: Sequence[Patch]

    @classmethod
    def of(cls, function: Function) -> Draft:
        """Change the basis, at the working precision."""
        return cls(function, list(map(Patch.of, function.pieces)))

    @cached_property
    def sketches(self) -> list[plan.Sketch]:
        """The pieces in floats."""
        atol = ball(self.function.atol)
        return [
            plan.Sketch(plan.floats(p.coefficients), float(atol - magnitude(p.error))) for p in self.patches
        ]

    @cached_property
    def sizes(self) -> plan.Floats:
        """The moduli of the values, on a grid in each piece."""
        basis, x = np.polynomial.chebyshev.chebvander, np.linspace(-1, 1, 17)
        with np.errstate(all="ignore"):
            values = [basis(x, len(c) - 1) @ c @ basis(x, c.shape[1] - 1).T for c, _ in self.sketches]
        return np.nan_to_num(np.abs(values), nan=sys.float_info.max)

    @property
    def largest(self) -> Fraction:
        """About the largest modulus."""
        return Fraction(self.sizes.max())


def require_within_float64(draft: Draft) -> None:
    """Refuse at once what no cell could meet."""
    function = draft.function
    if all(x.is_zero() for patch in draft.patches for x in (patch.error, *patch.coefficients.entries())):
        return  # As for Tzz outside a wall: float64 gives an exact 0 to any tolerance.
    if draft.largest > sys.float_info.max / 16:
        raise _refusal(function, "its values are too large for a double")
    if (lacking := (LEAST_RTOL - function.rtol) * draft.largest) > function.atol:
        # With a margin, since another fit has other points.
        atol = decimal_bound(ball(max(lacking * Fraction(21, 20), LEAST_ATOL)))
        reason = f"the least that it can meet is rtol = {exact_text(LEAST_RTOL)}, or else atol = {atol}"
        raise _refusal(function, reason)
    if function.atol + function.rtol * Fraction(draft.sizes.min()) < LEAST_ATOL:
        least = f"the least that it can meet is atol = {exact_text(LEAST_ATOL)}"
        raise _refusal(function, f"its values vanish or underflow, and {least}")


def refusal_near(draft: Draft, point: Sequence[float], is_met: Callable[[Fraction], bool]) -> InputError:
    """Build the error for a place that needs too many cells, with about the least atol that `is_met`."""
    function = draft.function
    failed = math.floor(math.log2(max(function.atol, LEAST_ATOL)))
    met = max(failed + 2, math.ceil(math.log2(max(2 * LEAST_RTOL * draft.largest, LEAST_ATOL))))
    while met - failed > 2:
        # Stay near the upper end, since a failure costs the most.
        trial = met - max(2, (met - failed) // 8)
        met, failed = (trial, failed) if is_met(Fraction(2) ** trial) else (met, trial)
    # Twice as much, since a fit to that atol takes a share of it, and has other cells.
    atol = decimal_bound(ball(Fraction(2) ** (met + 1)))
    place = ", ".join(f"{x} = {at:.6g}" for x, at in zip(function.variables, point, strict=True))
    least = f"the least that it can meet is about atol = {atol}"
    return _refusal(function, f"not near {place} with up to {MAX_TABLE} numbers; {least}")


def _refusal(function: Function, reason: str) -> InputError:
    tolerance = f"rtol = {exact_text(function.rtol)}, atol = {exact_text(function.atol)}"
    return InputError(f"float64 cannot give {function.quantity} to {tolerance}: {reason}")
