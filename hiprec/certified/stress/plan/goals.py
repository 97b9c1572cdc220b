"""The errors that the integrals may have, and what they ask of a panel."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.asymptotics.finite_part import Integrals
from hiprec.potentials.walls import Wall

# By trial: on the sextic table, only a row next to a zero needs a second try with this guard.
GUARD_BITS = 14
# A z with 150 digits in common with a zero is still within the cap on the precision.
SPARE_BITS = 512
# An error is aimed lower than its goal by this much, since several are added and their sizes are rough.
MARGIN = 4
# For rounding in a sum of some thousands of terms, and in one whose terms also cancel a little.
ROUNDING_NATS, CANCELLING_NATS = 8, 20
# A coarser panel than this saves nothing.
LEAST_NATS = 10
# Keeps the logarithm of an exact power of two from being rounded up.
LOG_ROUNDING = 1e-9
# The bound of g on an ellipse is larger than on its panel by about e to this power.
_ELLIPSE_NATS = 5


class Goals(NamedTuple):
    """The logarithms of the errors that the three integrals may have."""

    phi2: float
    phi2_zz: float
    pressure: float


def goals_at(wall: Wall, z: Fraction, bits: int) -> Goals:
    """Return 2^−bits of the usual sizes at z > 0."""
    with working_precision(ROUGH_BITS):
        x = ball(z)
        log_V, log_z, log_length = rough_log(wall.potential(x)), rough_log(x), math.log(wall.length)
    phi2 = max(log_V, -2 * log_length) - bits * LN2
    # At depth, the part that the foot reflects is gone, and V'' is all there is to ⟨φ²⟩''.
    curvature = log_V - 2 * log_z + min(0, math.log(wall.steepest))
    phi2_zz = (curvature if log_z > log_length else max(curvature, -4 * log_length)) - bits * LN2
    return Goals(phi2, phi2_zz, log_V + phi2)


def shortfall(goals: Goals, errors: Integrals) -> float:
    """Return by how many nats the worst of these errors is too large."""
    return max(rough_log(error) - goal for error, goal in zip(errors, goals, strict=True))


def relative_nats(log_size: float, goals: Goals, bits: int) -> float:
    """Return the relative accuracy that the goals ask of a term of this size in ∫κ²g'' or ∫κ²Z."""
    return max(log_size - min(goals.phi2_zz, goals.pressure), bits * LN2) + MARGIN


def nodes_for(panel: Panel, nats: float) -> int:
    """Return the number of nodes that should leave e^−nats of g's size on the panel."""
    return panel.count_for(nats + _ELLIPSE_NATS)


def panel_nats(panel: Panel, length: Fraction, bits: int, allowance: float = 0) -> float:
    """Return the relative accuracy that the panel needs in g, for 2^−bits in units of `length`."""
    size = math.log(panel.upper * length)
    return max(LEAST_NATS, bits * LN2 + max(2 * size, 4 * size - allowance))
