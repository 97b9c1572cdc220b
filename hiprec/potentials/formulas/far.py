"""A formula rewritten for large z, so that intervals settle ∞ − ∞ and ∞·0.

Each part becomes Σ coefficient·scale, the fastest scale first. Every step is an identity (the lemma
"Rewriting a tail"), so a coefficient that is not bounded after all costs only tightness.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from itertools import count

from flint import arb

from hiprec.balls.bounds import INFINITE
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.formulas.algebra import ONE, PI, ZERO, Formula, Rational, Z, call, node, number, total
from hiprec.potentials.formulas.boxes import sign
from hiprec.potentials.formulas.calculus import SLOPES
from hiprec.potentials.formulas.intervals import EVERYTHING, Range, enclose
from hiprec.potentials.formulas.scales import FLAT, LOG, LOG_LOG, Scale, single

Expansion = list[tuple[Scale, Formula]]

# Slower terms are folded into the coefficient of the last of these.
_KEPT_TERMS = 5
_LARGEST_MULTIPLIED_POWER = 4
# Where the sign of a coefficient that varies is guessed.
_FAR_OUT = Range(arb(2**50), INFINITE)
_UNIT: Expansion = [(FLAT, ONE)]


class FarForm:
    """The formula as `whole` = scale·`cofactor` = `level` + rest, for z > 0 where the guards are positive.

    `level` is None unless the expansion starts with a constant, or with a scale that tends to 0.
    """

    def __init__(self, formula: Formula) -> None:
        rewriter = _Rewriter()
        try:
            self._arrange(rewriter.expand(formula))
        except ArithmeticError:  # Two scales cannot be ordered, or a number grows too long.
            self._arrange(_constant(formula))
        self._guards = list(rewriter.guards)

    def _arrange(self, terms: Expansion) -> None:
        self.growth = terms[0][0].growth if terms else 0
        self.whole, self.cofactor = _formula(terms), _cofactor(terms)
        large, steady, small = _split(terms)
        self.level = steady if steady.constant and not large else None
        self.rest_cofactor = _cofactor(small)
        self.rest_times_square = _formula(_times(small, [(single(LOG, number(2)), ONE)]))

    def enclose(self, formula: Formula, z: Range) -> Range:
        """Enclose one of this object's formulas on a range, which bounds nothing unless the guards hold."""
        if z.lower > 0 and all(enclose(guard, z).lower > 0 for guard in self._guards):
            return enclose(formula, z)
        return EVERYTHING


def _collect(terms: Expansion) -> Expansion:
    groups = defaultdict(list)
    for scale, coefficient in terms:
        groups[scale].append((coefficient, 1))
    sums = {scale: total(group) for scale, group in groups.items()}
    terms = [(scale, sums[scale]) for scale in sorted(sums, reverse=True) if sums[scale] is not ZERO]
    slowest = terms[_KEPT_TERMS - 1 :]
    return terms[: _KEPT_TERMS - 1] + ([(slowest[0][0], _cofactor(slowest))] if slowest else [])


def _constant(coefficient: Formula) -> Expansion:
    return [] if coefficient is ZERO else [(FLAT, coefficient)]


def _scaled(u: Expansion, factor: Formula | Rational) -> Expansion:
    return [(scale, scaled) for scale, coefficient in u if (scaled := coefficient * factor) is not ZERO]


def _times(u: Expansion, v: Expansion) -> Expansion:
    return _collect([(first * second, a * b) for first, a in u for second, b in v])


def _cofactor(u: Expansion) -> Formula:
    """Return u over its first scale, nested as in Horner's rule so that the first term decides the sign."""
    result = u[-1][1] if u else ZERO
    for (scale, coefficient), (slower, _) in zip(u[-2::-1], u[:0:-1], strict=True):
        result = coefficient + (slower / scale).formula * result
    return result


def _formula(u: Expansion) -> Formula:
    return u[0][0].formula * _cofactor(u) if u else ZERO


def _split(u: Expansion) -> tuple[Expansion, Formula, Expansion]:
    """Return the terms that grow, the coefficient of the scale 1, and the terms that decay."""
    large, small = ([term for term in u if term[0].growth == growth] for growth in (1, -1))
    return large, dict(u).get(FLAT, ZERO), small


def _relative(u: Expansion) -> Expansion:
    """Return r, where u is its first term times 1 + r."""
    scale, coefficient = u[0]
    return [(slower / scale, other / coefficient) for slower, other in u[1:]]


def _leading_sign(u: Expansion) -> int:
    """Return the sign of the first coefficient. It is only a guess unless that is a constant."""
    if u[0][1].constant:
        return sign(u[0][1])
    with working_precision(ROUGH_BITS):
        lower, upper = enclose(u[0][1], _FAR_OUT)
    return (lower >= 0) - (upper <= 0)


def _inverse(u: Expansion) -> Expansion:
    if not u:
        raise ZeroDivisionError
    scale, coefficient = u[0]
    if not (coefficient.constant and sign(coefficient)):
        return [(scale**-1, _cofactor(u) ** -1)]
    r = _relative(u)
    return _times([(scale**-1, coefficient**-1)], _UNIT + _scaled(r, -((1 + _formula(r)) ** -1)))


