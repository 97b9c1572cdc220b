"""Formulas on complex boxes, and constants as balls. The lemma is "Finite on a box means analytic"."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, reduce
from operator import add, mul
from typing import TypeVar

from flint import acb, arb, arb_series, ctx

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, accuracy, working_precision
from hiprec.potentials.formulas.algebra import PI, Formula, Z

T = TypeVar("T", arb, acb, arb_series)

# The guard bits that a constant may get. They part any two numbers that a text can hold.
_GUARDS = (16, 256, 2048, 16384)
# A box on which plain ball arithmetic fails is halved this many times.
_HALVINGS = 6
_NOT_ANALYTIC = acb(arb.nan(), arb.nan())


class UndecidedError(ArithmeticError):
    """A constant is not plainly 0, and yet no precision tells it from 0."""


def value(constant: Formula) -> arb:
    """Return a ball about a constant, with the working precision as its relative accuracy if it can."""
    return _value(constant, ctx.prec)


def sign(constant: Formula) -> int:
    """Return the sign of a constant, or raise UndecidedError."""
    if (number := constant.rational) is not None:
        return (number > 0) - (number < 0)
    enclosure = _value(constant, ROUGH_BITS)
    if not (enclosure > 0 or enclosure < 0 or enclosure.is_zero()):
        raise UndecidedError
    return (enclosure > 0) - (enclosure < 0)


@lru_cache(maxsize=4096)
def weights(formula: Formula, bits: int) -> tuple[arb, ...]:
    """Return the weights as balls. `bits` is the working precision."""
    return tuple(map(ball, formula.weights))


def whole_power(base: T, exponent: int) -> T:
    """Return a positive power by squaring. FLINT's own is NaN on a ball that holds 0."""
    result = base
    for bit in bin(exponent)[3:]:
        result = result * result * base if bit == "1" else result * result
    return result


def on_box(formula: Formula, box: acb, halvings: int = _HALVINGS) -> acb:
    """Enclose the formula on a box. The result is not finite unless it is analytic on all of it."""
    result = _evaluate(formula, box)
    if result.is_finite() or not halvings or box.is_exact() or not box.is_finite():
        return result
    x, y = box.real, box.imag
    halves = (
        [acb(half, y) for half in _halves(x)] if x.rad() > y.rad() else [acb(x, half) for half in _halves(y)]
    )
    first = on_box(formula, halves[0], halvings - 1)
    second = on_box(formula, halves[1], halvings - 1) if first.is_finite() else first
    return first.union(second) if second.is_finite() else _NOT_ANALYTIC


def _halves(side: arb) -> list[arb]:
    return [side.mid().union(end) for end in (side.lower(), side.upper())]


@lru_cache(maxsize=4096)
def _value(constant: Formula, bits: int) -> arb:
    for guard in _GUARDS:
        with working_precision(bits + guard):
            result = _constant(constant, {}).real
        if accuracy(result) >= bits:
            break
    return result


def _constant(formula: Formula, known: dict[Formula, acb]) -> acb:
    if formula not in known:
        args = [_constant(arg, known) for arg in formula.args]
        known[formula] = _apply(formula, args) if all(arg.is_finite() for arg in args) else _NOT_ANALYTIC
    return known[formula]


def _evaluate(formula: Formula, box: acb) -> acb:
    known: dict[Formula, acb] = {}
    for part in formula.parts:
        if part.constant:
            result = acb(value(part))
        else:
            result = box if part is Z else _apply(part, [known[arg] for arg in part.args])
        if not result.is_finite():  # A bounded function would hide it.
            return _NOT_ANALYTIC
        known[part] = result
    return result


def _apply(formula: Formula, args: list[acb]) -> acb:
    if formula.op == "sum":
        return reduce(add, map(mul, args, weights(formula, ctx.prec))) if args else acb(0)
    if formula.op == "product":
        return reduce(mul, map(_power, args, formula.weights)) if args else acb(1)
    return acb.pi() if formula is PI else _FUNCTIONS[formula.op](args[0])


def _power(base: acb, exponent: Fraction) -> acb:
    if exponent.denominator > 1:
        return base ** ball(exponent) if _off_the_cut(base) else _NOT_ANALYTIC
    count = exponent.numerator
    return whole_power(base, count) if count > 0 else whole_power(1 / base, -count)


def _off_the_cut(u: acb) -> bool:
    return u.real > 0 or u.imag > 0 or u.imag < 0


def _atan(u: acb) -> acb:
    return u.atan() if u.real > 0 or u.real < 0 or u.imag.abs_upper() < 1 else _NOT_ANALYTIC


def _disc(centre: int, radius: arb) -> acb:
    spread = widen(arb(0), radius, "wide-box")
    return acb(centre + spread, spread)


def _tighter(u: acb, plain: acb, bound: Callable[[acb], acb]) -> acb:
    """Return `plain`, or on a wide box `bound(u)` if that is smaller."""
    if plain.is_finite() and u.rad() < 0.125:
        return plain
    other = bound(u)
    return plain if plain.is_finite() and not other.rad() < plain.rad() else other


def _largest_sech(u: acb) -> arb:
    """Bound |sech| by |cosh(x + iy)|² = sinh² x + cos² y."""
    x, y = u.real.abs_lower(), u.imag
    least = x.min(arb(2**40)).sinh(), y.cos().abs_lower()
    return (least[0] * least[0] + least[1] * least[1]).rsqrt()


def _sech(u: acb) -> acb:
    return _tighter(u, u.sech(), lambda u: _disc(0, _largest_sech(u)))


def _logistic(u: acb) -> acb:
    if u.real.mid() > 0:
        return 1 - _logistic(-u)
    small = u.exp()
    return _tighter(u, small / (1 + small), _logistic_bound)


def _logistic_bound(u: acb) -> acb:
    """Use logistic(u) = e^(u/2) sech(u/2)/2, and |tanh|² ≤ 1 + |sech|²."""
    sech = _largest_sech(u / 2)
    if u.real < 0:
        return _disc(0, (u.real.upper() / 2).exp() * sech / 2)
    return _disc(1, (1 + sech * sech).sqrt()) / 2


def _tanh(u: acb) -> acb:
    return _tighter(u, u.tanh(), lambda u: 2 * _logistic(2 * u) - 1)


def _erfc_bound(u: acb) -> acb:
    """Use |erfc u| ≤ |exp(−u²)| for Re u ≥ 0, and erfc(−u) = 2 − erfc u."""
    x, y = u.real.abs_lower(), u.imag.abs_upper()
    size = (y * y - x * x).upper().exp()
    return _disc(0, size) if u.real >= 0 else _disc(2, size) if u.real <= 0 else _disc(1, 1 + size)


_FUNCTIONS: dict[str, Callable[[acb], acb]] = {
    "exp": acb.exp,
    "log": lambda u: u.log() if _off_the_cut(u) else _NOT_ANALYTIC,
    "sinh": acb.sinh,
    "cosh": acb.cosh,
    "tanh": _tanh,
    "sech": _sech,
    "logistic": _logistic,
    "sin": acb.sin,
    "cos": acb.cos,
    "atan": _atan,
    "erf": lambda u: _tighter(u, u.erf(), lambda u: 1 - _erfc_bound(u)),
    "erfc": lambda u: _tighter(u, u.erfc(), _erfc_bound),
}
