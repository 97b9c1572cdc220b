"""The two-point Padé approximant of g at κ = 0 and κ = ∞, from the paper's appendix B."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from flint import acb_poly, arb, arb_mat, arb_poly, ctx

from hiprec import limits
from hiprec.balls.exact import Number, ball
from hiprec.balls.precision import BITS_PER_DIGIT, bits_for, refine, working_precision
from hiprec.certified.asymptotics.terms import Jet
from hiprec.certified.stress.power_terms import terms_at
from hiprec.paper.appendix_b.measure import Curve, largest_error
from hiprec.paper.endpoints.spline import decimals
from hiprec.paper.perturbation.expansion import expansion, require_terms_in_reach
from hiprec.pickles import portable
from hiprec.potentials.walls import Wall

PAPER_ORDER = 4
ORDER = limits.Count("order", 1, 100)
DIGITS = limits.Count("digits", 1, 100)
# A κ within this share of a pole does not count towards `error_off_poles`.
_NEAR_POLE = 0.1


@portable
@dataclass(frozen=True, kw_only=True, repr=False)
class Pade:
    """A rational function of κ, by its coefficients from κ⁰ up. Call it with a κ.

    `poles` are all of its poles on κ > 0, proved. `error_off_poles` is the largest absolute error that was
    measured more than 10% away from them, at `worst_kappa`.
    """

    wall: Wall
    z: Fraction
    quantity: str
    order: int
    digits: int
    numerator: tuple[Decimal, ...]
    denominator: tuple[Decimal, ...]
    poles: tuple[Decimal, ...]
    error_off_poles: float
    worst_kappa: float

    @property
    def error(self) -> float:
        """The largest absolute error that was measured, which a pole makes infinite."""
        return math.inf if self.poles else self.error_off_poles

    def __call__(self, kappa: Number) -> float:
        """Return the approximant at κ."""
        with working_precision(2 * bits_for(self.digits) + 64):
            k = ball(limits.KAPPA(kappa))
            return float(_polynomial(self.numerator)(k) / _polynomial(self.denominator)(k))

    def __repr__(self) -> str:
        where = f"{self.error_off_poles:.2e}, at kappa = {self.worst_kappa:.3g}"
        return (
            f"Pade({Curve(self.wall, self.z, self.quantity)}, order = {self.order})\n"
            f"  poles on kappa > 0: {', '.join(f'{pole:.8g}' for pole in self.poles) or 'none'}\n"
            f"  measured error = {'inf; off the poles ' if self.poles else ''}{where}"
        )


class _Fraction(NamedTuple):
    """The approximant P/Q, as P and Q with two derivatives in z each, and its poles on κ > 0."""

    P: Sequence[arb_poly]
    Q: Sequence[arb_poly]
    poles: Sequence[arb]

    def balls(self) -> Iterator[arb]:
        yield from (*self.P[0].coeffs(), *self.Q[0].coeffs(), *self.poles)

    def second_derivative(self) -> tuple[arb_poly, arb_poly]:
        (P, P_z, P_zz), (Q, Q_z, Q_zz) = self.P, self.Q
        return (P_zz * Q - 2 * P_z * Q_z - P * Q_zz) * Q + 2 * P * Q_z * Q_z, Q * Q * Q


def pade(wall: Wall, z: Number, *, quantity: str = "g", order: int = PAPER_ORDER, digits: int = 30) -> Pade:
    """Return the [order/order] approximant of g, or for "g_zz" its second derivative in z.

    It matches g up to κ^(order − 1) at 0, and the dominant WKB term up to κ^−order at infinity.

    >>> from hiprec import PowerWall
    >>> pade(PowerWall(6), "0.5")
    Pade(V = z^6, z = 0.5, quantity = g, order = 4)
      poles on kappa > 0: none
      measured error = 2.82e-03, at kappa = 1.25
    """
    curve, order, digits = Curve.checked(wall, z, quantity), ORDER(order), DIGITS(digits)
    guard = 64 + 12 * order
    require_terms_in_reach(wall, curve.z, order, digits + int(guard / BITS_PER_DIGIT))
    found = refine(lambda _: _solve(wall, curve.z, order), _Fraction.balls, digits, guard=guard)
    with working_precision(2 * bits_for(digits) + guard):
        parts = (found.P[0], found.Q[0]) if quantity == "g" else found.second_derivative()
        numerator, denominator = (_stored(part, digits) for part in parts)
        top, bottom = _polynomial(numerator), _polynomial(denominator)
        error, kappa = largest_error(
            curve,
            lambda kappa: top(ball(kappa)) / bottom(ball(kappa)),
            digits + 2,
            skip=lambda kappa: any(abs(kappa / float(pole) - 1) < _NEAR_POLE for pole in found.poles),
        )
    return Pade(
        **curve._asdict(),
        order=order,
        digits=digits,
        numerator=numerator,
        denominator=denominator,
        poles=decimals(found.poles, digits),
        error_off_poles=error,
        worst_kappa=kappa,
    )


def _solve(wall: Wall, z: Fraction, n: int) -> _Fraction:
    """Solve Σ_j Q_j (c_(k−j) − d_(j−k)) = 0 for k < n, where g ~ Σ c_i κ^i at 0 and Σ d_i/κ^i at ∞."""
    c = [arb_poly(series) for series in expansion(wall, z, n // 2).jets(Fraction(0), n)]
    odd = terms_at(wall, ball(z), n // 2) if z > 0 else [Jet(arb(1) / 2, arb(0), arb(0))]
    d = [arb_poly([part for a in odd for part in (arb(0), a[derivative])]) for derivative in range(3)]
    # The system and its two derivatives in z. A last row fixes Q₀ = 1.
    T, T_z, T_zz = (
        arb_mat(
            [[low[k - j] if j <= k else -high[j - k] for j in range(n + 1)] for k in range(n)]
            + [[arb(low is c[0])] + [arb(0)] * n]
        )
        for low, high in zip(c, d, strict=True)
    )
    inverse = T.inv(nonstop=True)
    x = inverse * arb_mat(n + 1, 1, [0] * n + [1])
    x_z = -inverse * (T_z * x)
    x_zz = -inverse * (2 * T_z * x_z + T_zz * x)
    Q = [arb_poly(column.entries()) for column in (x, x_z, x_zz)]
    P = [c[0] * Q[0], c[1] * Q[0] + c[0] * Q[1], c[2] * Q[0] + 2 * c[1] * Q[1] + c[0] * Q[2]]
    P = [part.truncate(n) for part in P]
    return _Fraction(P, Q, positive_poles(P[0], Q[0]))


def positive_poles(P: arb_poly, Q: arb_poly) -> list[arb]:
    """Enclose all poles of P/Q on κ > 0, in rising order. The list holds NaN if they cannot be told apart."""
    if not all(c.is_finite() for c in Q.coeffs()) or not abs(Q[Q.degree()]) > 0:
        return [arb.nan()]
    try:
        roots = acb_poly(Q).roots(maxprec=8 * ctx.prec)
    except ValueError:
        return [arb.nan()]
    poles = []
    for root in roots:
        if 0 in root.imag and not root.real <= 0:
            # Each box holds one root. If its mirror image meets no other box, that root is its own conjugate.
            real = sum(root.conjugate().overlaps(other) for other in roots) == 1
            pole = _polished(Q, root.real)
            poles.append(pole if real and pole > 0 and abs(P(pole)) > 0 else arb.nan())
    return sorted(poles, key=float)


def _polished(Q: arb_poly, root: arb) -> arb:
    """Narrow a ball about a real root, by Newton's method for intervals."""
    slope = Q.derivative()
    while (narrower := root.mid() - Q(root.mid()) / slope(root)).rad() < root.rad() / 2:
        root = narrower
    return root


def _stored(poly: arb_poly, digits: int) -> tuple[Decimal, ...]:
    """Return the coefficients as decimals. Those that cancel to nothing are 0."""
    return decimals([arb(0) if 0 in c else c for c in poly.coeffs()], digits)


def _polynomial(coefficients: Sequence[Decimal]) -> arb_poly:
    return arb_poly([arb(str(c)) for c in coefficients])
