"""The two-parameter splines of the paper's appendix B, with Newton's method for their endpoints.

Each form is a straight line φ(m) = Aκ^p + B, for its own φ and p. So the spline that meets both series
to first order is a common tangent of their images under φ. Nothing here is certified.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_poly, arb_series

from hiprec import limits
from hiprec.balls.exact import Number, ball
from hiprec.balls.model import jet, polynomial
from hiprec.balls.precision import BITS_PER_DIGIT, working_precision
from hiprec.certified.spectrum.api import rough_radius
from hiprec.errors import AccuracyError, refuse
from hiprec.paper.appendix_b.measure import Curve, largest_error
from hiprec.paper.endpoints.choosing.sampling import jets
from hiprec.paper.endpoints.kappa_models import wkb_models
from hiprec.paper.perturbation.expansion import expansion, require_terms_in_reach
from hiprec.paper.wkb.formula import approximation
from hiprec.pickles import portable
from hiprec.potentials.walls import Wall

LOW_ORDER, FEW_TERMS = 2, 1
TERMS = limits.Count("terms", 1, 10)

_BITS, _NATS, _DIGITS = 128, 36, 16
_MAX_STEPS = 25
_SETTLED = 1e-9
# Starts are taken from this grid, which is in units of the radius of convergence.
_LEFTS = (*(0.02 * 1.15**n for n in range(19)), *(n / 64 for n in range(17, 68)))
_RIGHTS = tuple(0.25 * 1.08**n for n in range(50))
_STARTS = 16
_START = limits.Domain("start", limits.KAPPA.smallest, limits.KAPPA.largest)


class _Form(NamedTuple):
    formula: str
    power: int
    straighten: Callable[[arb_series], arb_series]
    bend: Callable[[arb], arb]
    keeps_sign: bool = False


_FORMS = {
    "linear": _Form("A*kappa + B", 1, lambda m: m, lambda line: line),
    "quadratic": _Form("A*kappa^2 + B", 2, lambda m: m, lambda line: line),
    "reciprocal": _Form("1/(A*kappa + B)", 1, arb_series.inv, lambda line: 1 / line, keeps_sign=True),
    "exponential": _Form("exp(A*kappa + B)", 1, arb_series.log, arb.exp, keeps_sign=True),
}
FORMS = tuple(_FORMS)


@portable
@dataclass(frozen=True, kw_only=True, repr=False)
class TwoParameterSpline:
    """The perturbative formula, a spline from kappa_L to kappa_R, and the WKB formula. Call it with a κ.

    `error` is the largest absolute error that was measured, at `worst_kappa`. Where the function is
    negative, a reciprocal or exponential spline has the factor `sign` = −1. If Newton's method did not
    converge, `failure` says how, and the numbers are None.
    """

    wall: Wall
    z: Fraction
    quantity: str
    form: str
    order: int
    terms: int
    failure: str | None = None
    kappa_L: float | None = None
    kappa_R: float | None = None
    A: float | None = None
    B: float | None = None
    sign: int = 1
    error: float | None = None
    worst_kappa: float | None = None

    @property
    def converged(self) -> bool:
        """Whether there is a spline."""
        return self.failure is None

    def __call__(self, kappa: Number) -> float:
        """Return the approximation at κ. Raises AccuracyError if there is no spline."""
        with working_precision(_BITS):
            return float(self._value(limits.KAPPA(kappa)))

    def __repr__(self) -> str:
        title = f"TwoParameterSpline({self._curve}, form = {self.form})"
        if not self.converged:
            return f"{title}\n  {self.failure}"
        formula = ("-" if self.sign < 0 else "") + _FORMS[self.form].formula
        return (
            f"{title}\n  {formula}, A = {self.A:.8g}, B = {self.B:.8g}\n"
            f"  kappa_L = {self.kappa_L:.8g}, kappa_R = {self.kappa_R:.8g}\n"
            f"  measured error = {self.error:.2e}, at kappa = {self.worst_kappa:.3g}"
        )

    @property
    def _curve(self) -> Curve:
        return Curve(self.wall, self.z, self.quantity)

    def _value(self, kappa: Fraction) -> arb:
        if self.kappa_L is None or self.kappa_R is None or self.A is None or self.B is None:
            raise AccuracyError(f"there is no {self.form} spline: {self.failure}")
        k, form = ball(kappa), _FORMS[self.form]
        if kappa < self.kappa_L:
            return expansion(self.wall, self.z, self.order).green(k)[self._curve.derivative]
        if kappa <= self.kappa_R:
            return self.sign * form.bend(self.A * k**form.power + self.B)
        try:
            return approximation(self.wall, k, self.z, self.terms, _BITS // 2)[self._curve.derivative]
        except OverflowError:
            return arb.nan()


def two_parameter_spline(
    wall: Wall,
    z: Number,
    form: str,
    *,
    quantity: str = "g",
    order: int = LOW_ORDER,
    terms: int = FEW_TERMS,
    start: Sequence[Number] | None = None,
) -> TwoParameterSpline:
    """Join the two series for g or g'' by a linear, quadratic, reciprocal or exponential spline.

    Newton's method seeks endpoints at which values and slopes agree, from `start` = (κ_L, κ_R). By default
    it starts from the most promising pairs of a grid, and the spline with the least error is returned.
    The paper stopped at order 1, where such endpoints seldom exist.

    >>> from hiprec import PowerWall
    >>> two_parameter_spline(PowerWall(6), "0.5", "exponential")
    TwoParameterSpline(V = z^6, z = 0.5, quantity = g, form = exponential)
      exp(A*kappa + B), A = -0.5478127, B = -0.29731908
      kappa_L = 1.0648883, kappa_R = 1.8168414
      measured error = 1.43e-02, at kappa = 1.41
    """
    curve = Curve.checked(wall, z, quantity)
    if not isinstance(form, str) or form not in _FORMS:
        raise refuse("form", form, f"must be one of {', '.join(FORMS)}")
    blank = TwoParameterSpline(**curve._asdict(), form=form, order=limits.ORDER(order), terms=TERMS(terms))
    require_terms_in_reach(wall, curve.z, blank.order, int(_BITS / BITS_PER_DIGIT))
    with working_precision(_BITS):
        starts = _promising_starts(blank) if start is None else [_checked_start(start)]
        tries = [_newton(blank, left, right) for left, right in starts]
        # Many starts lead to the same spline.
        found = {f"{spline.kappa_L:.5g} {spline.kappa_R:.5g}": spline for spline in tries if spline.converged}
        if found:
            return min(map(_measured, found.values()), key=lambda spline: spline.error or 0)
    failures = "; ".join(dict.fromkeys(str(spline.failure) for spline in tries))
    origin = f"any of {len(tries)} starts" if start is None else "this start"
    return replace(blank, failure=f"Newton's method did not converge from {origin}: {failures}")


class _End(NamedTuple):
    """A trial endpoint, with three Taylor coefficients in κ of φ(series) and of κ^p."""

    kappa: float
    sign: int
    y: arb_poly
    t: arb_poly


def _checked_start(start: object) -> tuple[float, float]:
    if not isinstance(start, list | tuple) or len(start) != 2:
        raise refuse("start", start, "must be a pair (kappa_L, kappa_R)")
    left, right = map(_START, start)
    if left >= right:
        raise refuse("start", start, "kappa_L must be below kappa_R")
    return float(left), float(right)


def _promising_starts(blank: TwoParameterSpline) -> list[tuple[float, float]]:
    """Return the pairs from which Newton's first step is shorter than from their neighbours, or shortest."""

    def scored(left: _End, right: _End) -> tuple[float, float, float]:
        to_left, to_right = _step(left, right)
        length = (abs(to_left) + abs(to_right)) / min(left.kappa, right.kappa - left.kappa)
        return length if left.sign == right.sign and length >= 0 else math.inf, left.kappa, right.kappa

    radius = rough_radius(blank.wall)
    lefts = [_left_end(blank, share * radius) for share in _LEFTS]
    rights = [_right_end(blank, share * radius) for share in _RIGHTS]
    best = [min(scored(left, right) for right in rights if right.kappa > left.kappa) for left in lefts]
    dips = {pair for n, pair in enumerate(best) if pair == min(best[max(n - 1, 0) : n + 2])}
    best.sort(key=lambda pair: (pair not in dips, pair))
    return [(left, right) for _, left, right in best[:_STARTS]]


