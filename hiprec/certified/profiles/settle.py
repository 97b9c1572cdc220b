"""The loop that raises the precision for a profile, where symmetry makes exact zeros common."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.precision import BITS_PER_DIGIT, LN2, accuracy, bits_for, round_up, working_precision
from hiprec.errors import AccuracyError, HiprecWarning

T = TypeVar("T")

# The first try has this many bits more than the goal. Values of one row often differ by a factor of 10⁴.
_GUARD_BITS = 12
# At many digits a second try costs more than this share of further bits.
_GUARD_SHARE = 12
# The cap lies this far past three times the goal, which a value just above the bar for 0 needs.
_SPARE_BITS = 768


def settle(
    compute: Callable[[int], T], rows: Callable[[T], Iterable[Iterable[arb | None]]], digits: int
) -> T:
    """Call `compute(bits)` until each value of its `rows` has `digits` digits, or cannot be told from 0.

    The latter means that it holds 0, with a radius below 10^(−2·digits) of the largest in its row, or of 1.
    """
    goal = bits_for(digits)
    bits, cap = round_up(goal + max(_GUARD_BITS, goal // _GUARD_SHARE), 2), 3 * goal + _SPARE_BITS
    while True:
        with working_precision(bits):
            result = compute(bits)
            missing = max((_missing_bits(row, digits) for row in rows(result)), default=0)
        if missing <= 0:
            return result
        if bits >= cap:
            raise AccuracyError(f"{digits} digits were not reached at the cap of {cap} bits")
        bits = min(cap, round_up(bits + (missing + 6 if missing < math.inf else bits), 16))


def note_zeros(values: Mapping[str, arb | None], place: str) -> None:
    """Warn of the values that hold 0, since they have no relative digits."""
    if names := [name for name, value in values.items() if value is not None and not abs(value) > 0]:
        given = f"{'each is' if len(names) > 1 else 'is'} given as a ball that holds 0"
        message = f"{', '.join(names)} cannot be told from 0 at {place}, and {given}"
        warnings.warn(message, HiprecWarning, stacklevel=2)


def _missing_bits(row: Iterable[arb | None], digits: int) -> float:
    values = [value for value in row if value is not None]
    largest = max((value.abs_lower() for value in values if abs(value) > 0), default=arb(1))
    # Four bits are left for rounding the radius to decimal.
    bar = rough_log(largest) / LN2 - 2 * digits * BITS_PER_DIGIT - 4
    return max(bits_for(digits) - accuracy(v) if abs(v) > 0 else rough_log(v) / LN2 - bar for v in values)