class _Rewriter:
    def __init__(self) -> None:
        self.guards: dict[Formula, None] = {}
        self._serial = count()

    def expand(self, formula: Formula) -> Expansion:
        known: dict[Formula, Expansion] = {}
        for part in formula.parts:
            if part.constant or part is Z:
                known[part] = [(single(LOG), ONE)] if part is Z else _constant(part)
                continue
            args = [known[arg] for arg in part.args]
            if part.op == "sum":
                known[part] = _collect([term for u in map(_scaled, args, part.weights) for term in u])
            elif part.op == "product":
                known[part] = reduce(_times, map(self._power, args, part.weights))
            else:
                known[part] = self._call(part.op, args[0])
        return known[formula]

    def _theta(self) -> Formula:
        """Return a new unknown function of z with values in [0, 1]."""
        return node("theta", (), (Fraction(next(self._serial)),))

    def _mean_value(
        self, start: Formula, slope: Callable[[Formula], Formula], centre: Formula, r: Expansion
    ) -> Expansion:
        """Return f(centre + r) = f(centre) + r·f'(centre + θr), where start = f(centre)."""
        return _constant(start) + (_scaled(r, slope(centre + self._theta() * _formula(r))) if r else [])

    def _power(self, u: Expansion, exponent: Fraction) -> Expansion:
        whole = exponent.denominator == 1
        if whole and exponent < 0:
            return self._power(_inverse(u), -exponent)
        if not u or (whole and exponent <= _LARGEST_MULTIPLIED_POWER):
            return reduce(_times, [u] * exponent.numerator) if u else u
        scale, coefficient = u[0]
        if not (coefficient.constant and (sign(coefficient) > 0 or (whole and sign(coefficient)))):
            return [(scale**exponent, _cofactor(u) ** exponent)]
        near_one = self._mean_value(ONE, lambda x: exponent * x ** (exponent - 1), ONE, _relative(u))
        return _times([(scale**exponent, coefficient**exponent)], near_one)

    def _call(self, name: str, u: Expansion) -> Expansion:
        if name == "log":
            return self._log(u)
        large, steady, small = _split(u)
        if not large and steady.constant:
            return self._mean_value(call(name, steady), SLOPES[name], steady, small)
        direction = _leading_sign(u) if large and name not in ("sin", "cos") else 0
        if not direction:
            return _constant(call(name, _formula(u)))
        return self._of_large(name, u, direction)

    def _of_large(self, name: str, u: Expansion, direction: int) -> Expansion:
        negative = _scaled(u, -1)
        match name:
            case "exp":
                return self._exp(u, direction)
            case "cosh" | "sinh":
                other = _scaled(self._exp(negative, -direction), 1 if name == "cosh" else -1)
                return _scaled(_collect(self._exp(u, direction) + other), Fraction(1, 2))
            case "sech":
                return _inverse(self._call("cosh", u))
            case "logistic":
                return _inverse(_collect(_UNIT + self._exp(negative, -direction)))
            case "tanh":
                return _collect(_scaled(self._call("logistic", _scaled(u, 2)), 2) + _scaled(_UNIT, -1))
            case "erf":
                return _collect(_UNIT + _scaled(self._call("erfc", u), -1))
        if direction < 0:
            reflected = _scaled(self._of_large(name, negative, 1), -1)
            return _collect(reflected + _scaled(_UNIT, 2 if name == "erfc" else 0))
        self.guards[_formula(u)] = None
        inverse = _inverse(u)
        if name == "atan":
            return _collect(_constant(PI / 2) + _scaled(self._call("atan", inverse), -1))
        factor = (1 - self._theta() * _formula(inverse) ** 2 / 2) / PI ** Fraction(1, 2)
        return _scaled(_times(self._call("exp", _scaled(_times(u, u), -1)), inverse), factor)

    def _exp(self, u: Expansion, direction: int) -> Expansion:
        large = _split(u)[0]
        ranks = [LOG if scale == single(LOG_LOG) else scale.degree for scale, _ in large]
        known = [
            (rank, a) for rank, (_, a) in zip(ranks, large, strict=True) if rank is not None and a.constant
        ]
        if len(known) == len(large):
            return _times([(Scale(tuple(known)), ONE)], self._call("exp", u[len(large) :]))
        # No scale matches e^u. Take out a slower one, which still outruns every power of z.
        rank, leading = u[0][0].terms[0]
        degree = Fraction(2) if rank > 0 else (leading.rational or 0) * Fraction(3, 4) if rank == LOG else 0
        if not degree:
            return _constant(call("exp", _formula(u)))
        rest = _collect([*u, (single(LOG, number(degree)), number(-direction))])
        return [(single(Fraction(degree), number(direction)), call("exp", _formula(rest)))]

    def _log(self, u: Expansion) -> Expansion:
        if not u or LOG_LOG in dict(u[0][0].terms):
            return _constant(call("log", _formula(u)))
        scale, coefficient = u[0]
        terms = [(single(LOG, number(rank)) if rank else single(LOG_LOG), a) for rank, a in scale.terms]
        if LOG in dict(scale.terms):
            self.guards[Z - 1] = None
        if coefficient.constant and sign(coefficient) > 0:
            return _collect(
                terms + self._mean_value(call("log", coefficient), SLOPES["log"], ONE, _relative(u))
            )
        return _collect(terms + _constant(call("log", _cofactor(u))))