def _newton(blank: TwoParameterSpline, kappa_L: float, kappa_R: float) -> TwoParameterSpline:
    (least, largest), settled = blank._curve.span, False
    for _ in range(_MAX_STEPS):
        if not least < kappa_L < kappa_R < largest:
            crossed = kappa_R <= kappa_L
            return replace(blank, failure="the endpoints crossed" if crossed else "an endpoint ran off")
        left, right = _left_end(blank, kappa_L), _right_end(blank, kappa_R)
        if left.sign != right.sign:
            return replace(blank, failure="the two series differed in sign")
        if settled:
            A, B = map(float, _line(left, right))
            return replace(blank, kappa_L=kappa_L, kappa_R=kappa_R, A=A, B=B, sign=left.sign)
        to_left, to_right = _step(left, right)
        if not math.isfinite(to_left + to_right):
            return replace(blank, failure="a series had a pole, or the Jacobian was singular")
        kappa_L, kappa_R = kappa_L + to_left, kappa_R + to_right
        settled = abs(to_left) + abs(to_right) < _SETTLED * (kappa_R - kappa_L)
    return replace(blank, failure=f"it had not settled after {_MAX_STEPS} steps")


def _line(left: _End, right: _End) -> tuple[arb, arb]:
    """Return the A and B with which the spline takes the values of both series."""
    A = (right.y[0] - left.y[0]) / (right.t[0] - left.t[0])
    return A, left.y[0] - A * left.t[0]


