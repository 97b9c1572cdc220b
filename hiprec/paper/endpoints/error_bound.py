"""Bounds of the error of a piecewise approximation (Theorem “error for all κ”, docs/proofs/endpoints.md)."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, rough_log
from hiprec.balls.exact import ball
from hiprec.balls.model import Model
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.paper.endpoints import plan
from hiprec.paper.endpoints.choosing.sampling import error_midway
from hiprec.paper.endpoints.kappa_models import wkb_models
from hiprec.paper.endpoints.plan import model_bits
from hiprec.paper.endpoints.spline import Piece, largest_terms
from hiprec.paper.endpoints.target import Target, series_at
from hiprec.paper.endpoints.window import Window
from hiprec.paper.wkb.uniform_error import uniform_errors


class Errors(NamedTuple):
    """Bounds of the error below κ_L, on each piece of the spline, and for all κ > 0."""

    series: arb
    pieces: list[arb]
    total: arb


def total_error(target: Target, pieces: Sequence[Piece], order: int, terms: int) -> Errors:
    """Bound the error for all κ > 0. The result does not depend on `target.nats`."""
    joined = all(first.upper == second.lower for first, second in pairwise(pieces))
    if not (joined and all(0 < piece.lower < piece.upper for piece in pieces)):
        return Errors(INFINITE, [INFINITE] * len(pieces), INFINITE)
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
        if beyond <= max(error, floor) or passed == plan.MAX_WINDOWS or not error.is_finite():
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
        return on(window, plan.MAX_HALVINGS)


def _spline_model(target: Target, piece: Piece, part: Window) -> Model:
    """Lemma “approximations on a window”: the spline is at most Σ |A_i|/a^i on the disc."""
    with working_precision(ROUGH_BITS):
        bound = largest_terms(piece.polynomial(), ball(part.centre - part.blur))
    nats = target.nats + rough_log(bound) - target.log_unit if not bound.is_zero() else 0
    count = part.count_for(nats, 0)
    with working_precision(model_bits(nats, count)):
        spline = piece.polynomial()
        return part.through(([spline(1 / kappa)] for kappa in part.nodes(count)), [bound])[0]
