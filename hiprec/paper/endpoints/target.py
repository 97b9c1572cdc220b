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
from hiprec.balls.exact import exact_text
from hiprec.balls.model import Model
from hiprec.balls.precision import ROUGH_BITS, bits_of, round_up, working_precision
from hiprec.paper.endpoints import plan
from hiprec.paper.endpoints.kappa_models import true_models
from hiprec.paper.endpoints.window import Window
from hiprec.paper.perturbation.expansion import expansion, require_terms_in_reach
from hiprec.paper.perturbation.formula import Perturbation
from hiprec.potentials.walls import Wall

QUANTITIES = ("g", "g_zz")


@dataclass(frozen=True)
class Target:
    """g or g'' at one z, resolved to e^−nats of its unit."""

    wall: Wall
    z: Fraction
    quantity: str
    nats: int = plan.FIRST_NATS

    def __str__(self) -> str:
        return f"{self.quantity} at z = {exact_text(self.z)}"

    @cached_property
    def log_unit(self) -> float:
        """The logarithm of the size of g, or of the terms of g'', where κ is the wall's own scale."""
        return (self.derivative - 1) * plan.log_root(self.wall, 1 / self.wall.length, self.z)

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
        return plan.model_bits(self.nats, 0) + 64

    def resolving(self, error: arb) -> Target:
        """Return the target with models fine enough for errors of this size."""
        return replace(self, nats=plan.resolving_nats(self.log_unit, error))

    def resolves(self, model: Model) -> bool:
        """Whether a model of the quantity is about as accurate as was asked."""
        return rough_log(model.poly[0].rad()) < self.log_unit - self.nats + 4

    def nats_at(self, kappa: Fraction) -> int:
        """Return the accuracy in the local units of the models."""
        return plan.local_nats(self.wall, kappa, self.z, self.nats)

    def windows(self, kappa: Fraction) -> Iterator[Window]:
        """Yield the windows of a fixed grid, from the one that holds κ upwards."""
        ratio = plan.WINDOW_RATIO
        lower = ratio ** math.floor(math.log(kappa * self.wall.length, ratio)) / self.wall.length
        while lower > kappa:
            lower /= ratio
        while True:
            if lower * ratio > kappa:
                yield Window(lower, lower * ratio)
            lower *= ratio

    def true_model(self, window: Window) -> Model:
        """Return a model of the certified quantity on a window of the grid."""
        return true_models(self.wall, self.z, window, self.nats_at(window.upper))[self.index]


def position_in_reach(wall: Wall, order: int, digits: int, value: object) -> Fraction:
    """Return z as a fraction, or raise InputError if the perturbation series cannot be had there."""
    z = limits.Z(value)
    require_terms_in_reach(wall, z, order, digits + plan.SERIES_GUARD_DIGITS)
    return z


def series_at(wall: Wall, z: Fraction, order: int, nats: float) -> Perturbation:
    """Return the perturbation series, at one of a few precisions."""
    with working_precision(round_up(bits_of(nats), plan.SERIES_BITS)):
        return expansion(wall, z, order)
