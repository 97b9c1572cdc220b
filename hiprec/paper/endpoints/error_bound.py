"""Bounds of the error of a piecewise approximation, for all κ > 0 (Theorem E, docs/proofs/endpoints.md)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import INFINITE, magnitude, rough_log
from hiprec.balls.exact import ball
from hiprec.balls.model import Model
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.paper.endpoints.approximand import MAX_NATS, Target, series_at
from hiprec.paper.endpoints.kappa_models import NODE_PRECISION, Window, model_bits, true_values, wkb_models
from hiprec.paper.endpoints.spline import Piece, largest_terms, spline_bits
from hiprec.paper.perturbation.formula import Perturbation, formula
from hiprec.paper.wkb.bound import uniform_errors

_MAX_WINDOWS = 250
_MAX_HALVINGS = 5
_MAX_POLE_HALVINGS = 12


def total_error(target: Target, pieces: Sequence[Piece], order: int, terms: int) -> arb:
    """Theorem E: bound the error for all κ > 0. The result does not depend on `target.nats`."""
    target = target.resolving(max(error_midway(target, piece)[1] for piece in pieces))
    series = series_at(target.wall, target.z, order, target.nats)
    with working_precision(target.bits):
        error = magnitude(series.uniform_errors(pieces[0].lower)[target.derivative])
    error = max(error, *(spline_error(target, piece) for piece in pieces))
    return max(error, wkb_error(target, terms, pieces[-1].upper, error))


def spline_error(target: Target, piece: Piece) -> arb:
    """Bound the error of one piece on its interval."""
    error = arb(0)
    for window in target.windows(piece.lower):
        if window.lower >= piece.upper:
            break
        part = Window(max(window.lower, piece.lower), min(window.upper, piece.upper))
        true, spline = target.true_model(window), _spline_model(target, piece, part)
        with working_precision(model_bits(target.nats_at(window.upper), true.length)):
            error = max(error, (window.cut(true, part) - spline).maximum())
    return error


def wkb_error(target: Target, terms: int, kappa: Fraction, floor: arb) -> arb:
    """Bound the error of the WKB formula from this κ to infinity. A bound below `floor` need not be sharp.

    The error is modelled window by window, until the cruder bound for all larger κ no longer raises it.
    """
    error = arb(0)
    for passed, window in enumerate(target.windows(kappa)):
        beyond = far_error(target, terms, window.lower)
        if beyond <= max(error, floor) or passed == _MAX_WINDOWS or not error.is_finite():
            break
        error = max(error, _wkb_error_on(target, terms, window, max(kappa, window.lower)))
    return max(error, beyond)


def far_error(target: Target, terms: int, kappa: Fraction) -> arb:
    """Bound the error of the WKB formula from this κ to infinity, by its residual alone."""
    return _uniform_errors(target.wall, kappa, target.z, terms)[target.index]


_uniform_errors = lru_cache(maxsize=1024)(uniform_errors)


@lru_cache(maxsize=1024)
def _wkb_error_on(target: Target, terms: int, window: Window, start: Fraction) -> arb:
    """Bound the error on a window from `start` on. Near a pole of the formula, the window is halved."""
    true, nats = target.true_model(window), target.nats_at(window.upper)

    def on(part: Window, halvings: int) -> arb:
        difference = (
            window.cut(true, part) - wkb_models(target.wall, target.z, part, terms, nats)[target.derivative]
        )
        error = part.cut(difference, Window(max(start, part.lower), part.upper)).maximum()
        if 8 * difference.poly[0].rad() < error or target.resolves(difference) or not halvings:
            return error
        error = arb(0)
        for half in reversed(part.split(2)):
            if half.upper > start and error.is_finite():
                error = max(error, on(half, halvings - 1))
        return error

    with working_precision(model_bits(nats, true.length)):
        return on(window, _MAX_HALVINGS)


def _spline_model(target: Target, piece: Piece, part: Window) -> Model:
    with working_precision(ROUGH_BITS):
        bound = largest_terms(piece.polynomial(), ball(part.centre - part.blur))
    nats = target.nats + rough_log(bound) - target.log_unit if not bound.is_zero() else 0
    count = part.count_for(nats, 0)
    with working_precision(model_bits(nats, count)):
        spline = piece.polynomial()
        return part.through(([spline(1 / kappa)] for kappa in part.nodes(count)), [bound])[0]


def error_midway(target: Target, piece: Piece) -> tuple[arb, arb]:
    """Return the true value and the error at one point of a piece, to tell how fine models must be."""
    kappa = 2 * piece.lower * piece.upper / (piece.lower + piece.upper)
    with working_precision(spline_bits(piece.lower, piece.upper, len(piece.coefficients), 3 * MAX_NATS)):
        with working_precision(NODE_PRECISION * ctx.prec):
            node = ball(kappa)
        true = true_values(target.wall, target.z, [node], MAX_NATS + 60)[0][target.index]
        return true, magnitude(piece.polynomial()(1 / node) - true)


def rounding_error(
    target: Target, series: Perturbation, stored: Mapping[str, Sequence[Decimal]], kappa: Fraction
) -> arb:
    """Lemma R: bound how far the perturbative formula moves on [0, κ] when its coefficients are `stored`."""
    k, sizes, slips = ball(kappa), [], []
    for name, exact in series.kept._asdict().items():
        sizes.append(_majorant(exact)(k * k).abs_upper())
        slips.append(_majorant(exact - arb_poly([arb(f"{c:e}") for c in stored[name]]))(k * k).abs_upper())
    gap = _least_gap(series.m, Fraction(0), kappa, _MAX_POLE_HALVINGS)
    if not gap > slips[-1]:
        return INFINITE
    sizes[-1] = k - gap
    moved = formula(k, series.V, *(size + slip for size, slip in zip(sizes, slips, strict=True)))
    return magnitude(moved[target.derivative] - formula(k, series.V, *sizes)[target.derivative])


def _majorant(series: arb_poly) -> arb_poly:
    return arb_poly([magnitude(c) for c in series.coeffs()])


def _least_gap(m: arb_poly, lower: Fraction, upper: Fraction, halvings: int) -> arb:
    """Bound |κ − m(κ²)| from below on an interval."""
    kappa, middle = ball(lower).union(ball(upper)), (lower + upper) / 2
    gap = (kappa - m(kappa * kappa)).abs_lower()
    if 4 * gap > abs(m[0]) or not halvings:
        return gap
    return min(_least_gap(m, *half, halvings - 1) for half in ((lower, middle), (middle, upper)))
