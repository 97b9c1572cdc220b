"""A tree multiplied out into a sum of powers of z, for z > 0."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import reduce

from hiprec import limits
from hiprec.balls.exact import exact_root
from hiprec.potentials.text.parse import checked, whole_power
from hiprec.potentials.text.tree import FUNCTIONS, SWITCHES, Node, TextError, spell

Powers = dict[Fraction, Fraction]  # The coefficient of each exponent.

# On the way, where terms may still cancel.
_MOST_TERMS = 4 * limits.MAX_POTENTIAL_TERMS
_NO_SUM = "the proofs need a sum of powers of z with rational coefficients, such as z^2 + 3*z^(5/2)"


def sum_of_powers(node: Node) -> Powers:
    """Return the terms of a tree, whatever their signs, or raise TextError.

    >>> from hiprec.potentials.text.parse import parse
    >>> {str(alpha): str(c) for alpha, c in sum_of_powers(parse("(z/2)^6 + sqrt(4*z)")).items()}
    {'6': '1/64', '1/2': '2'}
    """
    args = [sum_of_powers(arg) for arg in node.args]
    match node.op:
        case "number":
            return _collect([(Fraction(0), node.value)])
        case "z":
            return {Fraction(1): Fraction(1)}
        case "sum":
            return _collect(term for arg in args for term in arg.items())
        case "negative":
            return {alpha: -c for alpha, c in args[0].items()}
        case "product":
            return reduce(_times, args)
        case "inverse":
            return _power(args[0], Fraction(-1))
        case "sqrt":
            return _power(args[0], Fraction(1, 2))
        case "power":
            return _power(args[0], node.value)
    raise TextError(_NO_SUM)


def profile_advice(tree: Node) -> str:
    """Name the profile that was probably meant by a tree that is no wall."""
    as_typed = f'--profile "{spell(tree)}"'
    if not tree.uses(("z",)) or tree.uses(tuple({*FUNCTIONS, *SWITCHES} - {"sqrt"})):
        return f"for any other V, try {as_typed}"
    return f'try --profile "{spell(_one_sided(tree))}", or {as_typed} for that formula on the whole line'


def _one_sided(node: Node) -> Node:
    if node.op == "z":
        return Node("max", (node, Node("number")))
    return node._replace(args=tuple(map(_one_sided, node.args)))


def _collect(terms: Iterable[tuple[Fraction, Fraction]]) -> Powers:
    merged: Powers = defaultdict(Fraction)
    for alpha, c in terms:
        merged[checked(alpha)] = checked(merged[alpha] + c)
    if len(merged) > _MOST_TERMS:
        raise TextError(f"needs 1 term to the limit of {limits.MAX_POTENTIAL_TERMS}")
    return {alpha: c for alpha, c in merged.items() if c}


def _times(first: Powers, second: Powers) -> Powers:
    return _collect((a + b, c * d) for a, c in first.items() for b, d in second.items())


def _power(base: Powers, exponent: Fraction) -> Powers:
    if not base and exponent < 0:
        raise TextError("divides by zero")
    if not base and exponent:
        return base
    if len(base) == 1:
        ((alpha, c),) = base.items()
        if (root := exact_root(c, exponent.denominator)) is not None:
            return _collect([(alpha * exponent, whole_power(root, exponent.numerator))])
    if exponent.denominator > 1 or exponent < 0:
        raise TextError(_NO_SUM)
    return reduce(_times, [base] * exponent.numerator, {Fraction(0): Fraction(1)})
