"""Formulas in a normal form in which like terms cancel exactly. Equal formulas are one object.

Each rule holds wherever its operands are defined: a base is positive under a fractional exponent or a
logarithm, and is not 0 under a negative exponent. Products of sums are never multiplied out.

>>> call("sech", 3 - Z) is call("sech", Z - 3), (Z + PI) * 2 - 2 * PI is 2 * Z
(True, True)
"""

from __future__ import annotations

import math
import zlib
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias
from weakref import WeakValueDictionary

from hiprec.balls.exact import exact_root

Rational: TypeAlias = Fraction | int

# Far more than a text may hold, so that a wall's numbers and their products fit.
_MOST_BITS = 40_000
_ODD = ("sinh", "tanh", "sin", "atan", "erf")
_EVEN = ("cosh", "sech", "cos")
_AT_ZERO: dict[str, Rational] = {
    **dict.fromkeys(_ODD, 0),
    **dict.fromkeys((*_EVEN, "exp", "erfc"), 1),
    "logistic": Fraction(1, 2),
}
_RECIPROCAL = {"cosh": "sech", "sech": "cosh"}


class Formula:
    """A `sum` Σ weight·arg, a `product` Π arg^weight, a function of one arg, or a leaf such as `z`.

    Besides the functions of a profile there are erfc and logistic(u) = 1/(1 + e^−u).
    """

    def __init__(self, op: str, args: tuple[Formula, ...], weights: tuple[Fraction, ...]) -> None:
        self.op, self.args, self.weights = op, args, weights
        self.constant: bool = op not in ("z", "theta") and all(arg.constant for arg in args)
        # Sorts the operands, alike in every process. The factor 2 is there because hash(−1) = hash(−2).
        numbers = [(2 * weight.numerator, weight.denominator) for weight in weights]
        self.key: int = hash((zlib.crc32(op.encode()), *(arg.key for arg in args), *numbers))

    @cached_property
    def parts(self) -> tuple[Formula, ...]:
        """This formula and all those in it, each after its operands. A constant's own are left out."""
        done: dict[Formula, None] = {}
        stack = [self]
        while stack:
            top = stack[-1]
            waiting = [] if top.constant else [arg for arg in top.args if arg not in done]
            if waiting:
                stack += waiting
            else:
                done[stack.pop()] = None
        return tuple(done)

    @cached_property
    def rational(self) -> Fraction | None:
        """The value, if the formula is a rational number."""
        if self is ONE:
            return Fraction(1)
        return sum(self.weights, Fraction(0)) if self.op == "sum" and self.args in ((), (ONE,)) else None

    def __add__(self, other: Formula | Rational) -> Formula:
        return total([(self, 1), (_formula(other), 1)])

    def __sub__(self, other: Formula | Rational) -> Formula:
        return total([(self, 1), (_formula(other), -1)])

    def __rsub__(self, other: Rational) -> Formula:
        return total([(ONE, other), (self, -1)])

    def __neg__(self) -> Formula:
        return total([(self, -1)])

    def __mul__(self, other: Formula | Rational) -> Formula:
        return product([(self, 1), (other, 1)]) if isinstance(other, Formula) else total([(self, other)])

    def __truediv__(self, other: Formula | Rational) -> Formula:
        return product([(self, 1), (_formula(other), -1)])

    def __pow__(self, exponent: Rational) -> Formula:
        return product([(self, exponent)])

    __radd__ = __add__
    __rmul__ = __mul__


_KNOWN: WeakValueDictionary[object, Formula] = WeakValueDictionary()


def node(op: str, args: tuple[Formula, ...] = (), weights: tuple[Fraction, ...] = ()) -> Formula:
    """Return the formula with just these fields."""
    return _KNOWN.get((op, args, weights)) or _KNOWN.setdefault(
        (op, args, weights), Formula(op, args, weights)
    )


ZERO, ONE, Z, PI = node("sum"), node("product"), node("z"), node("pi")


def number(value: Rational) -> Formula:
    """Return the formula of a rational number."""
    return total([(ONE, value)])


def total(terms: Iterable[tuple[Formula, Rational]]) -> Formula:
    """Return Σ weight·term. It raises OverflowError where a weight grows too long."""
    merged: dict[Formula, Fraction] = defaultdict(Fraction)
    for term, weight in terms:
        if term.op == "sum":
            for arg, inner in zip(term.args, term.weights, strict=True):
                merged[arg] += inner * weight
        else:
            merged[term] += weight
    if any(_bits(weight) > _MOST_BITS for weight in merged.values()):
        raise OverflowError
    return _without_cancellation(_gather("sum", merged))


