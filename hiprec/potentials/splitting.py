"""A tree split at the breaks that abs, max, min and step make."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hiprec import limits
from hiprec.balls.exact import MAX_INPUT_DIGITS
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.formulas.algebra import ONE, PI, ZERO, Formula, Z, call, number, product, total
from hiprec.potentials.formulas.boxes import UndecidedError, sign, value
from hiprec.potentials.formulas.calculus import derivative, is_linear, root
from hiprec.potentials.text.parse import TOO_LARGE
from hiprec.potentials.text.tree import SWITCHES, Node, TextError, spell

_LARGEST = 2 * 10**MAX_INPUT_DIGITS


class Condition(NamedTuple):
    """The operand `text` of a power or a logarithm must have no zero, and perhaps be positive."""

    formula: Formula
    positive: bool
    text: Node


class Stretch(NamedTuple):
    """V on an open interval, provided that the conditions hold there. Inner conditions come first."""

    lower: Formula | None
    upper: Formula | None
    formula: Formula
    conditions: list[Condition]


def split(tree: Node) -> list[Stretch]:
    """Return the stretches from left to right, or raise TextError."""
    stretches: list[Stretch] = []
    waiting: list[tuple[Formula | None, Formula | None]] = [(None, None)]
    smooth: dict[int, tuple[Formula, list[Condition]]] = {}
    while waiting:
        lower, upper = waiting.pop()
        try:
            stretches.append(Stretch(lower, upper, *_Resolver(lower, upper, smooth).resolve(tree)))
        except _BreakError as found:
            waiting += [(found.at, upper), (lower, found.at)]
        if len(stretches) + len(waiting) > limits.MAX_BREAKS + 1:
            raise TextError(f"is past the limit of {limits.MAX_BREAKS} break points")
    return stretches


def linear_sign(linear: Formula, lower: Formula | None, upper: Formula | None) -> int | None:
    """Return the sign of a linear formula on an open interval, or None if it changes there."""
    if linear.constant:
        return sign(linear)
    slope, zero = _crossing(linear)
    if lower is not None and _is_at_most(zero, lower):
        return slope
    return -slope if upper is not None and _is_at_most(upper, zero) else None


@lru_cache(maxsize=1024)
def _crossing(linear: Formula) -> tuple[int, Formula]:
    if not (slope := sign(derivative(linear))):
        raise UndecidedError
    return slope, root(linear)


def _is_at_most(first: Formula, second: Formula) -> bool:
    a, b = value(first), value(second)
    return sign(second - first) >= 0 if a.overlaps(b) else a < b


def quoted(node: Node) -> str:
    """Spell a part of a tree for a message."""
    text = spell(node)
    return text if len(text) <= 50 else f"{text[:45]}…"


class _BreakError(Exception):
    def __init__(self, at: Formula) -> None:
        self.at = at


class _Resolver:
    """Makes the formula of one interval. `smooth` keeps those of the subtrees that have no switch."""

    def __init__(
        self, lower: Formula | None, upper: Formula | None, smooth: dict[int, tuple[Formula, list[Condition]]]
    ) -> None:
        self.lower, self.upper, self.smooth = lower, upper, smooth

    def resolve(self, node: Node) -> tuple[Formula, list[Condition]]:
        if id(node) in self.smooth:
            return self.smooth[id(node)]
        resolved = [self.resolve(arg) for arg in node.args]
        if node.op == "product":
            for arg, (formula, conditions) in zip(node.args, resolved, strict=True):
                if formula is ZERO and arg.uses(SWITCHES):  # It switches the other factors off.
                    return formula, conditions
        conditions = [condition for _, inner in resolved for condition in inner]
        args = [formula for formula, _ in resolved]
        formula = self._switch(node, args) if node.op in SWITCHES else _apply(node, args, conditions)
        if formula.constant and not conditions:
            _check_size(formula)
        if node.op not in SWITCHES and all(id(arg) in self.smooth for arg in node.args):
            self.smooth[id(node)] = formula, conditions
        return formula, conditions

    def _switch(self, node: Node, args: list[Formula]) -> Formula:
        best = args[0]
        if node.op == "abs":
            return best * self._sign(best, node)
        if node.op == "step":
            if not (side := self._sign(best, node)):
                raise TextError(f"has {quoted(node)}, whose argument is 0 on a whole interval")
            return ONE if side > 0 else ZERO
        for other in args[1:]:
            if self._sign(other - best, node) == (1 if node.op == "max" else -1):
                best = other
        return best

    def _sign(self, formula: Formula, node: Node) -> int:
        if not is_linear(formula):
            raise TextError(f"has {quoted(node)}, but the arguments of {node.op} must be linear in z")
        try:
            found = linear_sign(formula, self.lower, self.upper)
            if found is None:
                sign(root(formula))  # A break that cannot be told from 0 has no bracket of relative width.
        except UndecidedError:
            raise TextError(
                f"has {quoted(node)}, whose break cannot be told from 0 or from another; spell equals alike"
            ) from None
        if found is None:
            _check_size(root(formula))
            raise _BreakError(root(formula))
        return found


def _check_size(constant: Formula) -> None:
    if constant is ZERO or constant is ONE:
        return
    with working_precision(ROUGH_BITS):
        size = abs(value(constant))
        if not size < _LARGEST or 0 < size * _LARGEST < 1:
            raise TextError(TOO_LARGE)


def _plainly_holds(condition: Condition) -> bool:
    with working_precision(ROUGH_BITS):
        formula = condition.formula
        return formula.constant and (value(formula) > 0 or (value(formula) < 0 and not condition.positive))


def _apply(node: Node, args: list[Formula], conditions: list[Condition]) -> Formula:
    """Return the formula of a node that is no switch, and add the condition that it needs."""
    match node.op:
        case "number":
            return number(node.value)
        case "z" | "pi":
            return Z if node.op == "z" else PI
        case "sum" | "negative":
            return total((arg, 1 if node.op == "sum" else -1) for arg in args)
        case "product":
            return product((arg, 1) for arg in args)
    (arg,) = args
    exponent = {"inverse": Fraction(-1), "sqrt": Fraction(1, 2), "power": node.value}.get(node.op)
    if exponent is None and node.op != "log":
        return call(node.op, arg)
    if exponent is None or exponent < 0 or (exponent.denominator > 1 and arg is not ZERO):
        condition = Condition(arg, exponent is None or exponent.denominator > 1, node.args[0])
        if not _plainly_holds(condition):
            conditions.append(condition)
        if arg is ZERO:
            return ONE  # The condition fails, unless a switch drops it along with this value.
    return call("log", arg) if exponent is None else arg**exponent
