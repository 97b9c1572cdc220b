"""Balls as decimal text that still encloses them, and as plain integers for pickling."""

from __future__ import annotations

from typing import TypeAlias

from flint import arb, fmpz

from hiprec.balls.bounds import INFINITE
from hiprec.balls.precision import working_precision

# With these, the rounding of a midpoint uses at most a twentieth of the radius that `digits` allows.
EXTRA_FIGURES = 2
RADIUS_FIGURES = 2

Packed: TypeAlias = tuple[tuple[int, int], tuple[int, int] | None]


def decimal_ball(value: arb, digits: int) -> tuple[str, str]:
    """Return a decimal midpoint of `digits` + 2 digits, and a radius with which it encloses `value`.

    >>> decimal_ball(arb(1) / 3, 5), decimal_ball(arb(0), 5), decimal_ball(arb(2, INFINITE), 1)
    (('0.3333333', '3.4e-8'), ('0', '0'), ('2.00', 'inf'))
    """
    middle = value.mid()
    if not middle.is_finite():
        return "0", "inf"
    mantissa, slack, exponent = _in_decimal(middle, digits + EXTRA_FIGURES)
    dropped = max(0, len(str(abs(mantissa))) - digits - EXTRA_FIGURES)
    unit = fmpz(10) ** dropped
    rounded = (2 * mantissa + unit) // (2 * unit)
    text = scientific(str(rounded), int(exponent) + dropped)
    if not value.is_finite():
        return text, "inf"
    with working_precision(64 + exponent.bit_length()):
        rounding = (abs(mantissa - rounded * unit) + slack) * arb(10) ** exponent
        return text, decimal_bound(value.rad() + rounding)


def decimal_bound(value: arb, digits: int = RADIUS_FIGURES) -> str:
    """Return a short decimal that is at least |value|."""
    if not value.is_finite():
        return "inf"
    with working_precision(64 + 4 * digits):
        mantissa, slack, exponent = _in_decimal(value.abs_upper(), digits)
    dropped = max(0, len(str(mantissa + slack)) - digits)
    return scientific(str(-(-(mantissa + slack) // fmpz(10) ** dropped)), int(exponent) + dropped)


def ball_from_text(middle: str, radius: str) -> arb:
    """Return a ball that encloses the decimal one. The caller has checked that both are numbers."""
    with working_precision(64 + 4 * len(middle)):
        if radius == "inf":
            return arb(arb(middle).mid(), INFINITE)
        return arb(middle) + arb(0, arb(radius).abs_upper())


def pack(value: arb) -> Packed:
    """Return the midpoint and radius as integers. The radius is None if it is infinite."""
    middle = _integers(value.mid()) if value.mid().is_finite() else (0, 0)
    return middle, _integers(value.rad()) if value.is_finite() else None


def unpack(packed: Packed) -> arb:
    """Return the ball that `pack` was given."""
    middle, radius = packed
    with working_precision(64 + middle[0].bit_length()):
        if radius is None:
            return arb(arb(middle), INFINITE)
        mantissa, exponent = radius
        if not mantissa:
            return arb(middle)
        # FLINT rounds a given radius up by one unit even if it fits, so start just below it.
        restored = arb(arb(middle), arb(((mantissa << 32) - 1, exponent - 32)))
        return restored if restored.rad() >= arb(radius) else arb(arb(middle), arb(radius))


def _integers(point: arb) -> tuple[int, int]:
    mantissa, exponent = point.man_exp()
    return int(mantissa), int(exponent)


def _in_decimal(point: arb, digits: int) -> tuple[fmpz, fmpz, fmpz]:
    """Return (m, r, e) with |point − m 10^e| ≤ r 10^e, where m has more than `digits` digits."""
    mantissa, slack, exponent = point.mid_rad_10exp(digits + 6)
    return fmpz(mantissa), fmpz(slack), fmpz(exponent)


def scientific(mantissa: str, exponent: int) -> str:
    """Write the integer `mantissa` times 10^exponent, with all its figures."""
    if mantissa == "0":
        return "0"
    sign, figures = ("-", mantissa[1:]) if mantissa[0] == "-" else ("", mantissa)
    leading = exponent + len(figures) - 1
    if -4 <= leading < 0:
        return f"{sign}0.{'0' * (-leading - 1)}{figures}"
    if 0 <= leading < min(len(figures) - 1, 16):
        return f"{sign}{figures[: leading + 1]}.{figures[leading + 1 :]}"
    return f"{sign}{figures[0]}.{figures[1:] or '0'}e{leading}"


def figures_of(text: str) -> tuple[str, int]:
    """Return the figures of a decimal without its sign or leading zeros, and the exponent of the last.

    >>> figures_of("-0.0120"), figures_of("1.5E30"), figures_of("0.0")
    (('120', -4), ('15', 29), ('', -1))
    """
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    return (whole + fraction).lstrip("+-0"), int(exponent or 0) - len(fraction)


def leading_exponent(text: str) -> int:
    """Return ⌊log₁₀ |x|⌋ of a decimal that is not 0."""
    figures, last = figures_of(text)
    return last + len(figures) - 1
