"""FLINT's global precision, and the loop that raises it until the balls are narrow."""

from __future__ import annotations

import io
import math
import threading
from collections.abc import Callable, Generator, Iterable
from typing import TypeVar

from flint import arb, ctx

from hiprec.errors import AccuracyError

T = TypeVar("T")

LN2 = math.log(2)
BITS_PER_DIGIT = math.log2(10)
# Enough for heuristics and for error bounds, which need no more than their leading digits.
ROUGH_BITS = 64
# Leaves room in the radius for rounding the ball to decimal.
_PRINTING_BITS = 4
_FLINT_LOCK = threading.RLock()


class working_precision(io.IOBase):
    """Run a block at this precision. FLINT has one context for all threads, so they take turns.

    Ctrl-C can stop an `__exit__` written in Python before its first line, and so leave the precision set and
    the lock held. That of `IOBase` is written in C, and calls `close`, which here is a generator's own.
    """

    def __init__(self, bits: int) -> None:
        self._block = _at_precision(bits)
        self.close = self._block.close  # type: ignore[method-assign]

    def __enter__(self) -> None:  # type: ignore[override]
        try:
            next(self._block)
        except BaseException:
            self.close()
            raise


def _at_precision(bits: int) -> Generator[None, None, None]:
    with _FLINT_LOCK:
        saved = ctx.prec, ctx.cap
        try:
            ctx.prec = bits
            yield
        finally:
            ctx.prec, ctx.cap = saved


def bits_for(digits: int) -> int:
    """Return the relative accuracy, in bits, of a ball that has `digits` digits even when printed."""
    return math.ceil(digits * BITS_PER_DIGIT) + _PRINTING_BITS


def accuracy(value: arb) -> float:
    """Return a number of bits b with radius ≤ 2^−b |midpoint|. It is infinite for an exact ball."""
    if not value.is_finite():
        return -math.inf
    return math.inf if value.is_exact() else value.rel_accuracy_bits()


def round_up(count: float, step: int) -> int:
    """Round up to a multiple of `step`, so that neighbouring requests share a cache entry."""
    return step * math.ceil(count / step)


def refine(
    compute: Callable[[int], T],
    balls: Callable[[T], Iterable[arb | None]],
    digits: int,
    *,
    guard: int = 16,
    spare: int = 4096,
) -> T:
    """Call `compute(bits)`, at that working precision, until all of its `balls` have `digits` digits.

    The first try has `guard` bits more than the goal. The cap is `spare` bits past twice the first try.
    """
    goal = bits_for(digits)
    bits = round_up(goal + guard, 8)
    cap = 2 * bits + spare
    while True:
        with working_precision(bits):
            result = compute(bits)
        reached = min((accuracy(value) for value in balls(result) if value is not None), default=math.inf)
        if reached >= goal:
            return result
        if bits >= cap:
            raise AccuracyError(
                f"reached {int(max(reached, 0) / BITS_PER_DIGIT)} of {digits} digits at the cap of {cap} bits"
            )
        # A ball that holds zero does not tell how many bits are missing.
        missing = goal - reached + 8 if reached > 2 else max(goal, bits // 2)
        bits = min(cap, round_up(bits + missing, 32))


def bits_of(nats: float) -> int:
    """Return a working precision at which rounding stays well below e^−nats."""
    return round_up(max(nats, 0) / LN2 + 24, 32)