def product(factors: Iterable[tuple[Formula, Rational]]) -> Formula:
    """Return Π base^exponent. It raises ZeroDivisionError for a negative power of 0."""
    coefficient = Fraction(1)
    merged: dict[Formula, Fraction] = defaultdict(Fraction)
    exponentials = []
    waiting = list(factors)
    while waiting:
        base, exponent = waiting.pop()
        exponent += merged.pop(base, 0)
        if not exponent or base is ONE:
            continue
        if base is ZERO:
            coefficient *= Fraction(0) ** (1 if exponent > 0 else -1)
        elif base.op == "exp":
            exponentials.append((base.args[0], exponent))
        elif base.rational is not None:
            root = exact_root(base.rational, exponent.denominator)
            whole = math.floor(exponent) if root is None else exponent.numerator
            root, merged[base] = (
                (base.rational, Fraction(exponent - whole)) if root is None else (root, Fraction())
            )
            if (_bits(root) - 1) * abs(whole) > _MOST_BITS:
                raise OverflowError
            coefficient *= root**whole
        elif simpler := _factors(base, exponent):
            waiting += simpler
        else:
            merged[base] += exponent
    if exponentials and (exponential := call("exp", total(exponentials))) is not ONE:
        merged[exponential] += 1
    return total([(_gather("product", merged), coefficient)])


def call(name: str, arg: Formula) -> Formula:
    """Return a function of a formula. It raises ZeroDivisionError for log 0."""
    if name == "log" and arg is ZERO:
        raise ZeroDivisionError
    if name == "log" and (arg is ONE or arg.op == "exp"):
        return ZERO if arg is ONE else arg.args[0]
    if arg is ZERO:
        return number(_AT_ZERO[name])
    if name in (*_ODD, *_EVEN) and _leads_negative(arg):
        return call(name, -arg) * (-1 if name in _ODD else 1)
    if (
        name in ("sin", "cos")
        and arg.constant
        and (quarters := (2 * arg / PI).rational)
        and quarters % 1 == 0
    ):
        return number((0, 1, 0, -1)[(int(quarters) + (name == "cos")) % 4])
    return node(name, (arg,))


def _formula(value: Formula | Rational) -> Formula:
    return value if isinstance(value, Formula) else number(value)


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _gather(op: str, merged: dict[Formula, Fraction]) -> Formula:
    args = sorted((arg for arg in merged if merged[arg]), key=lambda arg: (arg is ONE, arg.key))
    if len(args) == 1 and merged[args[0]] == 1:
        return args[0]
    return node(op, tuple(args), tuple(merged[arg] for arg in args))


def _leads_negative(formula: Formula) -> bool:
    return formula.op == "sum" and formula.weights[0] < 0


def _factors(base: Formula, exponent: Rational) -> list[tuple[Formula, Rational]]:
    """Return simpler factors of base^exponent, if it has any."""
    whole = exponent.denominator == 1
    if base.op == "sum" and len(base.args) == 1 and (whole or base.weights[0] > 0):
        return [(number(base.weights[0]), exponent), (base.args[0], exponent)]
    if base.op in _RECIPROCAL and exponent < 0:
        return [(call(_RECIPROCAL[base.op], base.args[0]), -exponent)]
    if not whole:
        return []
    if base.op == "product":
        return [(arg, weight * exponent) for arg, weight in zip(base.args, base.weights, strict=True)]
    if _leads_negative(base):
        return [(number(-1), exponent), (-base, exponent)]
    if exponent < 0 and _is_shifted(base) and base.args[0].op == "exp" and base.weights[1] > 0:
        b, a = base.weights  # 1/(a + b e^u) = logistic(−u − log(b/a))/a, which wide boxes can enclose.
        shifted = base.args[0].args[0] + call("log", number(b / a))
        return [(number(a), exponent), (call("logistic", -shifted), -exponent)]
    return []


def _is_shifted(formula: Formula) -> bool:
    return formula.op == "sum" and len(formula.args) == 2 and formula.args[1] is ONE


def _without_cancellation(formula: Formula) -> Formula:
    """Rewrite multiples of 1 ± tanh u, 1 ± erf u and 1 − tanh² u, which cancel on a tail."""
    if not _is_shifted(formula) or formula.constant or abs(formula.weights[0]) != abs(formula.weights[1]):
        return formula
    term, size, sign = formula.args[0], formula.weights[1], formula.weights[0] / formula.weights[1]
    if term.op == "tanh":
        return 2 * size * call("logistic", 2 * sign * term.args[0])
    if term.op == "erf":
        return size * call("erfc", -sign * term.args[0])
    if sign < 0 and term.op == "product" and term.weights == (Fraction(2),) and term.args[0].op == "tanh":
        return size * call("sech", term.args[0].args[0]) ** 2
    return formula
