"""The perturbation series in κ² at one point, to a given accuracy, by the route that suits the point."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import BITS_PER_DIGIT, LN2, bits_of, refine, round_up, working_precision
from hiprec.core.deep_terms import deep_terms
from hiprec.series.cut import Growth
from hiprec.series.kappa_terms import Terms, all_balls, foot_terms, near_terms
from hiprec.series.perturbation import Perturbation
from hiprec.series.remainder import EXTRA_TERMS
from hiprec.walls import Wall
from hiprec.walls.action import position

# From this action, in units of the accuracy in nats, the solutions are smooth enough for the deep route.
_DEEP = 3


def expansion(wall: Wall, z: Fraction, order: int) -> Perturbation:
    """Return the paper's series of this order, with coefficients about as narrow as the working precision."""
    digits = round_up(ctx.prec / BITS_PER_DIGIT, 20)
    return Perturbation.of(wall, z, order, certified_terms(wall, z, order + 1 + EXTRA_TERMS, digits))


@lru_cache(maxsize=64)
def certified_terms(wall: Wall, z: Fraction, length: int, digits: int) -> Terms:
    """Return `length` coefficients of each series, each with `digits` digits."""
    guard = 16 + length.bit_length() ** 2
    return refine(lambda bits: _terms(wall, z, length, bits * LN2), all_balls, digits, guard=guard)


def _terms(wall: Wall, z: Fraction, length: int, nats: float) -> Terms:
    action = Growth.of_solution(wall, arb(0), ball(max(z, Fraction(0)))).wall
    if action > _DEEP * nats:
        m = _foot(wall, length, round_up(nats, 16))
        with working_precision(bits_of(nats + rough_log(action) + 10)):
            return deep_terms(wall, z, m, length, nats)
    lost = round_up(float(action), 16)
    m = _foot(wall, length, round_up(nats, 16) + 2 * lost)
    with working_precision(bits_of(nats + 2 * lost)):
        return near_terms(wall, z, m, length, -nats - lost)


@lru_cache(maxsize=32)
def _foot(wall: Wall, length: int, nats: int) -> arb_poly:
    """Enclose the coefficients of m, which all z share."""
    with working_precision(bits_of(nats)):
        return foot_terms(wall, position(wall, arb(0), Fraction(0), nats / 2 + 6), length, -nats)
