"""The certified g and g'', and their WKB formulas, as models on windows of κ (docs/proofs/endpoints.md).

Accuracy is given in nats: a model aims at an error e^−nats in units of 1/√Q for g, and of √Q for g''.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import Model, chebyshev_nodes, nodes_for
from hiprec.balls.precision import LN2, ROUGH_BITS, round_up, working_precision
from hiprec.certified.asymptotics.from_slopes import from_slopes
from hiprec.certified.green.slopes import foot_slopes, many_slopes
from hiprec.paper.wkb.action import action, rough_action
from hiprec.paper.wkb.formula import Parts, foot_shift, gamma_hat, inside, outside, part_bounds, parts
from hiprec.paper.wkb.majorant import root_at
from hiprec.potentials.walls import Wall

# The radius of the disc on which a function is bounded, as a part of the window's centre.
_BLUR = Fraction(3, 5)
# A bound past this comes from a series far beyond its use, and more nodes would not save the model.
_MAX_MARGIN = 200
# The derivatives at a point come from a window of relative width 2^−bits, with bits between these.
_JET_BITS = 9, 512
# The certified g may cancel several times the working precision, so its κ needs this many times as much.
NODE_PRECISION = 4


class Window(NamedTuple):
    """An interval of κ, mapped on −1 ≤ x ≤ 1. Its ends differ by a factor of 3/2 at most."""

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
        return model.between(self.x(part.lower), self.x(part.upper))

    def jet(self, model: Model, kappa: Fraction, length: int) -> list[arb]:
        """Return the first Taylor coefficients at κ of a model's polynomial, or NaN if it is infinite."""
        if not model.bound().is_finite():
            return [arb.nan()] * length
        shifted = model.poly(arb_poly([self.x(kappa), ball(1 / self.half)]))
        return [shifted[k].mid() for k in range(length)]

    def split(self, count: int) -> list[Window]:
        """Return `count` equal parts."""
        step = 2 * self.half / count
        return [Window(self.lower + i * step, self.lower + (i + 1) * step) for i in range(count)]

    def kappa(self, length: int) -> Model:
        """Return the model of κ itself."""
        return Model(arb_poly([ball(self.centre), ball(self.half)]), length)

    def count_for(self, nats: float, margin: float) -> int:
        """Return the number of nodes for an error e^−nats, if the bound on the disc is e^margin."""
        needed = max(nats + min(max(margin, 0), _MAX_MARGIN), 0)
        return round_up(nodes_for(needed + 1, float(self.blur / self.half)), 2)

    def nodes(self, count: int) -> list[arb]:
        """Return the κ at which `through` needs values."""
        with working_precision(NODE_PRECISION * ctx.prec):
            return [ball(self.centre) + ball(self.half) * x for x in chebyshev_nodes(count)]

    def through(self, rows: Iterable[Sequence[arb]], bounds: Sequence[arb]) -> list[Model]:
        """Interpolate functions that are analytic and bounded on the disc, from a row for each node."""
        radius, columns = ball(self.blur / self.half), zip(*rows, strict=True)
        return [Model.through(values, bound, radius) for values, bound in zip(columns, bounds, strict=True)]


def model_bits(nats: float, count: int) -> int:
    """Return a precision for models of `count` coefficients: the step to powers of x costs 1.3 bits each."""
    return round_up(max(nats, 0) / LN2 + 1.3 * count + 32, 64)


def green_bounds(wall: Wall, z: Fraction, window: Window) -> tuple[arb, arb]:
    """Lemma D: bound |g| and |g''| on the disc of a window."""
    least, largest = ball(window.centre - window.blur), ball(window.centre + window.blur)
    return 1 / (2 * least), (2 * largest**2 + 3 * wall.potential(ball(z))) / least + 2 * largest


def true_values(wall: Wall, z: Fraction, nodes: list[arb], nats: int) -> list[tuple[arb, arb]]:
    """Enclose g and g'' at several κ of like size."""
    if z <= 0:
        slopes = zip(nodes, foot_slopes(wall, nodes, nats + 6), strict=True)
        return [outside(kappa, z, u - kappa)[::2] for kappa, u in slopes]
    with working_precision(NODE_PRECISION * ctx.prec):
        pairs = zip(nodes, many_slopes(wall, nodes, z, nats + 6), strict=True)
    V = wall.potential(ball(z))
    found = (from_slopes(kappa * kappa + V, u, v) for kappa, (u, v) in pairs)
    return [(values["g"], values["g_zz"]) for values in found]