def _step(left: _End, right: _End) -> tuple[float, float]:
    """The paper's step −J⁻¹g, where g holds the misfits of the two slopes."""
    (A, _), width = _line(left, right), right.t[0] - left.t[0]
    g1, g2 = left.y[1] - A * left.t[1], right.y[1] - A * right.t[1]
    J11, J12 = 2 * (left.y[2] - A * left.t[2]) + left.t[1] * g1 / width, -left.t[1] * g2 / width
    J21, J22 = right.t[1] * g1 / width, 2 * (right.y[2] - A * right.t[2]) - right.t[1] * g2 / width
    determinant = J11 * J22 - J12 * J21
    return float((J12 * g2 - J22 * g1) / determinant), float((J21 * g1 - J11 * g2) / determinant)


def _left_end(blank: TwoParameterSpline, kappa: float) -> _End:
    return _end(blank, kappa, expansion(blank.wall, blank.z, blank.order).jets(Fraction(kappa), 3))


def _right_end(blank: TwoParameterSpline, kappa: float) -> _End:
    return _end(blank, kappa, _wkb_jets(blank.wall, blank.z, blank.terms, kappa))


def _end(blank: TwoParameterSpline, kappa: float, series: list[list[arb]]) -> _End:
    form, values = _FORMS[blank.form], series[blank._curve.derivative]
    sign = -1 if form.keeps_sign and values[0] < 0 else 1
    y = polynomial(form.straighten(sign * jet(values, 3)), 3) if abs(values[0]) > 0 else arb_poly([arb.nan()])
    return _End(kappa, sign, y, arb_poly([kappa, 1]) ** form.power)


@lru_cache(maxsize=256)
def _wkb_jets(wall: Wall, z: Fraction, terms: int, kappa: float) -> list[list[arb]]:
    try:
        return jets(lambda window, nats: wkb_models(wall, z, window, terms, nats), Fraction(kappa), 3, _NATS)
    except OverflowError:
        return [[arb.nan()] * 3] * 3


def _measured(spline: TwoParameterSpline) -> TwoParameterSpline:
    assert spline.kappa_L
    assert spline.kappa_R
    between = [spline.kappa_L + (spline.kappa_R - spline.kappa_L) * n / 8 for n in range(9)]
    error, kappa = largest_error(spline._curve, spline._value, _DIGITS, also=between)
    return replace(spline, error=error, worst_kappa=kappa)
