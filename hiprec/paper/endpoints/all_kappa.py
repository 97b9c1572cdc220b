"""g or g'' at one z for all κ ≥ 0, as well-conditioned polynomials with proved errors.

One piece starts at κ = 0, octaves follow, and a series in 1/κ ends them (Theorem “polynomials for all κ”).
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import INFINITE, magnitude, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import Model, chebyshev_nodes
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.errors import AccuracyError
from hiprec.paper.endpoints import plan
from hiprec.paper.endpoints.kappa_models import true_models, true_values
from hiprec.paper.endpoints.target import Target
from hiprec.paper.endpoints.window import Window
from hiprec.paper.wkb.formula import born_term, inside, parts
from hiprec.paper.wkb.majorant import majorant
from hiprec.paper.wkb.uniform_error import uniform_errors

# The radii of the discs, in x: about the first piece, and about κ = ∞.
_FIRST_DISC, _FAR_DISC = 7, 4


class Cover(NamedTuple):
    """Models on windows from κ = 0 to K. Past K, the quantity lies in far(K/κ), as in a model."""

    models: dict[Window, Model]
    far: arb_poly

    @property
    def end(self) -> Fraction:
        """K."""
        return max(self.models).upper


def cover(target: Target, error: arb) -> Cover:
    """Return polynomials that are within `error` of the quantity, or raise AccuracyError."""
    window = Window(Fraction(0), first_end(target))
    models = {window: _within(error, target, partial(first_model, target))}
    while not spread(far := far_series(target, window.upper, error)) <= error:
        if len(models) > plan.MAX_OCTAVES:
            raise AccuracyError(f"no series in 1/kappa is proved for {target} past {float(window.upper):.3g}")
        window = Window(window.upper, 2 * window.upper)
        models[window] = _within(error, target, partial(_octave_model, target, window))
    return Cover(models, far)


def first_end(target: Target) -> Fraction:
    """Return the end of the first piece: a power of two, at most 1/16ℓ and 1/16|z| outside."""
    end = 1 / (16 * target.wall.length)
    while -16 * end * target.z > 1:
        end /= 2
    return end


def first_model(target: Target, log_error: float) -> Model:
    """Lemma “g near zero”: model the quantity from κ = 0 to `first_end`, by its bound on |κ| ≤ b."""
    wall, z, half = target.wall, target.z, first_end(target) / 2
    with working_precision(ROUGH_BITS):
        b = ball((_FIRST_DISC + 1) * half)
        M = ball(32 * wall.length)
        if z < 0:
            M = (M - ball(z)) * (-2 * b * ball(z)).exp()
        if target.derivative:
            M = (4 * b * b + 6 * wall.potential(ball(z))) * M + 2 * b
    nats = max(rough_log(M) - log_error, 1)
    count = max(1, plan.node_count(nats, 0, _FIRST_DISC))
    with working_precision(plan.model_bits(nats, count)):
        with working_precision(plan.NODE_PRECISION * ctx.prec):
            nodes = [ball(half) * (1 + x) for x in chebyshev_nodes(count)]
        values = true_values(wall, z, nodes, round(nats))
        return Model.through([pair[target.index] for pair in values], M, arb(_FIRST_DISC))


def far_series(target: Target, K: Fraction, error: arb) -> arb_poly:
    """Lemma “series in 1/κ”: enclose the quantity at all κ ≥ K by a polynomial in K/κ, aiming at `error`.

    Its radius is infinite if the aim is plainly out of reach.
    """
    wall, z, terms = target.wall, target.z, plan.FAR_TERMS
    with working_precision(ROUGH_BITS):
        k, x = ball(K), ball(z)
        if z <= 0:
            wave = born_term(wall, k) * (2 * k * x).exp()
            rest = widen(arb(0), wave if target.derivative else wave / (4 * k * k), "far-reflection")
            return arb_poly([rest, 0 if target.derivative else 1 / (2 * k)])
        at_z = majorant(wall, terms, ((k / _FAR_DISC) ** 2 - wall.potential(x)).sqrt(), x, x)
        if not at_z.least > 0:
            return arb_poly([arb(0, INFINITE)])
        M = (at_z.bend if target.derivative else arb(0.5)) / at_z.least
        rest = widen(arb(0), uniform_errors(wall, K, z, terms)[target.index], "far-wkb")
    if not (rest.rad() <= error and M.is_finite()):
        return arb_poly([arb(0, INFINITE)])
    nats = plan.far_nats(M, error)
    half = max(1, plan.node_count(nats, 0, _FAR_DISC) // 2)
    with working_precision(plan.model_bits(nats + 3 * terms, 2 * half)):
        # The formula is odd in κ, and the second half of the nodes mirrors the first.
        nodes = chebyshev_nodes(2 * half)[:half]
        values = [inside(parts(wall, ball(K) / node, z, terms), arb(0))[target.derivative] for node in nodes]
        poly = Model.through([*values, *(-value for value in reversed(values))], M, arb(_FAR_DISC)).poly
        odd = arb_poly([c if n % 2 else 0 for n, c in enumerate(poly.coeffs())])
        return odd + widen(rest, sum(map(magnitude, poly.coeffs()[::2]), arb(0)), "far-interpolation")


def _octave_model(target: Target, window: Window, log_error: float) -> Model:
    nats = plan.octave_nats(target.wall, window.upper, target.z, target.derivative, log_error)
    return true_models(target.wall, target.z, window, nats)[target.index]


def _within(error: arb, target: Target, model_for: Callable[[float], Model]) -> Model:
    """Ask for ever finer models, until the radii of one add up to `error` at most."""
    for finer in plan.FINER_NATS:
        model = model_for(rough_log(error) - finer)
        if spread(model.poly) <= error:
            return model
    raise AccuracyError(f"no polynomial is proved to be within {float(error):.1e} of {target}")


def spread(poly: arb_poly) -> arb:
    """Bound the distance of a polynomial with ball coefficients from that of their midpoints, on |x| ≤ 1."""
    return magnitude(sum((c.rad() for c in poly.coeffs()), arb(0)))
