"""Bounds of the error of a piecewise approximation, for all κ > 0 (Theorem E, docs/proofs/endpoints.md)."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from flint import arb

from hiprec.approx.curves import Window, model_bits, true_models, wkb_models
from hiprec.approx.spline import Piece, largest_terms, spline_bits
from hiprec.balls.bounds import magnitude, rough_log
from hiprec.balls.exact import ball
from hiprec.balls.model import Model
from hiprec.balls.precision import ROUGH_BITS, bits_of, round_up, working_precision
from hiprec.core.expansion import expansion
from hiprec.core.green import green
from hiprec.series.perturbation import Perturbation
from hiprec.series.wkb import root_at
from hiprec.series.wkb_bound import uniform_errors
from hiprec.walls import Wall

QUANTITIES = ("g", "g_zz")
# Models are made at a few levels of accuracy, so that the search and the proof share them.
FIRST_NATS = 36
_NATS_STEP = 12
_MAX_NATS = 180
# The models are this much finer than the error that they are to bound.
_RESOLUTION = 8
_WINDOW_RATIO = Fraction(3, 2)
_MAX_WINDOWS = 150
_MAX_HALVINGS = 5
_CELLS = 8
_SERIES_BITS = 256


@dataclass(frozen=True)
class Target:
    """The function of κ that is to be approximated, g or g'' at one z, resolved to e^−nats of its `unit`."""

    wall: Wall
    z: Fraction
    quantity: str
    nats: int = FIRST_NATS

    @cached_property
    def log_unit(self) -> float:
        """The logarithm of the size of g, or of the terms of g'', where κ is the wall's own scale."""
        root = self._log_root(1 / self.wall.length)
        return -root if self.quantity == "g" else root

    @property
    def index(self) -> int:
        """The place of the quantity in a pair (g, g'')."""
        return QUANTITIES.index(self.quantity)

    @property
    def bits(self) -> int:
        """A precision for sums of the perturbation series."""
        return model_bits(self.nats, 0) + 64

    def resolving(self, error: arb) -> Target:
        """Return the target with models fine enough for errors of this size."""
        needed = min(max(self.log_unit - rough_log(error) + _RESOLUTION, FIRST_NATS), _MAX_NATS)
        return Target(self.wall, self.z, self.quantity, round_up(needed, _NATS_STEP))

    def resolves(self, model: Model) -> bool:
        """Whether a model of the quantity is about as accurate as was asked."""
        return rough_log(model.poly[0].rad()) < self.log_unit - self.nats + 4

    def nats_at(self, kappa: Fraction) -> int:
        """Return the accuracy in the local units that curves.py uses."""
        return self.nats + round_up(abs(self._log_root(kappa) - self._log_root(1 / self.wall.length)), 4)

    def windows(self, kappa: Fraction) -> Iterator[Window]:
        """Yield the windows of a fixed grid, from the one that holds κ upwards."""
        lower = _WINDOW_RATIO ** (math.floor(math.log(kappa * self.wall.length, 1.5)) - 1) / self.wall.length
        while True:
            if lower * _WINDOW_RATIO > kappa:
                yield Window(lower, lower * _WINDOW_RATIO)
            lower *= _WINDOW_RATIO

    def true_model(self, window: Window) -> Model:
        """Return a model of the certified quantity on a window of the grid."""
        return true_models(self.wall, self.z, window, self.nats_at(window.upper))[self.index]

    def _log_root(self, kappa: Fraction) -> float:
        with working_precision(ROUGH_BITS):
            return rough_log(root_at(self.wall, ball(kappa), ball(self.z)))


def total_error(target: Target, pieces: Sequence[Piece], order: int, terms: int) -> arb:
    """Theorem E: bound the error for all κ > 0. The result does not depend on `target.nats`."""
    target = target.resolving(max(error_midway(target, piece)[1] for piece in pieces))
    series = series_at(target.wall, target.z, order, target.nats)
    with working_precision(target.bits):
        error = magnitude(series.uniform_errors(pieces[0].lower)[2 * target.index])
    error = max(error, *(spline_error(target, piece) for piece in pieces))
    return max(error, wkb_error(target, terms, pieces[-1].upper, error))


def series_at(wall: Wall, z: Fraction, order: int, nats: float) -> Perturbation:
    """Return the perturbation series, at one of a few precisions: deep in the wall each is costly."""
    with working_precision(round_up(bits_of(nats), _SERIES_BITS)):
        return expansion(wall, z, order)


def spline_error(target: Target, piece: Piece) -> arb:
    """Bound the error of one piece on its interval."""
    error = arb(0)
    for window in target.windows(piece.lower):
        if window.lower >= piece.upper:
            break
        part = Window(max(window.lower, piece.lower), min(window.upper, piece.upper))
        true, spline = target.true_model(window), _spline_model(target, piece, part)
        with working_precision(model_bits(target.nats_at(window.upper), true.length)):
            error = max(error, _largest(window.cut(true, part) - spline))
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
            window.cut(true, part) - wkb_models(target.wall, target.z, part, terms, nats)[2 * target.index]
        )
        error = _largest(part.cut(difference, Window(max(start, part.lower), part.upper)))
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
        return part.models(lambda kappa: [spline(1 / kappa)], [bound], count)[0]


def _largest(model: Model) -> arb:
    cells = ((arb(2 * i) / _CELLS - 1, arb(2 * i + 2) / _CELLS - 1) for i in range(_CELLS))
    return max(model.between(*cell).bound() for cell in cells)


def error_midway(target: Target, piece: Piece) -> tuple[arb, arb]:
    """Return the true value and the error at one point of a piece, to tell how fine models must be."""
    kappa = 2 * piece.lower * piece.upper / (piece.lower + piece.upper)
    true = getattr(green(target.wall, kappa, target.z, digits=80), target.quantity)
    with working_precision(spline_bits(piece.lower, piece.upper, len(piece.coefficients), _MAX_NATS)):
        return true, magnitude(piece.polynomial()(1 / ball(kappa)) - true)
