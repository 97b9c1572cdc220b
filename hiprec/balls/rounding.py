"""Correct rounding: the decimal ball that depends on the true value alone (docs/tables.md, Rounding)."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from flint import arb, fmpz

from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.balls.text import EXTRA_FIGURES, leading_exponent, scientific

# A value counts as a tie within 10^−depth of a unit from one. The depth is its figures, or this if more.
_LEAST_TIE_DEPTH = 20
# A ball this many figures sharper than that distance counts as its midpoint, so that refinement ends.
_MARGIN = 8


def spare_digits(digits: int) -> tuple[int, ...]:
    """Return how many more digits to try in turn. The first decide nearly every value, and the last all."""
    return 3, 12, EXTRA_FIGURES + _tie_depth(digits) + _MARGIN + 2


def rounded_ball(value: arb, digits: int) -> tuple[str, str] | None:
    """Return the true value rounded to `digits` + 2 figures and half a unit, or None if the ball cannot tell.

    A tie is given itself, one figure longer.

    >>> [rounded_ball(value, 1) for value in (arb(2) / 3, arb(1) / 32, arb(0), arb(1, 0.01))]
    [('0.667', '0.00050'), ('0.03125', '5.0e-5'), ('0', '0'), None]
    """
    if not value.is_finite():
        return None
    if value.is_zero():
        return "0", "0"
    figures = digits + EXTRA_FIGURES
    return _rounded(value, figures, _MARGIN, 0) or _rounded(
        value, figures, _tie_depth(digits) + _MARGIN + 2, _tie_depth(digits)
    )


def zero_ball(value: arb, others: Iterable[str], digits: int) -> tuple[str, str] | None:
    """Return 0 with a radius below 10^(−2·digits) of the largest of the other midpoints, or of 1.

    It is None unless the ball holds 0 and lies within that radius.

    >>> zero_ball(arb(0, 1e-30), ["0.0123", "0", "-4.56e-7"], 3)
    ('0', '5.0e-9')
    """
    radius = half_unit(
        max((leading_exponent(text) for text in others if text != "0"), default=0) - 2 * digits
    )
    with working_precision(ROUGH_BITS):
        return ("0", radius) if value.contains(0) and abs(value) <= arb(radius) else None


@lru_cache(maxsize=1024)
def half_unit(exponent: int) -> str:
    """Return 10^exponent / 2."""
    return scientific("50", exponent - 2)


def _tie_depth(digits: int) -> int:
    return max(digits + EXTRA_FIGURES, _LEAST_TIE_DEPTH)


def _rounded(value: arb, figures: int, places: int, tie_depth: int) -> tuple[str, str] | None:
    """Decide from at least `places` further figures. With no `tie_depth`, they are too few to show a tie."""
    middle, radius, exponent = value.mid_rad_10exp(figures + places)
    sign, size = ("-", -middle) if middle < 0 else ("", middle)
    text = str(size)
    dropped = len(text) - figures
    if dropped < 2:
        return None
    unit, last = _power_of_ten(dropped), int(exponent) + dropped
    kept, rest = divmod(size, unit)
    # In half-units of the last place of `middle`, which makes the tie a whole number.
    distance, reach = abs(2 * rest - unit), 2 * radius
    if tie_depth:
        near = 2 * _power_of_ten(dropped - tie_depth) if dropped > tie_depth else fmpz(2)
        sharp = reach * _power_of_ten(_MARGIN) <= near
        if dropped > tie_depth and distance + (0 if sharp else reach) < near:
            return scientific(f"{sign}{kept}5", last - 1), half_unit(last)
        clear = sharp or distance > reach + near
    else:
        clear = distance > reach + 2 + unit // _power_of_ten(_LEAST_TIE_DEPTH - 1)
    # Just below a power of ten the units are ten times smaller, so the next tie is a twentieth of one away.
    if not clear or (radius > rest and 21 * (radius - rest) > unit and kept == _power_of_ten(figures - 1)):
        return None
    text = text[:figures] if 2 * rest < unit else str(kept + 1)
    if len(text) > figures:
        text, last = text[:figures], last + 1
    return scientific(sign + text, last), half_unit(last)


@lru_cache(maxsize=64)
def _power_of_ten(exponent: int) -> fmpz:
    return fmpz(10) ** exponent
