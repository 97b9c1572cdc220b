"""Fröman's terms q_n. The lemmas are in docs/proofs/wkb.md.

With Q = κ² + V and N terms, q = q₀ + q₂ + … + q_(2N−2), where q₀ = √Q.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from operator import mul
from typing import TypeVar

from flint import arb, arb_poly, ctx, fmpq_mpoly, fmpq_series

from hiprec.balls.exact import ball, power
from hiprec.balls.model import jet, polynomial
from hiprec.balls.precision import working_precision
from hiprec.potentials.walls import Wall

Ring = TypeVar("Ring", fmpq_series, fmpq_mpoly)


def reduced_terms(one: Ring, log_slope: Ring, derive: Callable[[Ring], Ring]) -> Iterator[Ring]:
    """Yield r_n = Q^((n−1)/2) q_n for n = 0, 2, 4, …, from log_slope = Q'/Q (Lemma “WKB recursion”).

    The factor clears the square roots, so the one recursion serves fractions and formulas.
    """
    r = [one]
    yield one
    for n in count(1):
        total = derive(r[-1]) + log_slope * r[-1] * (2 - n) / 2
        for i in range(1, n // 2 + 1):
            total += r[i] * r[n - i] * (1 if 2 * i == n else 2)
        r.append(-total / 2)
        if n % 2 == 0:
            yield r[-1]


def froman_terms(Q: arb_poly, terms: int, length: int) -> list[arb_poly]:
    """Return `length` Taylor coefficients of each of q₀, q₂, …, from the first length + 2·terms − 2 of Q.

    Lemma “linear recursion” gives the y_k of 1/q = Σ ε^k y_k, with two long products for each. With
    h_k = √Q y_k, it says 4h_k' = y₀ y'''_(k−1). Then q_2k = −Σ_(0<i≤k) h_i q_(2k−2i).
    """
    if not Q[0] > 0:
        return [arb_poly([arb.nan()] * length)] * terms
    with working_precision(ctx.prec):
        size = length + 2 * terms - 2
        coefficients = Q.coeffs()
        q, h = [polynomial(jet(coefficients, length).sqrt(), length)], []
        y = first = jet(coefficients, size).rsqrt()
        quarter = first / 4
        # At the centre: y_k, y_k' and y_k''/2 from k = 0, and h_k from k = 1.
        values, slopes, bends, centres = [], [], [], list[arb]()
        for k in range(1, terms):
            values.append(y[0])
            slopes.append(y[1])
            bends.append(y[2])
            # 4 Σ_(i+j=k) h_i h_j = Σ_(i+j=k−1) (2 y_i y_j'' − y_i' y_j'), where h₀ = 1.
            centres.append((_fold(values, bends) - _fold(slopes, slopes) / 4 - _fold(centres, centres)) / 2)
            third = y.derivative().derivative().derivative()
            ctx.cap = size - 2 * k  # Each order uses up two coefficients.
            scaled = (third * quarter).integral() + centres[-1]
            y = scaled * first
            h.append(polynomial(scaled, length))
            q.append(-sum(map(mul, h, reversed(q)), arb_poly([])).truncate(length))
        return q


def _fold(a: list[arb], b: list[arb]) -> arb:
    return sum(map(mul, a, reversed(b)), arb(0))


def local_terms(
    wall: Wall, kappa: arb, t: arb, terms: int, length: int = 1, step: arb | int = 1
) -> list[arb_poly]:
    """Return the Taylor coefficients in x of each q_n(t + step·x), for t > 0 or as the limit t → 0+.

    In that limit, a term that needs a derivative which V lacks is NaN.
    """
    size = length + 2 * terms - 2
    V = foot_taylor(wall, size, arb(step)) if t.is_zero() else wall.taylor(t, size, step)
    return [q * (1 / arb(step)) for q in froman_terms((V + kappa * kappa) * step * step, terms, length)]


def foot_taylor(wall: Wall, length: int, step: arb) -> arb_poly:
    """Return the Taylor coefficients of V(step·x) at x = 0+, with NaN for the first that does not exist."""
    coefficients = [arb(0)] * length
    for c, alpha in wall.terms:
        if alpha <= length - 1:
            whole = alpha.denominator == 1
            coefficients[-(-alpha.numerator // alpha.denominator)] += (
                ball(c) * power(step, alpha) if whole else arb.nan()
            )
    return arb_poly(coefficients)
