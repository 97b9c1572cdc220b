"""Horner's rule, once for the proof and for the text, and its error in float64 (docs/proofs/rounding.md)."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple, TypeVar

from flint import arb

from hiprec.balls.bounds import INFINITE, widen

T = TypeVar("T")

UNIT = arb((1, -53))
_UNDERFLOW = arb((1, -1075))
_LARGEST = arb(sys.float_info.max)


class Computed(NamedTuple):
    """A double that stands for a real number of modulus at most `size`. Their difference lies in `error`."""

    size: arb
    error: arb


def powers(degree: int, variables: int) -> list[tuple[int, int]]:
    """Return the exponents of a polynomial of this total degree, in the order in which `horner` takes them.

    >>> powers(2, 2)
    [(2, 0), (1, 1), (1, 0), (0, 2), (0, 1), (0, 0)]
    """
    return [(i, j) for i in range(degree, -1, -1) for j in range((degree - i) * (variables - 1), -1, -1)]


def horner(coefficients: Iterable[T], degree: int, t: Sequence[T], step: Callable[[T, T, T], T]) -> T:
    """Sum a polynomial in one or two variables t, where `step(a, t, p)` stands for a + t·p."""

    def nest(terms: Iterator[T], variable: T) -> T:
        total = next(terms)
        for term in terms:
            total = step(term, variable, total)
        return total

    terms = iter(coefficients)
    if len(t) == 1:
        return nest(terms, t[0])
    return nest((nest(islice(terms, length), t[1]) for length in range(1, degree + 2)), t[0])


def multiply_add(a: Computed, t: Computed, p: Computed) -> Computed:
    """Lemma “rounded step”: a + t·p, fused or not. The error is infinite if it might overflow."""
    product = t.size * p.size
    error = t.error * p.size + t.size * p.error + t.error * p.error
    error = widen(error, UNIT * (product + error), "code-product")
    error = widen(error, _UNDERFLOW, "code-underflow") + a.error
    size = a.size + product
    error = widen(error, UNIT * (size + error), "code-sum")
    return Computed(size, error if size + error < _LARGEST else arb(0, INFINITE))


def local_variable(size: arb) -> Computed:
    """Lemma “local variable”: (x − centre)·2^n or start/x, whose modulus is at most `size` ≤ 1."""
    return Computed(size, widen(arb(0), UNIT * size + _UNDERFLOW, "code-variable"))


def rounded_polynomial(
    coefficients: Sequence[arb], degree: int, sizes: Sequence[arb]
) -> tuple[tuple[float, ...], arb]:
    """Round the coefficients, and enclose the error of `horner`, for local variables of these sizes."""
    doubles = tuple(map(_literal, coefficients))
    terms = (
        Computed(exact.abs_upper(), widen(arb(0), exact - double, "code-coefficient"))
        for exact, double in zip(coefficients, doubles, strict=True)
    )
    return doubles, horner(terms, degree, list(map(local_variable, sizes)), multiply_add).error


def double_above(number: Fraction) -> float:
    """Return the least double that is at least `number`."""
    nearest = float(number)
    return nearest if nearest >= number else math.nextafter(nearest, math.inf)


def double_below(number: Fraction) -> float:
    """Return the largest double that is at most `number`."""
    return -double_above(-number) + 0.0


def _literal(value: arb) -> float:
    """A nearby double that is not subnormal, since Fortran has no portable way to write one."""
    nearest = float(value)
    return nearest if abs(nearest) >= sys.float_info.min else 0.0
