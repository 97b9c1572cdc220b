"""Ranges of an input: `start:stop:count`, evenly spaced, and `start:stop:count:log`, in a fixed ratio."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context
from fractions import Fraction
from typing import Any

from hiprec import limits
from hiprec.errors import InputError, refuse

_COUNT = limits.Count("count", 1, limits.MAX_ROWS)
# Rounding by way of 40 figures removes the error of the products, so that an exact tie goes to even.
_PRODUCTS, _CLEAN, _KEPT = (
    Context(figures, ROUND_HALF_EVEN, Emin=-999_999, Emax=999_999, traps=[]) for figures in (60, 40, 12)
)


@dataclass(frozen=True)
class Range:
    """Both ends are exact. Between them, the points of a geometric range are rounded to 12 figures.

    >>> [str(float(z)) for z in Range(Fraction(1, 10), Fraction(10), 5, geometric=True)]
    ['0.1', '0.316227766017', '1.0', '3.16227766017', '10.0']
    """

    start: Fraction
    stop: Fraction
    count: int
    geometric: bool

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Fraction]:
        yield self.start
        if self.count > 1:
            yield from self._in_ratio() if self.geometric else self._in_steps()
            yield self.stop

    def _in_steps(self) -> Iterator[Fraction]:
        start, step = self.start, (self.stop - self.start) / (self.count - 1)
        first, stride = start.numerator * step.denominator, step.numerator * start.denominator
        denominator = start.denominator * step.denominator
        return (Fraction(first + index * stride, denominator) for index in range(1, self.count - 1))

    def _in_ratio(self) -> Iterator[Fraction]:
        point, span = (_PRODUCTS.divide(*x.as_integer_ratio()) for x in (self.start, self.stop / self.start))
        ratio = _PRODUCTS.exp(_PRODUCTS.divide(_PRODUCTS.ln(span), self.count - 1))
        for _ in range(self.count - 2):
            point = _PRODUCTS.multiply(point, ratio)
            yield Fraction(_KEPT.plus(_CLEAN.plus(point)))


def read_range(name: str, text: str, check: Callable[[object], Any]) -> Range:
    """Read a range of the named input, whose ends must pass its check."""
    fields = text.split(":")
    geometric = fields[-1].strip().lower() == "log"
    if len(fields) != 3 + geometric:
        raise refuse(name, text, "a range is start:stop:count, or start:stop:count:log for a geometric one")
    try:
        start, stop, count = Fraction(check(fields[0])), Fraction(check(fields[1])), _COUNT(fields[2])
    except InputError as error:
        raise refuse(name, text, f"has {error}") from None
    if count == 1 and start != stop:
        raise refuse(name, text, "one point cannot hold both ends of a range")
    if geometric and start * stop <= 0:
        raise refuse(name, text, "the ends of a geometric range must have the same sign, and cannot be 0")
    return Range(start, stop, count, geometric)
