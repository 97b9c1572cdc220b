"""Inputs as exact rationals, and their way into balls."""

from __future__ import annotations

import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import arb, fmpq, fmpz

from hiprec.errors import refuse

if TYPE_CHECKING:
    import numpy as np

Number: TypeAlias = (
    "int | float | str | Fraction | Decimal | fmpq | fmpz | np.integer[Any] | np.floating[Any]"
)

MAX_INPUT_DIGITS = 1000
_TOO_LONG = f"is past the limit of {MAX_INPUT_DIGITS} digits in a numerator or denominator"
_HEIGHT = 10**MAX_INPUT_DIGITS
_PLAIN = re.compile(r"(-?\d{1,99})(?:\.(\d{1,99})|/([1-9]\d{0,99}))?", re.ASCII)
_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?", re.ASCII)


def exact(value: object, argument: str) -> Fraction:
    """Return `value` as a fraction. A float stands for the binary number that it holds.

    >>> exact("-1/12", "beta"), exact("1e-3", "z"), exact(0.375, "z")
    (Fraction(-1, 12), Fraction(1, 1000), Fraction(3, 8))
    """
    if type(value) is Fraction and max(abs(value.numerator), value.denominator) <= _HEIGHT:
        return value
    if getattr(value, "shape", None) == () and hasattr(value, "__getitem__"):  # An array with no axis.
        value = value[()]
    if isinstance(value, bool):
        raise refuse(argument, value, "is not a number")
    if isinstance(value, str | Decimal):
        number = _parse(str(value), argument)
    elif isinstance(value, numbers.Integral | fmpz):
        number = Fraction(int(value))
    elif isinstance(value, fmpq):
        number = Fraction(int(value.p), int(value.q))
    elif isinstance(value, numbers.Real) and hasattr(value, "as_integer_ratio"):
        try:
            number = Fraction(*map(int, value.as_integer_ratio()))
        except (ValueError, OverflowError):
            raise refuse(argument, value, "is not a finite number") from None
    else:
        raise refuse(argument, value, "must be an int, float, str, Fraction or Decimal")
    if max(abs(number.numerator), number.denominator) > _HEIGHT:
        raise refuse(argument, value, _TOO_LONG)
    return number


def _parse(text: str, argument: str) -> Fraction:
    if plain := _PLAIN.fullmatch(text):  # The usual forms, which a table has in every row.
        whole, places, denominator = plain.groups("")
        return Fraction(int(whole + places), int(denominator) if denominator else 10 ** len(places))
    parts = [part.strip() for part in text.replace("−", "-").split("/")]
    if len(parts) > 2:
        raise refuse(argument, text, "has more than one slash")
    for part in parts:
        if len(part) > 2 * MAX_INPUT_DIGITS:
            raise refuse(argument, text, _TOO_LONG)
        match = _DECIMAL.fullmatch(part)
        if match is None:
            raise refuse(argument, text, "is not a finite number such as 0.5, 1e-3 or -1/12")
        # Checked before the power of ten is formed, which could take all the memory there is.
        if abs(int(match["exponent"] or 0)) > 2 * MAX_INPUT_DIGITS:
            raise refuse(argument, text, _TOO_LONG)
    if len(parts) == 1:
        return Fraction(parts[0])
    if Fraction(parts[1]) == 0:
        raise refuse(argument, text, "divides by zero")
    return Fraction(parts[0]) / Fraction(parts[1])


def exact_text(number: Fraction) -> str:
    """Write a fraction without loss: as a decimal if it has a finite one.

    >>> [exact_text(Fraction(text)) for text in ("6", "1/50", "-1/12", "2.5e-12")]
    ['6', '0.02', '-1/12', '2.5e-12']
    """
    places = number.denominator.bit_length()
    scaled, rest = divmod(number.numerator * 10**places, number.denominator)
    if rest:
        return f"{number.numerator}/{number.denominator}"
    figures = str(scaled)
    zeros = min(places, len(figures) - len(figures.rstrip("0")))
    return str(Decimal(f"{figures[: len(figures) - zeros]}e{zeros - places}")).lower() if scaled else "0"


def exact_root(number: Fraction, degree: int) -> Fraction | None:
    """Return number^(1/degree) if it is rational. A negative number has only its first root."""
    if degree == 1 or number in (0, 1):
        return number
    if number < 0 or degree > max(number.numerator, number.denominator).bit_length():
        return None
    root = Fraction(*(int(fmpz(part).root(degree)) for part in number.as_integer_ratio()))
    return root if root**degree == number else None


def rational(number: Fraction | int) -> fmpq:
    """Return the same number as FLINT's rational."""
    return fmpq(number.numerator, number.denominator)


def ball(number: Fraction | int) -> arb:
    """Return a ball about `number`, as narrow as the working precision allows."""
    return arb(rational(number))


def as_ball(number: Fraction | arb) -> arb:
    """Return `ball(number)`, or the number itself if it is a ball already."""
    return number if isinstance(number, arb) else ball(number)


def power(base: arb, exponent: Fraction | int) -> arb:
    """Return base^exponent for a positive ball, or for an exact zero and a positive exponent."""
    if exponent.denominator == 1:
        return base**exponent.numerator
    return base if base.is_zero() else base ** ball(exponent)
