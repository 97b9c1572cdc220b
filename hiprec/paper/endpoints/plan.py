"""How finely g is modelled in κ: accuracy, nodes, precision, and where to stop refining.

These decide cost and sharpness, never truth. The endpoints and splines are chosen in `choosing`. A constant
whose comment derives nothing is a round value, whose effect `python -m benchmarks.approx` shows.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, round_up, working_precision
from hiprec.paper.wkb.action import action, rough_action
from hiprec.paper.wkb.majorant import root_at
from hiprec.potentials.walls import Wall

# Models are made at a few levels of accuracy, so that the search and the proof share them. The first is
# about that of float64.
FIRST_NATS, NATS_STEP, MAX_NATS = 36, 12, 120
# The models are this many nats finer than the error that they are to bound.
_RESOLUTION = 8
# With this ratio of its ends, a window's disc has three times its radius.
WINDOW_RATIO = Fraction(3, 2)
# A bound past this comes from a series far beyond its use, and more nodes would not save the model.
_MAX_MARGIN = 200
# The coefficients of T_n add up to about (1 + √2)^n, so the step to powers of x costs these bits for each.
_BITS_PER_NODE = 1.3
# The certified g may cancel several times the working precision, so its κ needs this many times as much.
NODE_PRECISION = 4
# Deep in the wall each precision of the perturbation series is costly, so only multiples of this are used.
SERIES_BITS = 256
# About what the series needs beyond the digits of a spline.
SERIES_GUARD_DIGITS = 50
# So many windows span the 40 decades that the knots may have.
MAX_WINDOWS = 250
# How often an interval is halved to get away from a pole: of the WKB formula, and of the perturbative one.
MAX_HALVINGS, MAX_POLE_HALVINGS = 5, 12

# So many octaves reach from the least scale of κ that the limits allow to well past 1/z at the least z.
MAX_OCTAVES = 250
# The WKB terms of the series in 1/κ. More would end the octaves hardly any sooner.
FAR_TERMS = 6
# A model aims so many nats below the error that it may have: at the first try, and if that fails.
FINER_NATS = (3, 24, 96)
# An octave that is far below the error still gets a few digits.
_LEAST_NATS = 12


def log_root(wall: Wall, kappa: Fraction, z: Fraction) -> float:
    """Return about ln √Q, which sets the sizes of g and of the terms of g''."""
    with working_precision(ROUGH_BITS):
        return rough_log(root_at(wall, ball(kappa), ball(z)))


def resolving_nats(log_unit: float, error: arb) -> int:
    """Return the level of accuracy at which models show an error of this size."""
    return round_up(min(max(log_unit - rough_log(error) + _RESOLUTION, FIRST_NATS), MAX_NATS), NATS_STEP)


def local_nats(wall: Wall, kappa: Fraction, z: Fraction, nats: int) -> int:
    """Turn an accuracy in the units at the wall's own scale of κ into one in those at this κ."""
    return nats + round_up(abs(log_root(wall, kappa, z) - log_root(wall, 1 / wall.length, z)), 4)


def octave_nats(wall: Wall, kappa: Fraction, z: Fraction, derivative: int, log_error: float) -> int:
    """Turn an absolute error of g or g'' into an accuracy in the local units of the models."""
    return round_up(max((derivative - 1) * log_root(wall, kappa, z) - log_error, _LEAST_NATS), 4)


def far_nats(bound: arb, error: arb) -> float:
    """Return the accuracy of the series in 1/κ. That of a float at least gives g its limit 1/2κ."""
    return max(rough_log(bound / error), FIRST_NATS) + FINER_NATS[0]


def node_count(nats: float, margin: float, radius: float) -> int:
    """Return the nodes for an error e^−nats, if the bound is e^margin on a disc of this many half-widths."""
    needed = max(nats + min(max(margin, 0), _MAX_MARGIN), 0)
    return round_up(max(2, math.ceil((needed + 1) / math.acosh(radius)) + 1), 2)


def model_bits(nats: float, count: int) -> int:
    """Return a precision for models of `count` coefficients."""
    return round_up(max(nats, 0) / LN2 + _BITS_PER_NODE * count + 32, 64)


@lru_cache(maxsize=256)
def log_decay(wall: Wall, kappa: Fraction, z: Fraction, terms: int) -> float:
    """Return about −2S, or more, for a polynomial wall."""
    with working_precision(ROUGH_BITS + 8 * terms):
        k, x = ball(kappa), ball(z)
        rough = rough_action(wall, k, x, terms)
        if rough.excess < 1 + rough.leading / 4:
            return rough_log(rough.decay)
        return -2 * float(action(wall, k, z, terms, 0).lower())
