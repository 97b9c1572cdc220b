"""Orders and windows of the expansion in 1/√Q, which serves all κ deep in the wall."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, working_precision
from hiprec.certified.stress.plan.goals import (
    CANCELLING_NATS,
    LEAST_NATS,
    MARGIN,
    Goals,
    relative_nats,
)
from hiprec.potentials.walls import Wall
from hiprec.solutions.plan import distance

# By trial, in units of the nats asked: with less action, the expansion in 1/√Q turns too early.
_LEAST_DEEP_ACTION = 3.2
# Term n is about (n/action)^(2n/3). A fit to the sextic wall gives it this many nats more for each n.
_DEEP_TERM_NATS = 0.4
# The order enters its own equation by a logarithm, so this many iterations settle it.
_ORDER_ITERATIONS = 4
# With e to this power times the nats in action, W is small over the window, and one piece serves.
_CALM_DEPTH, _DEEP_PIECES = 4, 6
# Each try has this factor more terms, and twice the pieces.
_DEEP_TRIES, _MORE_TERMS = 3, 1.15
# Towards the foot √V falls. At the least action above, the window must be longer by this factor.
_DEEP_WINDOW = 1.15


class Deep(NamedTuple):
    """One try of the expansion in 1/√Q."""

    order: int
    nats: float
    pieces: int
    bits: int


def deep_tries(wall: Wall, z: Fraction, goals: Goals, bits: int) -> list[Deep]:
    """Return the expansions to try for all κ at once: none, unless z is deep enough."""
    with working_precision(ROUGH_BITS):
        x = ball(z)
        V = wall.potential(x)
        nats = relative_nats(2 * rough_log(V), goals, bits)
        log_action = rough_log(2 * x * V.sqrt() / ball(wall.steepest + 2))
    depth = log_action - math.log(nats)
    if depth < math.log(_LEAST_DEEP_ACTION):
        return []
    order = nats
    for _ in range(_ORDER_ITERATIONS):
        order = nats / (2 / 3 * (log_action - math.log(order)) + _DEEP_TERM_NATS)
    pieces, precision = 1 if depth > _CALM_DEPTH else _DEEP_PIECES, bits_of(bits * LN2 + LEAST_NATS)
    return [
        Deep(math.ceil(order * _MORE_TERMS**n) + 2, nats, pieces << n, precision) for n in range(_DEEP_TRIES)
    ]


def deep_window(wall: Wall, z: Fraction, nats: float) -> tuple[arb, int]:
    """Return half the length of a window whose ends weigh e^−nats, and a precision that resolves it."""
    with working_precision(ROUGH_BITS):
        x = ball(z)
        bits = bits_of(rough_log(x * wall.potential(x).sqrt()) + CANCELLING_NATS)
    with working_precision(bits):
        return (_DEEP_WINDOW * distance(wall, arb(0), x, -nats / 2 - MARGIN).abs_upper()).mid(), bits
