"""What a test hands in, as cells: nothing is rounded, and no mask or radius is dropped."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import mpmath
import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from hiprec.balls.precision import working_precision
from hiprec.checking.readers.binary.numpy_values import cell_of
from hiprec.checking.spelling.numerals import MAX_BINARY_EXPONENT, Cell, Span
from hiprec.errors import refuse

Value: TypeAlias = Cell | Span

_BALL = re.compile(r"\s*\[?([-+.\de]*) ?(?:\+/-|±) ?([-+.\de]+|inf)\]?\s*")


def elements(given: object) -> NDArray[Any]:
    """Return an array of the objects in `given`, with None for each that is masked, at any depth."""
    return np.asarray(_unmasked(given), dtype=object)


def _unmasked(given: Any) -> Any:
    if isinstance(given, Sequence) and not isinstance(given, str | bytes):
        return [_unmasked(item) for item in given]
    if not isinstance(given, np.ndarray):
        return given
    objects = np.empty(given.size, dtype=object)
    for index, item in enumerate(given.reshape(-1) if np.ma.is_masked(given) else np.asarray(given).flat):
        objects[index] = None if item is np.ma.masked else _unmasked(item)
    return objects.reshape(given.shape)[()]


def cells_of(actual: object, shape: tuple[int, ...], quantity: str) -> list[Value]:
    """Return the elements of `actual` without loss, having asserted its shape."""
    __tracebackhide__ = True
    array = elements(actual)
    if array.shape != shape:
        raise AssertionError(f"{quantity} has shape {array.shape}, but the inputs have shape {shape}")
    return [_cell(value) for value in array.flat]


def _cell(value: Any) -> Value:
    if isinstance(value, complex | np.complexfloating | mpmath.mpc | acb) and value.imag == 0:
        return _cell(value.real)
    if isinstance(value, str) and (ball := _BALL.fullmatch(value)):
        with working_precision(64 + 4 * len(value)):
            return _cell(arb(f"[{ball[1] or 0} +/- {ball[2]}]"))
    if value is None or isinstance(value, str | float | Decimal | np.floating | np.integer):
        return cell_of(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(value)
    if isinstance(value, arb):
        if not value.is_finite():
            return math.nan
        middle, radius = (_exact(*part.man_exp()) for part in (value.mid(), value.rad()))
        return Span(middle - radius, middle + radius)
    if hasattr(value, "_mpi_"):  # An interval of mpmath.
        return Span(*map(_from_mpmath, value._mpi_))
    if hasattr(value, "_mpf_"):
        return _from_mpmath(value._mpf_)
    raise refuse("actual", repr(value), "is not a real number")


def _from_mpmath(parts: tuple[int, int, int, int]) -> float | Fraction:
    negative, mantissa, exponent, _ = parts
    return (
        _exact(-mantissa if negative else mantissa, exponent)
        if mantissa
        else float(mpmath.libmp.to_float(parts))
    )


def _exact(mantissa: Any, exponent: Any) -> Fraction:
    if abs(exponent) > MAX_BINARY_EXPONENT:
        raise refuse("actual", "a number", f"has a binary exponent past the limit of {MAX_BINARY_EXPONENT}")
    return int(mantissa) * Fraction(2) ** int(exponent)
