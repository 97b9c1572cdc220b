"""The certified g and g'', and their WKB formulas, as models on windows of κ (docs/proofs/endpoints.md).

Accuracy is given in nats: a model aims at an error e^−nats in units of 1/√Q for g, and of √Q for g''.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import Model
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.certified.asymptotics.from_slopes import from_slopes
from hiprec.certified.green.slopes import foot_slopes, many_slopes
from hiprec.paper.endpoints.plan import NODE_PRECISION, log_decay, model_bits
from hiprec.paper.endpoints.window import Window
from hiprec.paper.wkb.action import action, rough_action
from hiprec.paper.wkb.formula import Parts, foot_shift, gamma_hat, inside, outside, part_bounds, parts
from hiprec.paper.wkb.majorant import root_at
from hiprec.potentials.walls import Wall


def green_bounds(wall: Wall, z: Fraction, window: Window) -> tuple[arb, arb]:
    """Lemma “g on a window”: on its disc, |g| ≤ 1/2a and |g''| ≤ (2b² + 3V)/a + 2b."""
    a, b = ball(window.centre - window.blur), ball(window.centre + window.blur)
    return 1 / (2 * a), (2 * b**2 + 3 * wall.potential(ball(z))) / a + 2 * b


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
    """Lemma “approximations on a window”: return models of the WKB formula for g, g' and g''.

    They are infinite if it has a pole nearby. Without `reflected`, the formula has γ̂ = 0 at z > 0.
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
