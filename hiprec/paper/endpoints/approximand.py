"""The function of κ that is to be approximated, and how finely its models resolve it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from flint import arb

from hiprec import limits
from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.model import Model
from hiprec.balls.precision import ROUGH_BITS, bits_of, round_up, working_precision
from hiprec.paper.endpoints.kappa_models import Window, model_bits, true_models
from hiprec.paper.perturbation.expansion import expansion, require_terms_in_reach
from hiprec.paper.perturbation.formula import Perturbation
from hiprec.paper.wkb.majorant import root_at
from hiprec.potentials.walls import Wall

QUANTITIES = ("g", "g_zz")
# Models are made at a few levels of accuracy, so that the search and the proof share them.
FIRST_NATS, NATS_STEP, MAX_NATS = 36, 12, 120
# The models are this much finer than the error that they are to bound.
_RESOLUTION = 8
_WINDOW_RATIO = Fraction(3, 2)
_SERIES_BITS = 256
# About what the series needs beyond the digits of a spline.
_SERIES_GUARD_DIGITS = 50


@dataclass(frozen=True)
class Target:
    """g or g'' at one z, resolved to e^−nats of its unit."""

    wall: Wall
    z: Fraction
    quantity: str
    nats: int = FIRST_NATS

    @cached_property
    def log_unit(self) -> float:
        """The logarithm of the size of g, or of the terms of g'', where κ is the wall's own scale."""
        return (self.derivative - 1) * self._log_root(1 / self.wall.length)

    @property
    def unit(self) -> arb:
        """The size whose logarithm is `log_unit`."""
        with working_precision(ROUGH_BITS):
            return arb(self.log_unit).exp().mid()

    @property
    def index(self) -> int:
        """The place of the quantity in a pair (g, g'')."""
        return QUANTITIES.index(self.quantity)

    @property
    def derivative(self) -> int:
        """The place of the quantity in a triple (g, g', g'')."""
        return 2 * self.index

    @property
    def bits(self) -> int:
        """A precision for sums of the perturbation series."""
        return model_bits(self.nats, 0) + 64

    def resolving(self, error: arb) -> Target:
        """Return the target with models fine enough for errors of this size."""
        needed = min(max(self.log_unit - rough_log(error) + _RESOLUTION, FIRST_NATS), MAX_NATS)
        return replace(self, nats=round_up(needed, NATS_STEP))

    def resolves(self, model: Model) -> bool:
        """Whether a model of the quantity is about as accurate as was asked."""
        return rough_log(model.poly[0].rad()) < self.log_unit - self.nats + 4

    def nats_at(self, kappa: Fraction) -> int:
        """Return the accuracy in the local units that curves.py uses."""
        return self.nats + round_up(abs(self._log_root(kappa) - self._log_root(1 / self.wall.length)), 4)

    def windows(self, kappa: Fraction) -> Iterator[Window]:
        """Yield the windows of a fixed grid, from the one that holds κ upwards."""
        below = math.floor(math.log(kappa * self.wall.length, _WINDOW_RATIO)) - 1
        lower = _WINDOW_RATIO**below / self.wall.length
        while True:
            if lower * _WINDOW_RATIO > kappa:
                yield Window(lower, lower * _WINDOW_RATIO)
            lower *= _WINDOW_RATIO

    def true_model(self, window: Window) -> Model:
        """Return a model of the certified quantity on a window of the grid."""
        return true_models(self.wall, self.z, window, self.nats_at(window.upper))[self.index]

    def true_jet(self, kappa: Fraction, length: int) -> list[arb]:
        """Return the first Taylor coefficients of that model at κ. They are no enclosures."""
        window = next(self.windows(kappa))
        with working_precision(self.bits):
            return window.jet(self.true_model(window), kappa, length)

    def _log_root(self, kappa: Fraction) -> float:
        with working_precision(ROUGH_BITS):
            return rough_log(root_at(self.wall, ball(kappa), ball(self.z)))


def position_in_reach(wall: Wall, order: int, digits: int, value: object) -> Fraction:
    """Return z as a fraction, or raise InputError if the perturbation series cannot be had there."""
    z = limits.Z(value)
    require_terms_in_reach(wall, z, order, digits + _SERIES_GUARD_DIGITS)
    return z


def series_at(wall: Wall, z: Fraction, order: int, nats: float) -> Perturbation:
    """Return the perturbation series, at one of a few precisions: deep in the wall each is costly."""
    with working_precision(round_up(bits_of(nats), _SERIES_BITS)):
        return expansion(wall, z, order)