@lru_cache(maxsize=256)
def true_models(wall: Wall, z: Fraction, window: Window, nats: int) -> tuple[Model, Model]:
    """Return models of the certified g and g''."""
    with working_precision(ROUGH_BITS):
        bounds = green_bounds(wall, z, window)
        margin = rough_log(bounds[1] / root_at(wall, ball(window.lower), ball(z)))
    # Deep in the wall the margin is large, and yet the model must be good.
    count = window.count_for(nats + margin, 0)
    with working_precision(model_bits(nats, count)):
        g, g_zz = window.through(true_values(wall, z, window.nodes(count), nats), bounds)
    return g, g_zz


@lru_cache(maxsize=256)
def wkb_models(
    wall: Wall, z: Fraction, window: Window, terms: int, nats: int, *, reflected: bool = True
) -> tuple[Model, Model, Model]:
    """Return models of the WKB formula for g, g' and g''. They are infinite if it has a pole nearby.

    Without `reflected`, they are models of the formula with γ̂ = 0 at z > 0.
    """
    with working_precision(ROUGH_BITS):
        centre = ball(window.centre)
        bounds = part_bounds(wall, centre, ball(window.blur), z, terms)
        root = root_at(wall, centre, ball(z))
        units = (root, root**2, root**3, centre, centre**2)
        margin = max(rough_log(bound / unit) for bound, unit in zip(bounds, units, strict=True))
    count = window.count_for(nats + 4, margin)
    with working_precision(model_bits(nats + 3 * terms, count)):
        at = Parts(*window.through((parts(wall, k, z, terms) for k in window.nodes(count)), bounds))
        kappa = window.kappa(count)
        if z <= 0:
            return outside(kappa, z, foot_shift(kappa, at))
        if not reflected:
            return inside(at, kappa * 0)
        return inside(at, _reflected_wave(wall, z, window, terms, gamma_hat(kappa, at), nats + 4))


def _reflected_wave(wall: Wall, z: Fraction, window: Window, terms: int, gamma: Model, nats: float) -> Model:
    size = gamma.bound()
    if size.is_zero() or not size.is_finite():
        return gamma
    x = ball(z)
    largest = size * rough_action(wall, ball(window.lower), x, terms).decay
    if rough_log(largest) < -nats:
        return Model(arb_poly([widen(arb(0), largest, "wkb-faint-window")]), gamma.length)
    needed = max(nats + min(rough_log(size) + log_decay(wall, window.lower, z, terms), 0), 0) + 2
    centre, blur = ball(window.centre), ball(window.blur)
    bound = x * ((centre + blur) ** 2 + wall.potential(x)).sqrt()
    bound += rough_action(wall, centre, x, terms, blur).excess
    count = window.count_for(needed, rough_log(bound))
    (S,) = window.through(([action(wall, k, z, terms, -needed - 4)] for k in window.nodes(count)), [bound])
    return gamma * Model(-2 * S.poly, gamma.length).exp()


@lru_cache(maxsize=256)
def log_decay(wall: Wall, kappa: Fraction, z: Fraction, terms: int) -> float:
    """Return about −2S, or more, for a polynomial wall. A heuristic."""
    with working_precision(ROUGH_BITS + 8 * terms):
        k, x = ball(kappa), ball(z)
        rough = rough_action(wall, k, x, terms)
        if rough.excess < 1 + rough.leading / 4:
            return rough_log(rough.decay)
        return -2 * float(action(wall, k, z, terms, 0).lower())


def jets(
    models: Callable[[Window, int], Sequence[Model]], kappa: Fraction, length: int, nats: int
) -> list[list[arb]]:
    """Return the first Taylor coefficients at κ of each modelled function: accurate, but not enclosures."""
    # A narrower window needs fewer nodes, but more digits at each.
    bits = min(max(_JET_BITS[0], round(nats / LN2 / (2 * length + 4))), _JET_BITS[1])
    window = Window(kappa - kappa / 2**bits, kappa + kappa / 2**bits)
    finer = nats + math.ceil((bits + 1) * LN2) * length
    with working_precision(model_bits(finer, 0)):
        return [window.jet(model, kappa, length) for model in models(window, finer)]
