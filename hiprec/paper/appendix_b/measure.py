"""The largest error of an approximation over κ, measured against certified values. It is not a bound."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb

from hiprec import limits
from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball, exact_text
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.certified.green.api import Green, green
from hiprec.errors import refuse
from hiprec.potentials.walls import Wall, require_wall

# The samples reach this factor past the scales of κ, on either side.
_REACH = 1000
_MAX_SCALE = 1e6
_SAMPLES_PER_DECADE = 20
_HALVINGS = 6


class Curve(NamedTuple):
    """The function of κ that is approximated: g or g'' at one z."""

    wall: Wall
    z: Fraction
    quantity: str

    @classmethod
    def checked(cls, wall: Wall, z: object, quantity: object) -> Curve:
        """Return the curve, or raise InputError."""
        require_wall(wall)
        if not isinstance(quantity, str) or quantity not in ("g", "g_zz"):
            raise refuse("quantity", quantity, "must be g or g_zz")
        curve = cls(wall, limits.Z(z), quantity)
        if curve.span[1] > _MAX_SCALE * _REACH:
            reason = f"the scale of κ there, for V = {wall}, is past the limit of {_MAX_SCALE:g}"
            raise refuse("z", exact_text(curve.z), reason)
        return curve

    def __str__(self) -> str:
        return f"V = {self.wall}, z = {exact_text(self.z)}, quantity = {self.quantity}"

    @property
    def derivative(self) -> int:
        """How often g is differentiated: its place in (g, g', g'')."""
        return Green.QUANTITIES.index(self.quantity)

    @property
    def span(self) -> tuple[float, float]:
        """The least and the largest κ that are sampled."""
        with working_precision(ROUGH_BITS):
            root = (ball(self.wall.length) ** -2 + self.wall.potential(ball(self.z))).sqrt()
        return 1 / float(max(self.wall.length, -self.z)) / _REACH, float(root) * _REACH


def largest_error(
    curve: Curve,
    approximation: Callable[[Fraction], arb],
    digits: int,
    *,
    also: Sequence[float] = (),
    skip: Callable[[float], bool] = lambda _: False,
) -> tuple[float, float]:
    """Return the largest absolute error and its κ: on a grid, `also` at these κ, and near the worst."""

    def log_error(kappa: float) -> float:
        if skip(kappa) or kappa > largest:
            return -math.inf
        true = getattr(_certified(curve.wall, kappa, curve.z, digits), curve.quantity)
        return rough_log(approximation(Fraction(kappa)) - true)

    least, largest = curve.span
    ratio = 10 ** (1 / _SAMPLES_PER_DECADE)
    grid = (least * ratio**n for n in range(int(math.log(largest / least, ratio))))
    worst = max((log_error(kappa), kappa) for kappa in (*grid, *also))
    for _ in range(_HALVINGS):
        ratio = math.sqrt(ratio)
        worst = max(worst, *((log_error(kappa), kappa) for kappa in (worst[1] / ratio, worst[1] * ratio)))
    return float(arb(worst[0]).exp()), worst[1]


@lru_cache(maxsize=2048)
def _certified(wall: Wall, kappa: float, z: Fraction, digits: int) -> Green:
    return green(wall, kappa, z, digits=digits)
