"""The tree of an expression, and its one spelling."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from hiprec.balls.exact import exact_text

FUNCTIONS = ("exp", "log", "sqrt", "sinh", "cosh", "tanh", "sech", "sin", "cos", "atan", "erf")
SWITCHES = ("abs", "max", "min", "step")
_LONGEST_INTEGER = 16
_BINDING = {"sum": 0, "negative": 1, "product": 2, "power": 3}


class Node(NamedTuple):
    """An operation on its operands.

    `op` is `number`, `z`, `pi`, `sum`, `negative`, `product`, `inverse` (a divisor in a product), `power`,
    or the name of a function. `value` is the number, or the exponent of a power.
    """

    op: str
    args: tuple[Node, ...] = ()
    value: Fraction = Fraction(0)

    def uses(self, names: tuple[str, ...]) -> bool:
        """Say whether one of these operations occurs in the tree."""
        return self.op in names or any(arg.uses(names) for arg in self.args)


class TextError(Exception):
    """A text is refused. The message is the reason, which the caller puts after the argument's name."""


def spell(node: Node) -> str:
    """Write the text that parses to this tree."""
    op, args = node.op, node.args
    if op == "number":
        return _numeral(node.value)
    if op == "sum":
        return _operand(args[0], 1) + "".join(map(_later_term, args[1:]))
    if op == "negative":
        return f"-{_operand(args[0], 2)}"
    if op == "product":
        first = _operand(args[0], 2 if args[0].op == "number" else 3)
        return first + "".join(
            f"/{_operand(arg.args[0], 3)}" if arg.op == "inverse" else f"*{_operand(arg, 3)}"
            for arg in args[1:]
        )
    if op == "power":
        return f"{_operand(args[0], 4)}^{_operand(Node('number', value=node.value), 4)}"
    return f"{op}({', '.join(map(spell, args))})" if args else op


def _later_term(node: Node) -> str:
    if node.op == "number" and node.value < 0:
        return f" - {_numeral(-node.value)}"
    return f" - {_operand(node.args[0], 2)}" if node.op == "negative" else f" + {_operand(node, 2)}"


def _operand(node: Node, least_binding: int) -> str:
    text = spell(node)
    binding = _BINDING.get(node.op, 4)
    if node.op == "number":
        binding = 1 if node.value < 0 else 2 if "/" in text else 4
    return text if binding >= least_binding else f"({text})"


def _numeral(number: Fraction) -> str:
    text = exact_text(number)
    if number.denominator > 1 or len(text) <= _LONGEST_INTEGER:
        return text
    figures = text.rstrip("0")
    return min(text, f"{Decimal(f'{figures}e{len(text) - len(figures)}'):e}".replace("+", ""), key=len)
