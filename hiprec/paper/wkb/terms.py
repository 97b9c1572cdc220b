"""Fröman's terms q_n, and bounds of them over regions of t and κ. The lemmas are in docs/proofs/wkb.md.

With Q = κ² + V and N terms, q = q₀ + q₂ + … + q_(2N−2), where q₀ = √Q.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import NamedTuple, TypeVar

from flint import arb, arb_poly, arb_series, ctx, fmpq_mpoly, fmpq_series

from hiprec.balls.bounds import INFINITE, magnitude
from hiprec.balls.exact import ball, power, rational
from hiprec.balls.model import jet, polynomial
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.walls import Wall

Ring = TypeVar("Ring", arb_series, fmpq_series, fmpq_mpoly)


def reduced_terms(one: Ring, log_slope: Ring, derive: Callable[[Ring], Ring]) -> Iterator[Ring]:
    """Yield r_n = Q^((n−1)/2) q_n for n = 0, 2, 4, …, from log_slope = Q'/Q (Lemma F).

    The factor clears the square roots, so the one recursion serves balls, fractions and formulas.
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
    """Return `length` Taylor coefficients of each of q₀, q₂, …, from the first length + 2·terms − 2 of Q."""
    if not Q[0] > 0:
        return [arb_poly([arb.nan()] * length)] * terms
    with working_precision(ctx.prec):
        size = length + 2 * terms - 2
        series = jet(Q.coeffs(), size)
        inverse, factor = series.inv(), jet(Q.coeffs(), length).sqrt()
        found = []
        reduced = reduced_terms(jet([arb(1)], size), series.derivative() * inverse, _derive)
        for r in islice(reduced, terms):
            found.append(polynomial(r * factor, length))
            factor *= inverse
        return found


def _derive(r: arb_series) -> arb_series:
    ctx.cap = r.prec - 1  # The products of this order need no more terms than its derivative has.
    return r.derivative()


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


class Majorant(NamedTuple):
    """Says that |√Q| ≥ root, |q − √Q| ≤ excess, |q'| ≤ slope, |q''| ≤ curvature, |Δq²/Q| ≤ residual."""

    root: arb
    excess: arb
    slope: arb
    curvature: arb
    residual: arb

    @property
    def least(self) -> arb:
        """A lower bound of q, for real t and κ."""
        return self.root - self.excess

    @property
    def p(self) -> arb:
        """A bound of |p|, where p = q'/2q."""
        return self.slope / (2 * self.least) if self.least > 0 else INFINITE

    @property
    def delta(self) -> arb:
        """A bound of the residual |Δ|."""
        return self.residual * (self.root / self.least) ** 2 if self.least > 0 else INFINITE


def majorant(wall: Wall, terms: int, root: arb, near: arb, far: arb) -> Majorant:
    """Lemma A: bound q wherever |√Q| ≥ root and near ≤ |t| ≤ far. No bound grows when `root` does."""
    with working_precision(ROUGH_BITS):
        root = root.lower()
        if not root > 0:
            return Majorant(arb(0), INFINITE, INFINITE, INFINITE, INFINITE)
        worst = arb_poly([root * root, *(-b for b in derivative_bounds(wall, near, far, 2 * terms))])
        q = froman_terms(worst, terms, 3)
        # Polynomials in a variable that counts the order, so that the orders which cancel can be left out.
        excess = arb_poly([0, *(magnitude(term[0]) for term in q[1:])])
        slope = arb_poly([magnitude(term[1]) for term in q])
        curvature = arb_poly([2 * magnitude(term[2]) for term in q])
        Y = 1 + excess * (1 / root)
        derived = slope * slope * (3 / (4 * root * root)) + Y * curvature * (1 / (2 * root))
        residual = (Y * Y * (Y + 1) * excess * root + derived.left_shift(1)).right_shift(terms)
        return Majorant(root, *(magnitude(bound(1)) for bound in (excess, slope, curvature, residual)))


def derivative_bounds(wall: Wall, near: arb, far: arb, orders: int) -> list[arb]:
    """Bound |V^(k)(t)|/k! for k = 1 … orders and near ≤ |t| ≤ far, with t off the negative axis."""
    bounds = [arb(0)] * orders
    far = far.upper()
    for c, alpha in wall.terms:
        factor, exponent = ball(c), rational(alpha)
        for k in range(min(orders, alpha.numerator) if alpha.denominator == 1 else orders):
            factor *= abs(exponent - k) / (k + 1)
            lowered = exponent - k - 1
            if lowered >= 0:
                bounds[k] += factor * far**lowered
            else:
                bounds[k] += factor * near**lowered if near > 0 else INFINITE
    return bounds


def root_at(wall: Wall, kappa: arb, t: arb) -> arb:
    """Return a lower bound of √Q at all points from the ball t onwards."""
    return (kappa * kappa + wall.potential(t.lower())).sqrt().lower()


class Disc(NamedTuple):
    """A disc of complex t, on which |√Q| ≤ largest_root, and q is analytic if `bounds` are finite."""

    largest_root: arb
    bounds: Majorant

    @classmethod
    def about(cls, wall: Wall, kappa: arb, terms: int, centre: arb, radius: arb) -> Disc:
        """Lemma A on the disc |t − centre| ≤ radius."""
        with working_precision(ROUGH_BITS):
            Q, change = kappa * kappa + wall.potential(centre), _change(wall, centre, radius)
            cut = wall.denominator > 1 and not centre > radius
            root = arb(0) if cut or not change < Q else (Q - change).sqrt()
            return cls((Q + change).sqrt(), majorant(wall, terms, root, centre - radius, centre + radius))


def free_radius(wall: Wall, kappa: arb, t: arb) -> arb:
    """Return a distance from t within which Q changes by no more than about half. A heuristic."""
    with working_precision(ROUGH_BITS):
        t = t.mid()
        Q = (kappa * kappa + wall.potential(t)).mid()
        if wall.denominator > 1:
            sizes = zip(wall.parts(t), wall.terms, strict=True)
            radius = min(t / 2, *((t / ball(a) * (1 + Q / part).log()).mid() for part, (_, a) in sizes))
        else:
            radius = min((power(power(t, a) + Q / ball(c), 1 / a) - t).mid() for c, a in wall.terms)
        while _change(wall, t, radius) > 0.6 * Q:
            radius = (0.8 * radius).mid()
        return radius.mid()


def _change(wall: Wall, centre: arb, radius: arb) -> arb:
    return radius * derivative_bounds(wall, centre - radius, centre + radius, 1)[0]
