"""Taylor coefficients of formulas, by FLINT's arithmetic on truncated series."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from operator import add, mul

from flint import arb, arb_poly, arb_series, ctx

from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.potentials.formulas.algebra import Formula, Z
from hiprec.potentials.formulas.boxes import value, weights, whole_power


def taylor(formula: Formula, z: arb, length: int, step: arb | int) -> arb_poly:
    """Return the first coefficients in x of formula(z + step·x), or NaNs if it may not be analytic at z."""
    if formula.constant or length < 1:
        return arb_poly([value(formula)] if length > 0 else [])
    with working_precision(ctx.prec):
        ctx.cap = length
        known: dict[Formula, arb_series] = {}
        try:
            for part in formula.parts:
                if part.constant or part is Z:
                    known[part] = arb_series([z, step] if part is Z else [value(part)], prec=length)
                else:
                    known[part] = _apply(part, [known[arg] for arg in part.args])
        except ZeroDivisionError:
            return arb_poly([arb.nan()] * length)
    return arb_poly(known[formula].coeffs()[:length])


def _apply(formula: Formula, args: list[arb_series]) -> arb_series:
    if formula.op == "sum":
        terms = (arg * weight for arg, weight in zip(args, weights(formula, ctx.prec), strict=True))
        return reduce(add, terms)
    if formula.op == "product":
        return reduce(mul, map(_power, args, formula.weights))
    return _FUNCTIONS[formula.op](args[0])


def _positive(u: arb_series) -> arb_series:
    if not u[0] > 0:
        raise ZeroDivisionError
    return u


def _inverse(u: arb_series) -> arb_series:
    # Left to itself, the division of series would cancel a leading zero.
    return -_positive(-u).inv() if u[0] < 0 else _positive(u).inv()


def _power(base: arb_series, exponent: Fraction) -> arb_series:
    if exponent.denominator > 1:
        return _positive(base) ** ball(exponent)
    count = exponent.numerator
    return whole_power(base, count) if count > 0 else whole_power(_inverse(base), -count)


def _falling(u: arb_series) -> arb_series:
    """Return whichever of ±u is negative, so that its exponential is small."""
    return -u if u[0].mid() > 0 else u


def _logistic(u: arb_series) -> arb_series:
    small = _falling(u).exp()
    result = _inverse(1 + small)
    if not u[0].mid() > 0:
        first = small[0] * result[0]
        result = -result
        result[0] = first
    return result


def _tanh(u: arb_series) -> arb_series:
    result = 2 * _logistic(2 * u)
    result[0] = u[0].tanh()
    return result


def _sech(u: arb_series) -> arb_series:
    u = _falling(u)
    return 2 * u.exp() * _inverse(1 + (2 * u).exp())


def _sinh(u: arb_series) -> arb_series:
    result = (u.exp() - (-u).exp()) * 0.5
    result[0] = u[0].sinh()
    return result


_FUNCTIONS: dict[str, Callable[[arb_series], arb_series]] = {
    "exp": arb_series.exp,
    "log": lambda u: _positive(u).log(),
    "sinh": _sinh,
    "cosh": lambda u: (u.exp() + (-u).exp()) * 0.5,
    "tanh": _tanh,
    "sech": _sech,
    "logistic": _logistic,
    "sin": arb_series.sin,
    "cos": arb_series.cos,
    "atan": arb_series.atan,
    "erf": arb_series.erf,
    "erfc": arb_series.erfc,
}
