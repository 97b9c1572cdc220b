"""Likely causes of a failure. They become notes, and never change a verdict."""

from __future__ import annotations

import math
import struct
import sys
from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from hiprec.checking.columns.inputs import input_text
from hiprec.checking.spelling.numerals import Numeral, as_ball, figures, is_finite, last_place
from hiprec.checking.spelling.statements import CONFORMAL, SAME_INPUT
from hiprec.checking.verdicts.tolerance import Errors
from hiprec.tables.schema.inputs import Point

_SINGLE_EPSILON = 2.0**-23
_CONDITION = 100  # How many times its own relative error an input is suspected of causing.

_FEW_DIGITS = (
    "The file has too few digits for this tolerance: these values are right to the last digit written"
)
_DOUBLE = "A double has too few digits for this tolerance: these values are right to within one ULP"
_SINGLE = "A float32 has too few digits for this tolerance: these values are right to single precision"
_RANGE = "The true value lies outside the range of doubles; atol admits an underflow"
_ZERO = "The true value is exactly 0, so that only atol can admit another"
_LIKE_ZERO = "The true value cannot be told from 0, as where a symmetry makes it so; give atol"
_DIVERGES = "The true value diverges or does not exist; only an empty cell, null or `diverges` agrees"
_NEAR_CONFORMAL = (
    "beta is near -1/12 but is not -1/12; if that is meant, give beta as conformal, with exact inputs"
)
_ROUNDED_INPUT = "An input may have been rounded for printing; write inputs with all 17 digits"
_DOUBLE_INPUT = "An input is not a double; if your code saw the nearest double, use --inputs float64"


def causes(value: Numeral, truth: arb | None, errors: Errors, point: Point) -> Iterator[str]:
    """Yield what may explain why this value failed."""
    beta = point.get("beta", CONFORMAL)
    if (
        beta != CONFORMAL
        and abs(beta - CONFORMAL) < 1e-5
        and (point["z"] <= 0 or abs(beta - CONFORMAL) > SAME_INPUT)
    ):
        yield _NEAR_CONFORMAL
    if truth is None:
        yield _DIVERGES
    elif truth.is_zero():
        yield from [_ZERO] * is_finite(value)
    elif truth.contains(0):
        yield _LIKE_ZERO
    elif not sys.float_info.min <= abs(float(truth)) < math.inf and _could_be_double(value):
        yield _RANGE
    elif value is not None and errors.relative is not None:
        yield from _rounding(value, truth, errors.relative, point)


def _could_be_double(value: Numeral) -> bool:
    if not isinstance(value, str):
        return isinstance(value, float)
    return float(value) not in (0, math.inf, -math.inf) or not figures(value)


def _rounding(value: str | float | Fraction, truth: arb, relative: float, point: Point) -> Iterator[str]:
    is_text = isinstance(value, str) and value.lstrip("-") not in ("0", "0.0")
    if is_text and relative <= 1 and abs(as_ball(value) - truth) < arb(10) ** last_place(str(value)):
        yield _FEW_DIGITS
        return
    if relative < sys.float_info.epsilon and (not isinstance(value, str) or len(figures(value)) < 20):
        yield _DOUBLE
    elif isinstance(value, float) and relative < _SINGLE_EPSILON and _is_single(value):
        yield _SINGLE
    inexact = [x for x in point.values() if isinstance(x, Fraction) and Fraction(float(x)) != x]
    if inexact and relative < _CONDITION * sys.float_info.epsilon:
        yield _DOUBLE_INPUT
    lengths = [len(figures(text)) for text in map(input_text, inexact) if "/" not in text]
    if any(5 <= length <= 15 and relative < _CONDITION * 10.0**-length for length in lengths):
        yield _ROUNDED_INPUT


def _is_single(value: float) -> bool:
    return abs(value) < 2.0**127 and struct.unpack("f", struct.pack("f", value)) == (value,)
