"""Bounds of Fröman's terms over regions of t and κ (Lemma “WKB majorant”, docs/proofs/wkb.md)."""

from __future__ import annotations

from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude
from hiprec.balls.exact import ball, rational
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.paper.wkb.terms import froman_terms
from hiprec.potentials.walls import Wall


class Majorant(NamedTuple):
    """Says that |√Q| ≥ root, |q − √Q| ≤ excess, |q'| ≤ slope, |q''| ≤ curvature, |Δq²/Q| ≤ residual."""

    root: arb
    excess: arb
    slope: arb
    curvature: arb
    residual: arb

    @property
    def least(self) -> arb:
        """A lower bound of |q|, and of q itself for real t and κ."""
        return self.root - self.excess

    @property
    def p(self) -> arb:
        """A bound of |p|, where p = q'/2q."""
        return self.slope / (2 * self.least) if self.least > 0 else INFINITE

    @property
    def bend(self) -> arb:
        """A bound of |T|, where T = 4p² − q''/2q."""
        return 4 * self.p * self.p + self.curvature / (2 * self.least) if self.least > 0 else INFINITE

    @property
    def delta(self) -> arb:
        """A bound of the residual |Δ|."""
        return self.residual * (self.root / self.least) ** 2 if self.least > 0 else INFINITE


def majorant(wall: Wall, terms: int, root: arb, near: arb, far: arb) -> Majorant:
    """Bound q wherever |√Q| ≥ root = √m and near ≤ |t| ≤ far. No bound grows when `root` does.

    The terms q*_n of Q*(x) = m − Σ b_k x^k give A(ε), B(ε) and C(ε), whose values at ε = 1 bound q − √Q, q'
    and q''. With Y = 1 + A/√m, the residual is the part from ε^N on of Y²(Y + 1)√m A + ε(3B²/4m + YC/2√m).
    """
    with working_precision(ROUGH_BITS):
        root = root.lower()
        if not (root > 0 and terms > 0):
            return Majorant(arb(0), INFINITE, INFINITE, INFINITE, INFINITE)
        worst = arb_poly([root * root, *(-b for b in derivative_bounds(wall, near, far, 2 * terms))])
        q = froman_terms(worst, terms, 3)
        A = arb_poly([0, *(magnitude(term[0]) for term in q[1:])])
        B = arb_poly([magnitude(term[1]) for term in q])
        C = arb_poly([2 * magnitude(term[2]) for term in q])
        Y = 1 + A * (1 / root)
        derived = B * B * (3 / (4 * root * root)) + Y * C * (1 / (2 * root))
        residual = (Y * Y * (Y + 1) * A * root + derived.left_shift(1)).right_shift(terms)
        return Majorant(root, *(magnitude(bound(1)) for bound in (A, B, C, residual)))


def derivative_bounds(wall: Wall, near: arb, far: arb, orders: int) -> list[arb]:
    """Return b_k ≥ |V^(k)(t)|/k! for k = 1 … orders and near ≤ |t| ≤ far, with t off the negative axis."""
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
        """Bound q on the disc |t − centre| ≤ radius."""
        with working_precision(ROUGH_BITS):
            Q, change = kappa * kappa + wall.potential(centre), change_on_disc(wall, centre, radius)
            cut = wall.denominator > 1 and not centre > radius
            root = arb(0) if cut or not change < Q else (Q - change).sqrt()
            return cls((Q + change).sqrt(), majorant(wall, terms, root, centre - radius, centre + radius))


def change_on_disc(wall: Wall, centre: arb, radius: arb) -> arb:
    """Return R b₁, which bounds |Q(t) − Q(c)| for |t − c| ≤ R."""
    return radius * derivative_bounds(wall, centre - radius, centre + radius, 1)[0]
