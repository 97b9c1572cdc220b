"""Values, derivatives and errors at points, read off the models. They are accurate, but enclose nothing."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import magnitude
from hiprec.balls.exact import ball
from hiprec.balls.model import Model
from hiprec.balls.precision import LN2, working_precision
from hiprec.paper.endpoints.choosing.splines import spline_bits
from hiprec.paper.endpoints.kappa_models import true_values
from hiprec.paper.endpoints.plan import MAX_NATS, NODE_PRECISION, model_bits
from hiprec.paper.endpoints.spline import Piece
from hiprec.paper.endpoints.target import Target
from hiprec.paper.endpoints.window import Window

# Candidates for an endpoint lie this factor apart. On so short an interval a spline is as good as a float.
STEP = 1.02
# All trials of a search take their samples from one grid, this much finer than that of the candidates.
_SAMPLES_PER_STEP = 4
# The derivatives at a point come from a window of relative width 2^−bits, with bits between these.
_JET_BITS = 9, 512


def jet_of(window: Window, model: Model, kappa: Fraction, length: int) -> list[arb]:
    """Return the first Taylor coefficients at κ of a model's polynomial, or NaN if it is infinite."""
    if not model.bound().is_finite():
        return [arb.nan()] * length
    shifted = model.poly(arb_poly([window.x(kappa), ball(1 / window.half)]))
    return [shifted[k].mid() for k in range(length)]


def true_jet(target: Target, kappa: Fraction, length: int) -> list[arb]:
    """Return the first Taylor coefficients at κ of the certified quantity."""
    window = next(target.windows(kappa))
    with working_precision(target.bits):
        return jet_of(window, target.true_model(window), kappa, length)


def jets(
    models: Callable[[Window, int], Sequence[Model]], kappa: Fraction, length: int, nats: int
) -> list[list[arb]]:
    """Return the first Taylor coefficients at κ of each modelled function."""
    # A narrower window needs fewer nodes, but more digits at each.
    bits = min(max(_JET_BITS[0], round(nats / LN2 / (2 * length + 4))), _JET_BITS[1])
    window = Window(kappa - kappa / 2**bits, kappa + kappa / 2**bits)
    finer = nats + math.ceil((bits + 1) * LN2) * length
    with working_precision(model_bits(finer, 0)):
        return [jet_of(window, model, kappa, length) for model in models(window, finer)]


def error_midway(target: Target, piece: Piece) -> tuple[arb, arb]:
    """Return the true value and the error at one point of a piece, to tell how fine models must be."""
    kappa = 2 * piece.lower * piece.upper / (piece.lower + piece.upper)
    with working_precision(spline_bits(piece.lower, piece.upper, len(piece.coefficients), 3 * MAX_NATS)):
        with working_precision(NODE_PRECISION * ctx.prec):
            node = ball(kappa)
        true = true_values(target.wall, target.z, [node], MAX_NATS + 60)[0][target.index]
        return true, magnitude(piece.polynomial()(1 / node) - true)


def value_seen(target: Target, kappa: Fraction) -> float:
    """Return a size that the quantity reaches, from the octaves about 16κ in which it has its peak."""
    with working_precision(model_bits(MAX_NATS + 60, 0)):
        values = (true_values(target.wall, target.z, [ball(kappa * 2**n)], MAX_NATS + 60) for n in range(7))
        return max(float(pair[target.index].abs_lower()) for (pair,) in values)


def largest_seen(models: Iterable[Model]) -> float:
    """Return the largest size that the modelled function has at some points of each model."""
    return max(float(model.poly(arb(n / 8)).abs_lower()) for model in models for n in range(-8, 9))


def sampled_error(target: Target, spline: arb_poly, left: Fraction, right: Fraction) -> arb:
    """Return the largest error of a spline at some points between its ends."""
    first, last = (_SAMPLES_PER_STEP * math.log(kappa, STEP) for kappa in (left, right))
    count = 8 + round(6 * math.log(right / left))
    points = {round(first + (last - first) * i / count) for i in range(1, count)}
    with working_precision(spline_bits(left, right, spline.degree(), target.nats)):
        return max(magnitude(spline(x) - true) for x, true in (_sample(target, point) for point in points))


@lru_cache(maxsize=4096)
def _sample(target: Target, point: int) -> tuple[arb, arb]:
    """Return an exact 1/κ, and the certified value there."""
    inverse = STEP ** (-point / _SAMPLES_PER_STEP)
    return arb(inverse), true_jet(target, 1 / Fraction(inverse), 1)[0]
