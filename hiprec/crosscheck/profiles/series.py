"""Taylor series of a parsed expression, by the textbook recurrences."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from itertools import zip_longest
from typing import TypeAlias

from hiprec.crosscheck.estimates import OutOfReachError, Real, mp, real
from hiprec.potentials.text.tree import SWITCHES, Node

Series: TypeAlias = list[Real]  # Its missing terms are 0, so only a constant has length 1.

_LARGEST_ARGUMENT = 1e15


class Expansion:
    """The series `V` of V(z + direction·t), at a z that is no break, and what lies ahead in t.

    `next_break` is the distance to a break. `caution` is a step that cannot jump over the place where the
    argument of a function passes 0, which the series of a narrow bump does not show from afar.
    """

    def __init__(self, tree: Node, z: Real, direction: int, length: int) -> None:
        self._z, self._length = [z, mp.mpf(direction)], length
        self.next_break = self.caution = mp.inf
        self.V = self._series(tree)

    def _series(self, node: Node) -> Series:
        if node.op == "product":
            return self._product(node.args)
        args = [self._series(arg) for arg in node.args]
        match node.op:
            case "number" | "pi":
                return [real(node.value) if node.op == "number" else +mp.pi]
            case "z":
                return self._z
            case "sum":
                return _sum(*args)
            case "negative":
                return _scaled(args[0], -1)
            case "inverse" | "sqrt" | "power":
                exponent = {"inverse": Fraction(-1), "sqrt": Fraction(1, 2)}.get(node.op, node.value)
                return self._power(args[0], exponent)
            case "abs":
                return _scaled(args[0], self._sign(args[0]))
            case "step":
                return [mp.mpf(self._sign(args[0]) > 0)]
            case "max" | "min":
                wanted = 1 if node.op == "max" else -1
                return reduce(lambda u, v: u if self._sign(_sum(u, _scaled(v, -1))) == wanted else v, args)
        self._watch(args[0])
        return self._function(node.op, args[0])

    def _product(self, factors: tuple[Node, ...]) -> Series:
        """A factor that a switch makes 0 hides the others, which need not be defined."""
        found, undefined = [], False
        for factor in factors:
            try:
                found.append(self._series(factor))
            except ZeroDivisionError:
                undefined = True
                continue
            if found[-1] == [0] and factor.uses(SWITCHES):
                return found[-1]
        if undefined:
            raise ZeroDivisionError
        return reduce(self._times, found)

    def _sign(self, linear: Series) -> int:
        if len(linear) > 1 and linear[0] * linear[1] < 0:
            self.next_break = min(self.next_break, -linear[0] / linear[1])
        return int(mp.sign(linear[0]))

    def _watch(self, u: Series) -> None:
        if len(u) > 1 and u[0] * u[1] < 0 and abs(u[1]) > mp.sqrt(mp.eps):
            self.caution = min(self.caution, (2 + abs(u[0]) / 2) / abs(u[1]))

    def _times(self, u: Series, v: Series) -> Series:
        if [0] in (u, v):
            return [mp.zero]
        length = min(self._length, len(u) + len(v) - 1)
        return [_convolved(u, v, n) for n in range(length)]

    def _power(self, u: Series, exponent: Fraction) -> Series:
        if exponent.denominator == 1 and exponent >= 0:
            if exponent < 2:
                return u if exponent else [mp.one]
            half = self._power(u, Fraction(exponent // 2))
            return reduce(self._times, [half, half, u] if exponent % 2 else [half, half])
        if u == [0] and exponent > 0:
            return u
        if not u[0] or (u[0] < 0 and exponent.denominator > 1):
            raise ZeroDivisionError
        if exponent < 0:
            self._watch(_scaled(u, 1 / abs(u[0])))
        alpha, slope = real(exponent), _weighted(u)
        w = [u[0] ** (exponent.numerator if exponent.denominator == 1 else alpha)]
        for n in range(1, self._length if len(u) > 1 else 1):  # u w' = α u' w
            w.append(((alpha + 1) * _convolved(slope, w, n) / n - _convolved(u, w, n)) / u[0])
        return w

    def _exp(self, u: Series) -> Series:
        if abs(u[0]) > _LARGEST_ARGUMENT:
            if mp.re(u[0]) < -_LARGEST_ARGUMENT:
                return [mp.zero, mp.zero]
            raise OutOfReachError("a function in V has too large an argument")
        w, slope = [mp.exp(u[0])], _weighted(u)
        for n in range(1, self._length if len(u) > 1 else 1):
            w.append(_convolved(slope, w, n) / n)
        return w

    def _function(self, name: str, u: Series) -> Series:
        one, inverse = [mp.one], Fraction(-1)
        match name:
            case "exp":
                return self._exp(u)
            case "sin" | "cos":
                return [mp.im(c) if name == "sin" else mp.re(c) for c in self._exp(_scaled(u, mp.j))]
            case "sinh" | "cosh":
                falling = _scaled(self._exp(_scaled(u, -1)), 1 if name == "cosh" else -1)
                return _scaled(_sum(self._exp(u), falling), 0.5)
            case "tanh" | "sech":
                sign = -1 if u[0] < 0 else 1
                share = self._power(_sum(one, self._exp(_scaled(u, -2 * sign))), inverse)
                if name == "tanh":
                    return _sum(_scaled(share, 2 * sign), _scaled(one, -sign))
                return _scaled(self._times(self._exp(_scaled(u, -sign)), share), 2)
            case "log":
                if u[0] <= 0:
                    raise ZeroDivisionError
                derivative = self._power(u, inverse)
            case "atan":
                derivative = self._power(_sum(one, self._times(u, u)), inverse)
            case _:
                derivative = _scaled(self._exp(_scaled(self._times(u, u), -1)), 2 / mp.sqrt(mp.pi))
        slope = self._times(derivative, _weighted(u))
        return [getattr(mp, name)(u[0]), *(c / n for n, c in enumerate(slope) if n)]


def _sum(*terms: Series) -> Series:
    return [mp.fsum(column) for column in zip_longest(*terms, fillvalue=0)]


def _scaled(u: Series, factor: Real) -> Series:
    return [c * factor for c in u]


def _weighted(u: Series) -> Series:
    """Return t·u'(t)."""
    return [n * c for n, c in enumerate(u)]


def _convolved(u: Series, v: Series, n: int) -> Real:
    """Return Σ u_k v_{n−k}, over the terms that there are."""
    return mp.fdot((u[k], v[n - k]) for k in range(max(0, n - len(v) + 1), min(n + 1, len(u))))
