"""The perturbation series in κ² at one point, to a given accuracy, by the route that suits the point."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball, exact_text
from hiprec.balls.precision import (
    BITS_PER_DIGIT,
    LN2,
    bits_for,
    bits_of,
    refine,
    round_up,
    working_precision,
)
from hiprec.certified.green.api import require_basis_in_reach
from hiprec.errors import refuse
from hiprec.limits import asked
from hiprec.paper.perturbation.deep_terms import deep_terms, deep_work
from hiprec.paper.perturbation.formula import Perturbation
from hiprec.paper.perturbation.kappa_terms import (
    Terms,
    all_balls,
    foot_terms,
    near_terms,
    terms_work,
)
from hiprec.paper.perturbation.remainder import EXTRA_TERMS
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.plan import MAX_WORK
from hiprec.solutions.at_foot.truncation import Growth
from hiprec.solutions.plan import position

# From this action, in units of the accuracy in nats, the solutions are smooth enough for the deep route.
_DEEP = 2
_NEVER_NEAR = 20_000


def expansion(wall: Wall, z: Fraction, order: int) -> Perturbation:
    """Return the paper's series of this order, with coefficients about as narrow as the working precision."""
    digits = round_up(ctx.prec / BITS_PER_DIGIT, 20)
    return Perturbation.of(wall, z, order, certified_terms(wall, z, order + 1 + EXTRA_TERMS, digits))


@lru_cache(maxsize=64)
def certified_terms(wall: Wall, z: Fraction, length: int, digits: int) -> Terms:
    """Return `length` coefficients of each series, each with `digits` digits."""
    return refine(
        lambda bits: _Route.to(wall, z, length, bits).terms(), all_balls, digits, guard=_guard(length)
    )


@lru_cache(maxsize=64)
def require_terms_in_reach(wall: Wall, z: Fraction, order: int, digits: int) -> None:
    """Refuse a series that would take more than a few minutes."""
    require_basis_in_reach(wall, Fraction(0), z, digits)
    work = _Route.to(wall, z, order + 1, bits_for(asked(digits)) + _guard(order + 1)).work()
    if work > MAX_WORK:
        where = f"at z = {exact_text(z)} with {digits} digits, for V = {wall}"
        reason = f"{where}, the work is {work / MAX_WORK:.2g} times the limit; lower the order or the digits"
        raise refuse("order", order, reason)


def _guard(length: int) -> int:
    return 2 * length.bit_length()


class _Route(NamedTuple):
    """The way to `length` coefficients at z. Near the foot, F = C + mG cancels twice `action` nats."""

    wall: Wall
    z: Fraction
    length: int
    nats: int
    bits: int
    action: int | None

    @classmethod
    def to(cls, wall: Wall, z: Fraction, length: int, bits: int) -> _Route:
        nats = round_up(bits * LN2, 16)
        action = Growth.of_solution(wall, arb(0), ball(max(z, Fraction(0)))).wall
        # In a gentle wall G is like e^(τκ²), whose inverse loses a factor of 3 with each coefficient.
        finer = nats + (length if wall.steepest < 3 else length // 8) + 4
        deep = cls(wall, z, length, finer, bits_of(finer + max(0, rough_log(action)) + 10), None)
        if action > _DEEP * finer + _NEVER_NEAR:
            return deep
        lost = round_up(float(action), 16)
        near = cls(wall, z, length, nats, bits_of(nats + 2 * lost), lost)
        return min(near, deep, key=cls.work) if action > _DEEP * finer else near

    def terms(self) -> Terms:
        wall, z, length, nats, bits, action = self
        m = _foot(wall, length, nats + 2 * (action or 0))
        with working_precision(bits):
            if action is None:
                return deep_terms(wall, z, m, length, nats)
            return near_terms(wall, z, m, length, -nats - 2 * action)

    def work(self) -> float:
        wall, z, length, nats, bits, action = self
        b, foot_nats = _foot_plan(wall, length, nats + 2 * (action or 0))
        work = 3 * terms_work(wall, b, length, -foot_nats, bits_of(foot_nats))
        with working_precision(bits):
            return work + (deep_work(wall, z, length, nats) if action is None else 0)


@lru_cache(maxsize=32)
def _foot(wall: Wall, length: int, nats: int) -> arb_poly:
    """Enclose the coefficients of m, which all z share."""
    b, finer = _foot_plan(wall, length, nats)
    with working_precision(bits_of(finer)):
        return foot_terms(wall, b, length, -finer)


def _foot_plan(wall: Wall, length: int, nats: int) -> tuple[Fraction, float]:
    """Choose b, and the accuracy there. High orders feel κ² near −E₁, at which a flat wall hardly damps."""
    flatness = 1 / (1 + 8 * float(wall.steepest))
    action = nats / 2 + 6 + flatness * math.sqrt(length * nats)
    return position(wall, arb(0), Fraction(0), action), nats + min(2 * action * flatness**0.5, 2 * length)
