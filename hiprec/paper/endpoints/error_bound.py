"""Bounds of the error of a piecewise approximation, for all κ > 0 (Theorem E, docs/proofs/endpoints.md)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, ctx

from hiprec.balls.bounds import magnitude, rough_log
from hiprec.balls.exact import ball
from hiprec.balls.model import Model
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.paper.endpoints.approximand import MAX_NATS, Target, series_at
from hiprec.paper.endpoints.kappa_models import NODE_PRECISION, Window, model_bits, true_values, wkb_models
from hiprec.paper.endpoints.spline import Piece, largest_terms, spline_bits
from hiprec.paper.wkb.uniform_error import uniform_errors

_MAX_WINDOWS = 250
_MAX_HALVINGS = 5


class Errors(NamedTuple):
    """Bounds of the error below κ_L, on each piece of the spline, and for all κ > 0."""

    series: arb
    pieces: list[arb]
    total: arb


def total_error(target: Target, pieces: Sequence[Piece], order: int, terms: int) -> Errors:
    """Theorem E: bound the error for all κ > 0. The result does not depend on `target.nats`."""
    target = target.resolving(max(error_midway(target, piece)[1] for piece in pieces))
    series = series_at(target.wall, target.z, order, target.nats)
    with working_precision(target.bits):
        below = magnitude(series.uniform_errors(pieces[0].lower)[target.derivative])
    between = [spline_error(target, piece) for piece in pieces]
    error = max(below, *between)
    return Errors(below, between, max(error, wkb_error(target, terms, pieces[-1].upper, error)))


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
