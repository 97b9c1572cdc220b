"""Derivatives of formulas, and substitution in them."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from hiprec.potentials.formulas.algebra import ONE, PI, ZERO, Formula, Z, call, product, total

SLOPES: dict[str, Callable[[Formula], Formula]] = {
    "exp": lambda u: call("exp", u),
    "log": lambda u: u**-1,
    "sinh": lambda u: call("cosh", u),
    "cosh": lambda u: call("sinh", u),
    "tanh": lambda u: call("sech", u) ** 2,
    "sech": lambda u: -call("sech", u) * call("tanh", u),
    "logistic": lambda u: call("sech", u / 2) ** 2 / 4,
    "sin": lambda u: call("cos", u),
    "cos": lambda u: -call("sin", u),
    "atan": lambda u: (1 + u**2) ** -1,
    "erf": lambda u: 2 * call("exp", -(u**2)) / PI ** Fraction(1, 2),
    "erfc": lambda u: -SLOPES["erf"](u),
}


@lru_cache(maxsize=4096)
def derivative(formula: Formula) -> Formula:
    """Return d/dz of a formula."""
    if formula.constant or formula is Z:
        return ONE if formula is Z else ZERO
    if formula.op in SLOPES:
        return SLOPES[formula.op](formula.args[0]) * derivative(formula.args[0])
    pairs = list(zip(formula.args, formula.weights, strict=True))
    if formula.op == "sum":
        return total((derivative(arg), weight) for arg, weight in pairs)
    # By halves, so that the derivative of n factors has n log n of them.
    if len(pairs) > 1:
        first, second = product(pairs[: len(pairs) // 2]), product(pairs[len(pairs) // 2 :])
        return derivative(first) * second + first * derivative(second)
    ((base, exponent),) = pairs
    return exponent * base ** (exponent - 1) * derivative(base)


def substitute(formula: Formula, value: Formula) -> Formula:
    """Return the formula with `value` in the place of z."""
    new = {Z: value}
    for part in formula.parts:
        if part.constant:
            new[part] = part
        elif part.op in SLOPES:
            new[part] = call(part.op, new[part.args[0]])
        elif part is not Z:
            pairs = zip((new[arg] for arg in part.args), part.weights, strict=True)
            new[part] = total(pairs) if part.op == "sum" else product(pairs)
    return new[formula]


def is_linear(formula: Formula) -> bool:
    """Say whether the formula is built from z by adding constants and multiplying by them."""
    varying = [arg for arg in formula.args if not arg.constant]
    if formula.op == "product" and varying:
        return (
            len(varying) == 1 and formula.weights[formula.args.index(varying[0])] == 1 and is_linear(*varying)
        )
    return formula.constant or formula is Z or (formula.op == "sum" and all(map(is_linear, varying)))


def root(linear: Formula) -> Formula:
    """Return the zero of a linear formula whose slope is not 0."""
    return -substitute(linear, ZERO) / derivative(linear)
