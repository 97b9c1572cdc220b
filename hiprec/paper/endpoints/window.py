"""Intervals of κ, each with a disc of complex κ on which functions are bounded and so interpolated."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.exact import ball
from hiprec.balls.model import Model, chebyshev_nodes
from hiprec.balls.precision import working_precision
from hiprec.paper.endpoints import plan

# The radius of the disc, as a part of the window's centre. Below 1, the disc lies in Re κ > 0.
_BLUR = Fraction(3, 5)


class Window(NamedTuple):
    """An interval of κ, mapped on −1 ≤ x ≤ 1. Its disc holds it if its ends differ by less than 4 times."""

    lower: Fraction
    upper: Fraction

    @property
    def centre(self) -> Fraction:
        """The κ of x = 0."""
        return (self.upper + self.lower) / 2

    @property
    def half(self) -> Fraction:
        """Half of the width."""
        return (self.upper - self.lower) / 2

    @property
    def blur(self) -> Fraction:
        """The radius of the disc of complex κ, about the centre, on which functions must be bounded."""
        return _BLUR * self.centre

    def x(self, kappa: Fraction) -> arb:
        """Return the coordinate of κ."""
        return ball((kappa - self.centre) / self.half)

    def cut(self, model: Model, part: Window) -> Model:
        """Restrict a model on this window to a part of it."""
        if not self.lower <= part.lower <= part.upper <= self.upper:
            raise ValueError(f"{part} is no part of {self}")
        return model.between(self.x(part.lower), self.x(part.upper))

    def split(self, count: int) -> list[Window]:
        """Return `count` equal parts."""
        step = 2 * self.half / count
        return [Window(self.lower + i * step, self.lower + (i + 1) * step) for i in range(count)]

    def kappa(self, length: int) -> Model:
        """Return the model of κ itself."""
        return Model(arb_poly([ball(self.centre), ball(self.half)]), length)

    def count_for(self, nats: float, margin: float) -> int:
        """Return the number of nodes for an error e^−nats, if the bound on the disc is e^margin."""
        return max(1, plan.node_count(nats, margin, float(self.blur / self.half)))

    def nodes(self, count: int) -> list[arb]:
        """Return the κ at which `through` needs values."""
        with working_precision(plan.NODE_PRECISION * ctx.prec):
            return [ball(self.centre) + ball(self.half) * x for x in chebyshev_nodes(count)]

    def through(self, rows: Iterable[Sequence[arb]], bounds: Sequence[arb]) -> list[Model]:
        """Interpolate functions that are analytic and bounded on the disc, from a row for each node."""
        radius, columns = ball(self.blur / self.half), zip(*rows, strict=True)
        return [Model.through(values, bound, radius) for values, bound in zip(columns, bounds, strict=True)]
