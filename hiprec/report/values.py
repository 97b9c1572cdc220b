"""Errors against certified values, and numbers as the page prints them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import SupportsFloat

from flint import arb

from hiprec.balls.exact import exact_text
from hiprec.balls.precision import working_precision
from hiprec.balls.text import decimal_ball, decimal_bound

# The digits of the certified values against which errors are measured.
DIGITS = 20


def errors(values: Iterable[arb | float], truths: Iterable[arb], *, relative: bool = False) -> list[float]:
    """Return the distances of the midpoints from the truths; NaN where a truth is too wide to tell."""
    found = []
    with working_precision(256):
        for value, truth in zip(values, truths, strict=True):
            error = abs(arb(value).mid() - truth)
            resolved = error > 10 * truth.rad()
            found.append(float(error / abs(truth) if relative else error) if resolved else math.nan)
    return found


def largest(values: Iterable[float]) -> float:
    """Return the largest value that is not NaN, or 0."""
    return max((value for value in values if not math.isnan(value)), default=0)


def rough(value: SupportsFloat, digits: int = 2) -> str:
    """Round a measurement.

    >>> rough(0.0000523), rough(-0.391), rough(4321), rough(8.0)
    ('5.2e−5', '−0.39', '4300', '8.0')
    """
    mantissa, _, exponent = f"{float(value):.{digits - 1}e}".partition("e")
    if exponent and -1 - digits <= int(exponent) < 4:
        return _minus(f"{float(f'{mantissa}e{exponent}'):.{max(0, digits - 1 - int(exponent))}f}")
    return _minus(f"{mantissa}e{int(exponent)}" if exponent else mantissa)


def exactly(value: Fraction | int) -> str:
    """Write an input without loss."""
    return _minus(exact_text(Fraction(value)))


def beta_text(beta: Fraction) -> str:
    """Write β as the paper does."""
    return _minus(f"β = {beta}")


def enclosure(value: arb, digits: int) -> str:
    """Write a ball that encloses this one, with a midpoint of at least three digits."""
    return _minus(" ± ".join(decimal_ball(value, digits - 2)))


def at_most(value: arb) -> str:
    """Write a proved bound of |value|."""
    return _minus(decimal_bound(value))


def _minus(text: str) -> str:
    return text.replace("-", "−")
