"""Formulas on real intervals, which are kept by their ends. The lemma is "Ranges by their ends"."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import arb, ctx

from hiprec.balls.bounds import INFINITE
from hiprec.balls.exact import ball
from hiprec.potentials.formulas.algebra import Formula, Z
from hiprec.potentials.formulas.boxes import value, weights

# Past about this argument, FLINT's exponentials are not finite.
_HUGE = arb(2**60)
_MOST_TURNS = 2**50  # A float counts this many exactly.
_ZERO, _ONE, _MINUS_INFINITE = arb(0), arb(1), arb.neg_inf()


class Range(NamedTuple):
    """Exact numbers, possibly infinite and never NaN, with lower ≤ V ≤ upper."""

    lower: arb
    upper: arb

    def is_finite(self) -> bool:
        """Say whether both ends are finite."""
        return self.lower.is_finite() and self.upper.is_finite()

    def sign(self) -> int:
        """Return the sign of all the values, or 0 if the range holds 0."""
        return (self.lower > 0) - (self.upper < 0)

    def meet(self, other: Range) -> Range:
        """Intersect two enclosures of the same values."""
        return Range(max(self.lower, other.lower), min(self.upper, other.upper))

    def join(self, other: Range) -> Range:
        """Return the least range that holds both."""
        return Range(min(self.lower, other.lower), max(self.upper, other.upper))


EVERYTHING = Range(_MINUS_INFINITE, INFINITE)
_POSITIVE = Range(_ZERO, INFINITE)
_UNIT = Range(_ZERO, _ONE)
_SWING = Range(arb(-1), _ONE)


def between(lower: arb, upper: arb) -> Range:
    """Round outwards, from the bottom of one ball to the top of another. What is not finite is no bound."""
    return Range(
        lower.lower() if lower.is_finite() else _MINUS_INFINITE,
        upper.upper() if upper.is_finite() else INFINITE,
    )


def plus(u: Range, v: Range) -> Range:
    """Enclose the sums."""
    return between(u.lower + v.lower, u.upper + v.upper)


def times(u: Range, v: Range) -> Range:
    """Enclose the products. An infinite end is no value, so 0 times it is 0."""
    if not u.lower >= 0 and (v.lower >= 0 or v.upper <= 0):
        u, v = v, u
    (a, b), (c, d) = u, v
    if a >= 0:
        return between(_corner(a if c >= 0 else b, c), _corner(b if d >= 0 else a, d))
    if b <= 0:
        return between(_corner(a if d >= 0 else b, d), _corner(b if c >= 0 else a, c))
    return between(a * d, a * c).join(between(b * c, b * d))


def ranges(formula: Formula, z: Range, signs: Mapping[Formula, int]) -> dict[Formula, Range]:
    """Enclose each part of a formula, at those z in the range where it is defined and has these signs."""
    known: dict[Formula, Range] = {}
    for part in formula.parts:
        if part.constant:
            result = between(value(part), value(part))
        elif part is Z:
            result = z
        elif part.op == "scale":
            result = _scale(part, known, z)
        else:
            result = _apply(part, [known[arg] for arg in part.args])
        if part in signs:
            clip = max if signs[part] > 0 else min
            result = Range(clip(result.lower, _ZERO), clip(result.upper, _ZERO))
        known[part] = result
    return known


def enclose(formula: Formula, z: Range, signs: Mapping[Formula, int] | None = None) -> Range:
    """Return what `ranges` gives for the whole formula."""
    return ranges(formula, z, signs or {})[formula]


def is_continuous(known: Mapping[Formula, Range]) -> bool:
    """Say whether these `ranges` are finite and show no divisor that is 0, whose pole 0·∞ could hide."""
    products = (part for part in known if part.op == "product" and not part.constant)
    divisors = (
        arg for part in products for arg, weight in zip(part.args, part.weights, strict=True) if weight < 0
    )
    return all(part.is_finite() for part in known.values()) and all(known[arg].sign() for arg in divisors)


def _corner(a: arb, b: arb) -> arb:
    return _ZERO if a.is_zero() or b.is_zero() else a * b


def _apply(formula: Formula, args: list[Range]) -> Range:
    if formula.op == "sum":
        lower = upper = _ZERO
        for (a, b), weight in zip(args, weights(formula, ctx.prec), strict=True):
            a, b = (a, b) if weight > 0 else (b, a)
            lower, upper = lower + a * weight, upper + b * weight
        return between(lower, upper)
    if formula.op == "product":
        return reduce(times, map(_power, args, formula.weights))
    return _UNIT if formula.op == "theta" else _FUNCTIONS[formula.op](args[0])


def _scale(formula: Formula, known: dict[Formula, Range], z: Range) -> Range:
    """Enclose exp(L), whose second operand has the sign of L'."""
    exponent, slope = formula.args
    if not (known[slope].lower >= 0 or known[slope].upper <= 0):
        return _exp(known[exponent])
    ends = [enclose(exponent, Range(end, end)) if end.is_finite() else EVERYTHING for end in z]
    least, most = ends if known[slope].lower >= 0 else reversed(ends)
    return _exp(Range(least.lower, most.upper))


