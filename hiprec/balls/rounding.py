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
_NEXT = dict(zip("012345678", "123456789", strict=True))


def spare_digits(digits: int) -> tuple[int, ...]:
    """Return how many more digits to try in turn. The first decide nearly every value, and the last all."""
    return 3, 12, EXTRA_FIGURES + _tie_depth(digits) + _MARGIN + 2


def rounded_ball(value: arb, digits: int) -> tuple[str, str] | None:
    """Return the true value rounded to `digits` + 2 figures and half a unit, or None if the ball cannot tell.

    A tie is given itself, one figure longer.

    >>> [rounded_ball(value, 1) for value in (arb(2) / 3, arb(1) / 32, arb(0), arb(1, 0.01))]
    [('0.667', '0.00050'), ('0.03125', '5.0e-5'), ('0', '0'), None]
    """
    figures = digits + EXTRA_FIGURES
    middle, radius, exponent = value.mid_rad_10exp(figures + 4)
    text = str(middle)
    end = figures + (text[0] == "-")
    dropped = len(text) - end
    # The quick way, for a radius below a hundredth of a unit and a midpoint two hundredths from a tie.
    if dropped >= 3 and not "48" <= text[end : end + 2] <= "51" and radius < _power_of_ten(dropped - 2):
        return _nearest(text[:end], text[end] >= "5", int(exponent) + dropped)
    if value.is_zero():
        return "0", "0"
    return _closely_rounded(value, figures, _tie_depth(digits)) if value.is_finite() else None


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


def _closely_rounded(value: arb, figures: int, tie_depth: int) -> tuple[str, str] | None:
    middle, radius, exponent = value.mid_rad_10exp(figures + tie_depth + _MARGIN + 2)
    sign, size = ("-", -middle) if middle < 0 else ("", middle)
    dropped = len(str(size)) - figures
    if dropped <= tie_depth:  # The radius is larger than the midpoint.
        return None
    unit, last = _power_of_ten(dropped), int(exponent) + dropped
    kept, rest = divmod(size, unit)
    distance, near = abs(rest - unit // 2), _power_of_ten(dropped - tie_depth)
    doubt = 0 if radius * _power_of_ten(_MARGIN) <= near else radius
    if distance + doubt < near:
        return scientific(f"{sign}{kept}5", last - 1), half_unit(last)
    # Just below a power of ten the units are ten times smaller, so the next tie is a twentieth of one away.
    if distance - doubt < near or (kept == _power_of_ten(figures - 1) and 21 * (radius - rest) > unit):
        return None
    return _nearest(f"{sign}{kept}", 2 * rest > unit, last)


def _nearest(kept: str, away: bool, last: int) -> tuple[str, str]:
    """Write the integer `kept`, or the next one `away` from 0, times 10^last with as many figures."""
    if away and kept[-1] != "9":
        kept = kept[:-1] + _NEXT[kept[-1]]
    elif away:
        stem = kept.rstrip("9")
        nines = len(kept) - len(stem)
        if stem in ("", "-"):
            kept, last = f"{stem}1{'0' * (nines - 1)}", last + 1
        else:
            kept = f"{stem[:-1]}{_NEXT[stem[-1]]}{'0' * nines}"
    return scientific(kept, last), half_unit(last)


@lru_cache(maxsize=64)
def _power_of_ten(exponent: int) -> fmpz:
    return fmpz(10) ** exponent
