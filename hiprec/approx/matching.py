"""Splines that match the paper's two series, or the certified values, at their ends."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise

from flint import arb, arb_poly

from hiprec.approx.curves import jets, log_decay, model_bits, true_models, wkb_models
from hiprec.approx.error_bound import Target, error_midway, series_at
from hiprec.approx.options import Orders
from hiprec.approx.spline import Piece, lost_nats, matching_spline, rounded, spline_bits
from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import exact_text
from hiprec.balls.precision import round_up, working_precision
from hiprec.errors import AccuracyError
from hiprec.walls import Wall

_LN10 = math.log(10)
_FEW_DERIVATIVES = 4


def paper_splines(
    wall: Wall, z: Fraction, orders: Orders, left: Fraction, right: Fraction, nats: int
) -> list[arb_poly]:
    """Return the paper's splines for g, g' and g'' as polynomials in 1/κ, accurate to about e^−nats."""
    length = orders.spline_order // 2
    starts = _series_jets(wall, z, orders.order, left, length, nats)
    ends = _wkb_jets(wall, z, orders.terms, right, length, nats)
    with working_precision(spline_bits(left, right, orders.spline_order, nats)):
        return [matching_spline(left, right, start, end) for start, end in zip(starts, ends, strict=True)]


def trial_spline(target: Target, orders: Orders, left: Fraction, right: Fraction, *, paper: bool) -> arb_poly:
    """Return a spline as accurate as the target's models. Unless `paper`, it matches certified values."""
    wall, z, length = target.wall, target.z, orders.spline_order // 2
    if paper:
        start = _series_jets(wall, z, orders.order, left, length, target.nats)[2 * target.index]
        end = _trial_wkb_jet(target, orders.terms, right, length)
    else:
        start, end = (_true_jets(wall, z, k, length, target.nats_at(k))[target.index] for k in (left, right))
    with working_precision(spline_bits(left, right, orders.spline_order, target.nats)):
        return matching_spline(left, right, start, end)


def exact_pieces(
    target: Target, orders: Orders, knots: Sequence[Fraction], digits: int
) -> tuple[list[Piece], int]:
    """Return the pieces in decimals, and their digits: `digits`, or more if their error needs it.

    One piece is the paper's spline.
    """
    pieces, most = [], digits
    for left, right in pairwise(knots):
        trial = trial_spline(target, orders, left, right, paper=len(knots) == 2)
        require_finite([trial], left, right)
        size, error = error_midway(
            target, rounded(trial, left, right, orders.spline_order, target.log_unit - 200)
        )
        log_error = max(min(rough_log(size) - digits * _LN10, rough_log(error) - 10), target.log_unit - 3000)
        nats = round_up(target.log_unit - log_error + lost_nats(left, right, orders.spline_order), 12)
        finer = Target(target.wall, target.z, target.quantity, max(nats, target.nats))
        if len(knots) == 2:
            spline = paper_splines(target.wall, target.z, orders, left, right, finer.nats_at(right))[
                2 * target.index
            ]
        else:
            spline = trial_spline(finer, orders, left, right, paper=False)
        pieces.append(rounded(spline, left, right, orders.spline_order, log_error))
        most = max(most, math.ceil((target.log_unit - log_error) / _LN10))
    return pieces, most


def require_finite(splines: Sequence[arb_poly], left: Fraction, right: Fraction) -> None:
    """Raise AccuracyError if the splines could not be formed."""
    if not all(A.is_finite() for spline in splines for A in spline.coeffs()):
        ends = f"{exact_text(left)} or {exact_text(right)}"
        raise AccuracyError(
            f"a series cannot be summed, or has a pole, at {ends}: no spline matches it there"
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
        model = wkb_models(target.wall, target.z, window, terms, nats)[2 * target.index]
        if target.resolves(model):
            with working_precision(target.bits):
                return window.jet(model, kappa, length)
    return _wkb_jets(target.wall, target.z, terms, kappa, length, nats)[2 * target.index]


@lru_cache(maxsize=512)
def _wkb_jets(
    wall: Wall, z: Fraction, terms: int, kappa: Fraction, length: int, nats: int
) -> list[list[arb]]:
    faint = z > 0 and wall.denominator == 1 and log_decay(wall, kappa, z, terms) < -nats - 2 * length
    models = partial(wkb_models, reflected=not faint)
    return jets(lambda window, finer: models(wall, z, window, terms, finer), kappa, length, nats)


@lru_cache(maxsize=512)
def _true_jets(wall: Wall, z: Fraction, kappa: Fraction, length: int, nats: int) -> list[list[arb]]:
    return jets(lambda window, finer: true_models(wall, z, window, finer), kappa, length, nats)
