"""The one parser of expressions, by recursive descent. Arithmetic on numbers alone is done at once."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from hiprec import limits
from hiprec.balls.exact import MAX_INPUT_DIGITS
from hiprec.potentials.text.tree import FUNCTIONS, SWITCHES, Node, TextError

TOO_LARGE = f"has a number past the limit of {MAX_INPUT_DIGITS} digits in a numerator or denominator"
_HEIGHT = 10**MAX_INPUT_DIGITS
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>[A-Za-z_][A-Za-z_0-9]*|π)|\*\*|\S"
)
_SAME = {"**": "^", "{": "(", "}": ")", "π": "pi", "·": "*", "⋅": "*", "×": "*"}
_NAMES = ("z", "pi", *FUNCTIONS, *SWITCHES)
# What to write in the place of an unknown name or sign.
_MEANT = {
    "ln": "log",
    "arctan": "atan",
    "e": "exp(...)",
    "x": "z",
    "erfc": "1 - erf(...)",
    "|": "abs(...)",
    "√": "sqrt(...)",
    **dict.fromkeys(("theta", "heaviside", "θ", "<", ">"), "step(...)"),
    **dict.fromkeys(("sign", "sgn"), "2*step(...) - 1"),
    **dict.fromkeys(("np", "numpy", "math", "\\"), "the function's name alone"),
    **dict.fromkeys(("v", "="), "the right-hand side alone"),
    **dict.fromkeys("[]", "round brackets"),
    **dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "a power with ^"),
}


def parse(text: str) -> Node:
    """Return the tree of an expression, or raise TextError.

    >>> from hiprec.potentials.text.tree import spell
    >>> spell(parse("3z**{5/2}-(1+1/2) tanh( z )"))
    '3*z^2.5 - 1.5*tanh(z)'
    """
    if len(text) > limits.MAX_TEXT_LENGTH:
        raise TextError(f"is past the limit of {limits.MAX_TEXT_LENGTH} characters")
    parser = _Parser(text)
    tree = parser.sum()
    parser.expect("", "an operator")
    return tree


def checked(number: Fraction) -> Fraction:
    """Return the number, if it is within the limit on size."""
    if max(abs(number.numerator), number.denominator) > _HEIGHT:
        raise TextError(TOO_LARGE)
    return number


def whole_power(base: Fraction, exponent: int) -> Fraction:
    """Return base^exponent. One that is too large is refused before it is formed."""
    if not base and exponent < 0:
        raise TextError("divides by zero")
    if (max(abs(base.numerator), base.denominator).bit_length() - 1) * abs(exponent) > _HEIGHT.bit_length():
        raise TextError(TOO_LARGE)
    return checked(base**exponent)


class _Token(NamedTuple):
    kind: str | None
    text: str
    position: int


class _Parser:
    def __init__(self, text: str) -> None:
        found = _TOKEN.finditer(re.sub("[−–]", "-", text))
        tokens = [
            _Token(match.lastgroup, _SAME.get(match[0], match[0]), match.start() + 1) for match in found
        ]
        self.tokens = [_Token(None, "", len(text) + 1), *reversed(tokens)]
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def take(self, *texts: str) -> str:
        return self.tokens.pop().text if self.next.text in texts else ""

    def expect(self, text: str, wanted: str) -> None:
        if self.next.text != text:
            raise self.unexpected(wanted)
        self.tokens.pop()

    def unexpected(self, wanted: str) -> TextError:
        found = repr(self.next.text[:20]) if self.next.text else "the end"
        advice = f"; write {_MEANT[self.next.text]}" if self.next.text in _MEANT else ""
        return TextError(f"has {found} at character {self.next.position}, where {wanted} should be{advice}")

    def descend(self) -> None:
        self.depth += 1
        if self.depth > limits.MAX_TEXT_NESTING:
            raise TextError(f"is past the limit of {limits.MAX_TEXT_NESTING} levels of nesting")

    def sum(self) -> Node:
        terms: list[Node] = []
        while (sign := self.take("+", "-")) or not terms:
            term = self.product()
            terms.append(_negative(term) if sign == "-" else term)
        if all(term.op == "number" for term in terms):
            return _number(checked(sum((term.value for term in terms), Fraction(0))))
        return terms[0] if len(terms) == 1 else Node("sum", tuple(terms))

    def product(self) -> Node:
        factors, operator = [self.factor()], ""
        while True:
            numeric = len(factors) == 1 and factors[0].op == "number"
            if self.next.kind == "name" or self.next.text == "(":
                # 1/2z^2 is half of z², but z/2pi could mean either of two things.
                if operator == "/" and not (numeric and self.next.text == "z"):
                    raise TextError(f"is ambiguous at character {self.next.position}: write * or brackets")
                operator = "*"
            elif not (operator := self.take("*", "/")):
                break
            factor = self.factor()
            if operator == "/" and factor == _number(Fraction(0)):
                raise TextError("divides by zero")
            if numeric and factor.op == "number":
                multiplier = 1 / factor.value if operator == "/" else factor.value
                factors = [_number(checked(factors[0].value * multiplier))]
            else:
                checked(factor.value)
                factors.append(Node("inverse", (factor,)) if operator == "/" else factor)
        checked(factors[0].value)
        return factors[0] if len(factors) == 1 else Node("product", tuple(factors))

    def factor(self) -> Node:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        node, position = self.atom(), self.next.position
        if self.take("^"):
            self.descend()
            node = _power(node, self.factor(), position)
            self.depth -= 1
        return _negative(node) if negative else node

    def atom(self) -> Node:
        kind, text, position = self.next
        if kind == "number":
            self.tokens.pop()
            return _number(_literal(text))
        if kind != "name":
            return self.bracketed("a number, a name or a bracket", several=False)[0]
        if text not in _NAMES:
            meant = text.lower() if text.lower() in _NAMES else _MEANT.get(text.lower())
            advice = f"write {meant}" if meant else f"the names are {', '.join(_NAMES)}"
            raise TextError(f"has the unknown name {text[:20]!r} at character {position}; {advice}")
        self.tokens.pop()
        if text in ("z", "pi"):
            return Node(text)
        if self.next.text == "^":
            raise TextError(f"has a power of {text} at character {position}; write it as in {text}(z)^2")
        several = text in ("max", "min")
        args = self.bracketed(f"the bracket of {text}(...)", several=several)
        if several and len(args) == 1:
            raise TextError(f"has {text} at character {position} with one argument; it takes two or more")
        return Node(text, args)

    def bracketed(self, wanted: str, *, several: bool) -> tuple[Node, ...]:
        self.expect("(", wanted)
        self.descend()
        args = [self.sum()]
        while several and self.take(","):
            args.append(self.sum())
        self.expect(")", "an operator or a closing bracket")
        self.depth -= 1
        return tuple(args)


def _number(value: Fraction) -> Node:
    return Node("number", value=value)


def _literal(text: str) -> Fraction:
    # Checked before the power of ten is formed, which could take all the memory there is.
    if max(len(text), abs(int(text.lower().partition("e")[2] or 0))) > 2 * MAX_INPUT_DIGITS:
        raise TextError(TOO_LARGE)
    return Fraction(text)


def _negative(node: Node) -> Node:
    if node.op == "number":
        return _number(-node.value)
    return node.args[0] if node.op == "negative" else Node("negative", (node,))


def _power(base: Node, exponent: Node, position: int) -> Node:
    if exponent.op != "number":
        raise TextError(
            f"has an exponent at character {position} that is no rational number; write a^b as exp(b*log(a))"
        )
    if base.op == "number" and exponent.value.denominator == 1:
        return _number(whole_power(base.value, exponent.value.numerator))
    if abs(exponent.value) > limits.MAX_TEXT_EXPONENT:
        raise TextError(
            f"has an exponent at character {position} past the limit of {limits.MAX_TEXT_EXPONENT}"
        )
    checked(base.value)
    return Node("power", (base,), checked(exponent.value))
