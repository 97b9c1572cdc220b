"""The paper's perturbative formula for g, and its remainder (docs/proofs/perturbation.md)."""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from flint import arb, arb_poly, arb_series, ctx

from hiprec.balls.bounds import INFINITE, rough_log
from hiprec.balls.exact import ball
from hiprec.balls.model import jet, polynomial
from hiprec.balls.precision import working_precision
from hiprec.paper.perturbation import plan
from hiprec.paper.perturbation.kappa_terms import Split, Terms
from hiprec.paper.perturbation.remainder import Remainder, Triple
from hiprec.potentials.walls import Wall

Value = TypeVar("Value", arb, arb_series)


def formula(kappa: Value, V: arb, F: Value, F_z: Value, G: Value, G_z: Value, m: Value) -> list[Value]:
    """Return g = FG + γF², g' and g'', in which F'' and G'' have been replaced by the field equation."""
    gamma = 1 / (kappa - m)
    H, H_z = G + gamma * F, G_z + gamma * F_z
    return [F * H, F_z * H + F * H_z, 2 * ((kappa * kappa + V) * F * H + F_z * H_z)]


@dataclass(frozen=True)
class Perturbation:
    """The series up to κ^(2·order) at one z, and what is known of their remainders."""

    z: Fraction
    V: arb
    F: arb_poly
    F_z: arb_poly
    G: arb_poly
    G_z: arb_poly
    m: arb_poly
    remainder: Remainder

    @classmethod
    def of(cls, wall: Wall, z: Fraction, order: int, split: Split) -> Perturbation:
        """Cut series that have EXTRA_TERMS coefficients past the order."""
        V = wall.potential(ball(z))
        F, F_z, G, G_z, m = (series.truncate(order + 1) for series in split.whole)
        return cls(z, V, F, F_z, G, G_z, m, Remainder(split, order, V, inside=z > 0))

    @property
    def kept(self) -> Terms:
        """The five polynomials in κ²."""
        return Terms(self.F, self.F_z, self.G, self.G_z, self.m)

    def green(self, kappa: arb) -> Triple:
        """Enclose the formula itself for g, g' and g''."""
        g, g_z, g_zz = self.remainder.formula(kappa)
        return g, g_z, arb(0) if kappa.is_zero() and self.z <= 0 else g_zz

    def jets(self, kappa: Fraction, length: int) -> list[list[arb]]:
        """Enclose the first Taylor coefficients in κ of the three formulas. They are NaN at a pole."""
        k = ball(kappa)
        if not abs(k - self.m(k * k)) > 0:
            return [[arb.nan()] * length] * 3
        with working_precision(ctx.prec):
            step = arb_poly([0, 2 * k, 1])
            parts = (jet(_taylor(series, k * k, length)(step).coeffs(), length) for series in self.kept)
            found = [polynomial(f, length) for f in formula(jet([k, arb(1)], length), self.V, *parts)]
        return [[f[n] for n in range(length)] for f in found]

    def errors(self, kappa: arb) -> Triple:
        """Bound the errors of the three formulas, at one κ ≥ 0."""
        return self.remainder.errors(kappa, kappa * kappa, lambda series: series(kappa * kappa))

    def uniform_errors(self, kappa: Fraction) -> Triple:
        """Bound the errors on all of [0, κ], by splitting the part where a bound is worst."""
        at_end = self.errors(ball(kappa))
        if not kappa:
            return at_end
        if not all(error.is_finite() for error in at_end):
            return INFINITE, INFINITE, INFINITE

        def cell(lower: Fraction, upper: Fraction) -> tuple[float, Fraction, Fraction, Triple]:
            errors = self._errors_between(lower, upper)
            room = min(rough_log(goal) - rough_log(e) for goal, e in zip(at_end, errors, strict=True))
            return room, lower, upper, errors

        cells = [cell(Fraction(0), kappa)]
        for splits in range(plan.MAX_SPLITS):
            if plan.is_sharp(cells[0][0], splits):
                break
            _, lower, upper, _ = heapq.heappop(cells)
            heapq.heappush(cells, cell(lower, (lower + upper) / 2))
            heapq.heappush(cells, cell((lower + upper) / 2, upper))
        g, g_z, g_zz = map(max, zip(*(errors for *_, errors in cells), strict=True))
        return g, g_z, g_zz

    def _errors_between(self, lower: Fraction, upper: Fraction) -> Triple:
        s, x = arb_poly([ball((upper**2 + lower**2) / 2), ball((upper**2 - lower**2) / 2)]), arb(0, 1)
        # About the centre, the terms of an alternating series do not add up their variations.
        return self.remainder.errors(ball(lower).union(ball(upper)), s(x), lambda series: series(s)(x))


def _taylor(series: arb_poly, at: arb, length: int) -> arb_poly:
    coefficients = []
    for n in range(1, length + 1):
        coefficients.append(series(at))
        series = series.derivative() * (arb(1) / n)
    return arb_poly(coefficients)
