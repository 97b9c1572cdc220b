"""Fröman's terms at one point, to a number of digits, with those that vanish or diverge told apart."""

from __future__ import annotations

from fractions import Fraction
from itertools import islice

from flint import arb, ctx, fmpq, fmpq_poly, fmpq_series

from hiprec.balls.exact import ball, rational
from hiprec.balls.precision import refine, working_precision
from hiprec.errors import AccuracyError
from hiprec.paper.wkb import plan
from hiprec.paper.wkb.terms import local_terms, reduced_terms
from hiprec.potentials.walls import Wall


def term_values(wall: Wall, kappa: Fraction, z: Fraction, terms: int, digits: int) -> list[arb | None]:
    """Return q₀, q₂, …, with None for one that diverges."""
    if z < 0 or not (z or kappa):
        return refine(lambda _: [ball(kappa), *[arb(0) if kappa else None] * (terms - 1)], iter, digits)
    # At the foot, q_n holds the n-th derivative of V.
    rough = min((a for _, a in wall.terms if a.denominator > 1 and not z), default=2 * terms)
    finite = min(terms, rough // 2 + 1)

    def compute(zeros: set[int]) -> list[arb | None]:
        found = local_terms(wall, ball(kappa), ball(z), finite)
        return [arb(0) if i in zeros else q[0] for i, q in enumerate(found)] + [None] * (terms - finite)

    try:
        return refine(lambda _: compute(set()), iter, digits, guard=plan.term_guard(terms), spare=1024)
    except AccuracyError:
        zeros = _exact_zeros(wall, kappa, z, terms) if wall.denominator == 1 else set()
        return refine(lambda _: compute(zeros), iter, digits, guard=plan.term_guard(terms), spare=16_000)


def _exact_zeros(wall: Wall, kappa: Fraction, z: Fraction, terms: int) -> set[int]:
    """Find the terms of a polynomial wall that vanish at this very point, which no ball can show."""
    t = fmpq_poly([rational(z), 1])
    Q = sum((rational(c) * t ** int(alpha) for c, alpha in wall.terms), fmpq_poly([rational(kappa**2)]))
    with working_precision(ctx.prec):
        ctx.cap = 2 * terms
        one, series = fmpq_series([fmpq(1)], prec=ctx.cap), fmpq_series(Q.coeffs(), prec=ctx.cap)
        reduced = islice(reduced_terms(one, series.derivative() / series, fmpq_series.derivative), terms)
        return {i for i, r in enumerate(reduced) if r.prec > 0 and r[0] == 0}
