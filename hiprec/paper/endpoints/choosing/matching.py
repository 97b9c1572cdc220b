"""The splines between the two series: matched to them as in the paper, or fitted to the certified values."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import magnitude, rough_log
from hiprec.balls.exact import ball, exact_text
from hiprec.balls.precision import round_up, working_precision
from hiprec.errors import AccuracyError
from hiprec.paper.endpoints.choosing.sampling import error_midway, jet_of, jets, true_jet
from hiprec.paper.endpoints.choosing.splines import (
    interpolating_spline,
    lost_nats,
    matching_spline,
    rounded,
    spline_bits,
)
from hiprec.paper.endpoints.kappa_models import wkb_models
from hiprec.paper.endpoints.plan import MAX_NATS, NATS_STEP, log_decay, model_bits
from hiprec.paper.endpoints.spline import Piece
from hiprec.paper.endpoints.target import Target, series_at
from hiprec.paper.options import Orders
from hiprec.potentials.walls import Wall

_LN10 = math.log(10)
# So many Taylor coefficients can be read off a model that is no finer than usual.
_FEW_DERIVATIVES = 4
# Each further one loses about ln(nodes²) nats.
_NATS_PER_DERIVATIVE = 7
# Only a series far outside its range makes a spline with coefficients past e to this power.
_MAX_LOG = 20_000


class Plan(NamedTuple):
    """A target, the orders, the knots κ_L … κ_R, and the kind of spline. The paper's kind has one piece."""

    target: Target
    orders: Orders
    knots: tuple[Fraction, ...]
    fitted: bool = False


def paper_splines(
    wall: Wall, z: Fraction, orders: Orders, left: Fraction, right: Fraction, nats: int
) -> list[arb_poly]:
    """Return the paper's splines for g, g' and g'' as polynomials in 1/κ, accurate to about e^−nats."""
    length = orders.spline_order // 2
    starts = _series_jets(wall, z, orders.order, left, length, nats)
    ends = _wkb_jets(wall, z, orders.terms, right, length, nats)
    with working_precision(spline_bits(left, right, orders.spline_order, nats)):
        return [matching_spline(left, right, start, end) for start, end in zip(starts, ends, strict=True)]


def trial_spline(target: Target, orders: Orders, left: Fraction, right: Fraction) -> arb_poly:
    """Return the paper's spline, about as accurate as the target's models."""
    length = orders.spline_order // 2
    start = _series_jets(target.wall, target.z, orders.order, left, length, target.nats)[target.derivative]
    end = _trial_wkb_jet(target, orders.terms, right, length)
    with working_precision(spline_bits(left, right, orders.spline_order, target.nats)):
        return matching_spline(left, right, start, end)


def ideal_spline(target: Target, orders: Orders, left: Fraction, right: Fraction) -> arb_poly:
    """Return what the paper's spline would be if both series were exact."""
    length = orders.spline_order // 2
    extra = round_up(_NATS_PER_DERIVATIVE * max(length - _FEW_DERIVATIVES, 0), NATS_STEP)
    finer = replace(target, nats=target.nats + extra)
    with working_precision(spline_bits(left, right, orders.spline_order, target.nats)):
        return matching_spline(left, right, true_jet(finer, left, length), true_jet(finer, right, length))


def fitted_spline(target: Target, order: int, left: Fraction, right: Fraction) -> arb_poly:
    """Return the spline through the certified values at the extrema of a Chebyshev polynomial in 1/κ."""
    with working_precision(spline_bits(left, right, order, target.nats)):
        return interpolating_spline(*_samples(target, left, right, [i / (order - 1) for i in range(order)]))


def fitted_error(target: Target, order: int, left: Fraction, right: Fraction) -> arb:
    """Return the largest error of `fitted_spline` halfway between its nodes."""
    spline, angles = (
        fitted_spline(target, order, left, right),
        [(i + 0.5) / (order - 1) for i in range(order - 1)],
    )
    with working_precision(spline_bits(left, right, order, target.nats)):
        samples = zip(*_samples(target, left, right, angles), strict=True)
        return max(magnitude(spline(x) - true) for x, true in samples)


def exact_pieces(plan: Plan, digits: int) -> list[Piece]:
    """Return the pieces in decimals, with sums good to `digits` digits, or more if their error needs it."""
    target, orders, n, pieces = plan.target, plan.orders, plan.orders.spline_order, []
    for left, right in pairwise(plan.knots):
        spline = (
            fitted_spline(target, n, left, right)
            if plan.fitted
            else trial_spline(target, orders, left, right)
        )
        require_finite([spline], left, right)
        size, error = error_midway(target, rounded(spline, left, right, n, target.log_unit - 2 * target.nats))
        log_error = min(rough_log(size) - digits * _LN10, rough_log(error) - 10)
        log_error = max(log_error, target.log_unit - digits * _LN10 - MAX_NATS)
        if not plan.fitted:
            nats = round_up(target.log_unit - log_error + lost_nats(left, right, n), NATS_STEP)
            nats = replace(target, nats=max(nats, target.nats)).nats_at(right)
            spline = paper_splines(target.wall, target.z, orders, left, right, nats)[target.derivative]
        pieces.append(rounded(spline, left, right, n, log_error))
    return pieces


def require_finite(splines: Sequence[arb_poly], left: Fraction, right: Fraction) -> None:
    """Raise AccuracyError if the splines could not be formed."""
    if not all(rough_log(A) < _MAX_LOG for spline in splines for A in spline.coeffs()):
        ends = f"{exact_text(left)} or {exact_text(right)}"
        raise AccuracyError(
            f"a series has a pole, or is far outside its range, at {ends}: no spline matches it"
        )


@lru_cache(maxsize=1024)
def _series_jets(
    wall: Wall, z: Fraction, order: int, kappa: Fraction, length: int, nats: int
) -> list[list[arb]]:
    with working_precision(model_bits(nats, 0) + 64):
        return [[c.mid() for c in jet] for jet in series_at(wall, z, order, nats).jets(kappa, length)]


@lru_cache(maxsize=512)
def _trial_wkb_jet(target: Target, terms: int, kappa: Fraction, length: int) -> list[arb]:
    """Read a few derivatives off the model that the error bound needs anyway, if that model is good."""
    window = next(target.windows(kappa))
    nats = target.nats_at(window.upper)
    if length <= _FEW_DERIVATIVES:
        model = wkb_models(target.wall, target.z, window, terms, nats)[target.derivative]
        if target.resolves(model):
            with working_precision(target.bits):
                return jet_of(window, model, kappa, length)
    return _wkb_jets(target.wall, target.z, terms, kappa, length, nats)[target.derivative]


@lru_cache(maxsize=512)
def _wkb_jets(
    wall: Wall, z: Fraction, terms: int, kappa: Fraction, length: int, nats: int
) -> list[list[arb]]:
    faint = z > 0 and wall.denominator == 1 and log_decay(wall, kappa, z, terms) < -nats - 2 * length
    models = partial(wkb_models, reflected=not faint)
    return jets(lambda window, finer: models(wall, z, window, terms, finer), kappa, length, nats)


def _samples(
    target: Target, left: Fraction, right: Fraction, angles: Sequence[float]
) -> tuple[list[arb], list[arb]]:
    """Return 1/κ and the certified value at points that go from `left` to `right` like cos(π · angle)."""
    middle, half = (1 / left + 1 / right) / 2, (1 / left - 1 / right) / 2
    inverses = [middle + half * Fraction(math.cos(math.pi * angle)) for angle in angles]
    return [ball(x).mid() for x in inverses], [true_jet(target, 1 / x, 1)[0] for x in inverses]
