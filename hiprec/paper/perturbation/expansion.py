"""The perturbation series in κ² at one point, to a given accuracy, by the route that suits the point."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from flint import arb_poly, ctx

from hiprec.balls.exact import exact_text
from hiprec.balls.precision import (
    BITS_PER_DIGIT,
    ROUGH_BITS,
    bits_for,
    bits_of,
    refine,
    round_up,
    working_precision,
)
from hiprec.certified.green.api import require_basis_in_reach
from hiprec.errors import refuse
from hiprec.limits import asked
from hiprec.paper.perturbation import plan
from hiprec.paper.perturbation.deep_terms import deep_terms
from hiprec.paper.perturbation.formula import Perturbation
from hiprec.paper.perturbation.kappa_terms import Split, Terms, all_balls, foot_terms, near_terms
from hiprec.paper.perturbation.remainder import EXTRA_TERMS
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.plan import MAX_WORK


def expansion(wall: Wall, z: Fraction, order: int, spare_bits: int = 0) -> Perturbation:
    """Return the paper's series of this order, with coefficients about as narrow as the working precision.

    They may have `spare_bits` fewer, if that leaves the slopes at κ = 0 as narrow.
    """
    length = order + 1 + EXTRA_TERMS
    digits, fewer = (round_up((ctx.prec - bits) / BITS_PER_DIGIT, 20) for bits in (0, spare_bits))
    if 0 < fewer < digits and plan.forgets_in_one_step(wall, z, bits_for(digits)):
        bits, early = (bits_for(number) + plan.guard(length) for number in (digits, fewer))
        return Perturbation.of(wall, z, order, _split_terms(wall, z, length, bits, early))
    return Perturbation.of(wall, z, order, Split(certified_terms(wall, z, length, digits)))


@lru_cache(maxsize=64)
def certified_terms(wall: Wall, z: Fraction, length: int, digits: int) -> Terms:
    """Return `length` coefficients of each series, each with `digits` digits."""

    def terms(bits: int) -> Terms:
        return _split_terms(wall, z, length, bits, bits).whole

    return refine(terms, all_balls, digits, guard=plan.guard(length))


@lru_cache(maxsize=64)
def require_terms_in_reach(wall: Wall, z: Fraction, order: int, digits: int) -> None:
    """Refuse a series that would take more than a few minutes."""
    require_basis_in_reach(wall, Fraction(0), z, digits)
    with working_precision(ROUGH_BITS):
        route = plan.route(wall, z, order + 1, bits_for(asked(digits)) + plan.guard(order + 1))
        work = plan.work(wall, z, order + 1, route)
    if work > MAX_WORK:
        where = f"at z = {exact_text(z)} with {digits} digits, for V = {wall}"
        reason = f"{where}, the work is {work / MAX_WORK:.2g} times the limit; lower the order or the digits"
        raise refuse("order", order, reason)


@lru_cache(maxsize=16)
def _split_terms(wall: Wall, z: Fraction, length: int, bits: int, early_bits: int) -> Split:
    """Aim at `bits`, or on the deep route at `early_bits` in all but the rates of the slopes."""
    route = plan.route(wall, z, length, bits)
    with working_precision(route.bits):
        if route.deep:
            early = plan.deep_route(wall, z, length, early_bits)
            return deep_terms(wall, z, _foot(wall, length, early.nats), length, route.nats, early)
        nats = route.nats + route.cancelled
        return Split(near_terms(wall, z, _foot(wall, length, nats), length, -nats))


@lru_cache(maxsize=32)
def _foot(wall: Wall, length: int, nats: int) -> arb_poly:
    """Enclose the coefficients of m, which all z share."""
    b, finer = plan.foot_point(wall, length, nats)
    with working_precision(bits_of(finer)):
        return foot_terms(wall, b, length, -finer)