def _size(u: Range) -> Range:
    if u.lower >= 0:
        return u
    mirrored = between(-u.upper, -u.lower)
    return mirrored if u.upper <= 0 else Range(_ZERO, max(u.upper, mirrored.upper))


def _inverse(u: Range) -> Range:
    if not (u.lower >= 0 or u.upper <= 0):
        return EVERYTHING
    return between(*(1 / end if end.is_finite() else _ZERO for end in reversed(u)))


def _power(base: Range, exponent: Fraction) -> Range:
    if exponent == 1:
        return base
    if exponent < 0:
        return _inverse(_power(base, -exponent))
    if exponent.denominator > 1:
        power = ball(exponent)
        return between(*(end**power if end > 0 else _ZERO for end in base)).meet(_POSITIVE)
    count = exponent.numerator
    if count % 2:
        return between(base.lower**count, base.upper**count)
    return between(*(end**count for end in _size(base))).meet(_POSITIVE)


def _rising(function: Callable[[arb], arb], limits: Range) -> Callable[[Range], Range]:
    """Extend to ranges a rising function with these limits at ∓∞."""

    def extended(u: Range) -> Range:
        lower = function(min(u.lower, _HUGE)) if u.lower >= -_HUGE else limits.lower
        upper = function(max(u.upper, -_HUGE)) if u.upper <= _HUGE else limits.upper
        return between(lower, upper).meet(limits)

    return extended


def _negative(u: Range) -> Range:
    return between(-u.upper, -u.lower)


def _log(u: Range) -> Range:
    return between(u.lower.log(), u.upper.log())


def _wave(u: Range, function: Callable[[arb], arb], crest: float) -> Range:
    """Enclose sin or cos, which is (−1)ⁿ at (n + crest)π and monotonic in between."""
    turns = between(*(end / arb.pi() - crest for end in u))
    if not (turns.upper - turns.lower < 2 and abs(turns.lower) < _MOST_TURNS):
        return _SWING
    ends = [function(end) for end in u]
    result = between(ends[0], ends[0]).join(between(ends[1], ends[1]))
    nearest = round(float(turns.lower))
    for n in range(nearest, nearest + 4):
        if turns.lower <= n <= turns.upper:
            extreme = arb(-1 if n % 2 else 1)
            result = result.join(Range(extreme, extreme))
    return result.meet(_SWING)


def _atan(u: Range) -> Range:
    return between(u.lower.atan(), u.upper.atan())


_exp = _rising(arb.exp, _POSITIVE)
_cosh_of_size = _rising(arb.cosh, Range(_ONE, INFINITE))
_erfc_of_negative = _rising(lambda x: (-x).erfc(), Range(_ZERO, arb(2)))
_FUNCTIONS: dict[str, Callable[[Range], Range]] = {
    "exp": _exp,
    "log": _log,
    "sinh": _rising(arb.sinh, EVERYTHING),
    "cosh": lambda u: _cosh_of_size(_size(u)),
    "tanh": _rising(arb.tanh, _SWING),
    "sech": lambda u: _inverse(_cosh_of_size(_size(u))),
    "logistic": _rising(lambda x: 1 / (1 + (-x).exp()), _UNIT),
    "sin": lambda u: _wave(u, arb.sin, 0.5),
    "cos": lambda u: _wave(u, arb.cos, 0),
    "atan": _atan,
    "erf": _rising(arb.erf, _SWING),
    "erfc": lambda u: _erfc_of_negative(_negative(u)),
}
