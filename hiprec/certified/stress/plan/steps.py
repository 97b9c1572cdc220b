"""The choice between the series about the foot and the steps of a profile, for a sum of powers."""

from __future__ import annotations

import math
from fractions import Fraction

from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.plan import width

# From timing sums both ways, at 30 to 200 digits. Steps win once the series has this many powers of z for
# each square of its figures, which are this many more than are aimed at. A fractional power needs many steps.
_WHOLE_WIDTH, _FRACTIONAL_WIDTH, _SERIES_FIGURES = 0.03, 0.15, 16
# Steps lose the digits by which z or V is small. Below these sizes, the series must be so many times wider.
_NEAR_FOOT, _NEAR_FOOT_POTENTIAL, _NEAR_FOOT_FACTOR = Fraction(1, 256), 1e-13, 30


def goes_by_steps(wall: Wall, z: Fraction, nats: float) -> bool:
    """Whether the engine for any potential is cheaper at z ≥ 0 than the series about the foot."""
    if len(wall.terms) == 1:
        return False
    figures = math.ceil(nats / math.log(10)) + _SERIES_FIGURES
    limit = (_WHOLE_WIDTH if wall.denominator == 1 else _FRACTIONAL_WIDTH) * figures**2
    with working_precision(ROUGH_BITS):
        length = wall.length
        near = z < length * _NEAR_FOOT or wall.potential(ball(z)) * ball(length**2) < _NEAR_FOOT_POTENTIAL
    return len(wall.terms) * width(wall, figures) > limit * (_NEAR_FOOT_FACTOR if near else 1)
