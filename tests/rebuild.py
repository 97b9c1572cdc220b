"""A piecewise approximation, rebuilt in mpmath from its stored row as docs/approximations.md describes."""

from bisect import bisect_left
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np

from hiprec import green


def real(number):
    number = Fraction(number)
    return mpmath.mpf(number.numerator) / number.denominator


class Rebuilt:
    """Uses only the row, V and z. Call it at 40 digits or more. It adds those that the sums cancel."""

    def __init__(self, found):
        self.wall, self.exact_z, self.z, self.row = found.wall, found.z, real(found.z), found.to_dict()
        self.knots = [Fraction(knot) for knot in self.row["knots"]]
        self.powers = [(real(c), real(a)) for c, a in self.wall.terms]
        self.monomials = [(real(a), real(e), int(2 * Fraction(p))) for a, e, p in self.row["wkb"]]
        self.for_g = self.row["quantity"] == "g"

    def __call__(self, kappa):
        if kappa < self.knots[0]:
            return self.perturbative(real(kappa))
        if kappa > self.knots[-1]:
            return self.wkb(real(kappa))
        return self.spline(real(kappa), bisect_left(self.knots, kappa, 1) - 1)

    def V(self, t):
        return sum(real(c) * t ** real(a) for c, a in self.wall.terms)

    def spline(self, kappa, piece=0):
        n = self.row["spline_order"]
        coefficients = self.row["coefficients"][piece * n : (piece + 1) * n]
        with mpmath.extradps(max(map(len, coefficients))):
            return sum(mpmath.mpf(A) / kappa**i for i, A in enumerate(coefficients, 1))

    def perturbative(self, kappa):
        series = self.row["perturbation"]
        with mpmath.extradps(max(map(len, series["F"]))):
            F, F_z, G, G_z, m = (
                sum(mpmath.mpf(c) * kappa ** (2 * n) for n, c in enumerate(series[name]))
                for name in ("F", "F_z", "G", "G_z", "m")
            )
            gamma, Q = 1 / (kappa - m), kappa**2 + self.V(real(max(self.exact_z, 0)))
            g = F * G + gamma * F**2
            return g if self.for_g else 2 * (Q * g + F_z * G_z + gamma * F_z**2)

    def wkb(self, kappa):
        def q(t):
            root = mpmath.sqrt(kappa**2 + self.V(t))
            return sum(a * t**e * root**n for a, e, n in self.monomials)

        z, gamma, S = self.z, 0, 0
        if self.wall.denominator == 1:
            foot, p = q(0), mpmath.diff(q, 0) / (2 * q(0))
            gamma, u = (foot - p - kappa) / (2 * (foot + p + kappa)), foot + p
        else:
            u = kappa + sum(c * mpmath.gamma(a + 1) / (2 * kappa) ** (a + 1) for c, a in self.powers)
        if z <= 0:
            wave = (kappa - u) / (kappa + u) * mpmath.exp(2 * kappa * z)
            return (1 + wave) / (2 * kappa) if self.for_g else 2 * kappa * wave
        if gamma:
            S = action(q, z)
        near = mpmath.taylor(q, z, 1)

        def g(h):
            return (0.5 + gamma * mpmath.exp(-2 * (S + near[0] * h + near[1] * h * h / 2))) / q(z + h)

        return mpmath.diff(g, 0, 0 if self.for_g else 2)

    def error(self, kappa):
        return abs(self(kappa) - _certified(self.wall, kappa, self.exact_z)[self.row["quantity"]])

    def largest_error(self, count=40):
        """The largest error on a grid that has the points just outside the endpoints."""
        left, right = self.knots[0], self.knots[-1]
        between = [Fraction(f"{kappa:.6g}") for kappa in np.geomspace(float(left), float(right), count)]
        below = [left * Fraction(part) for part in ("1e-6", "0.5", "0.9", "0.999999")]
        above = [right * Fraction(part) for part in ("1.000001", "1.1", "1.3", "3")]
        return max(map(self.error, below + between + above))


def action(q, z):
    """S = ∫₀^z q dt, on panels that are halved until they agree: q bends sharply where V passes κ²."""

    def panel(a, b):
        return (b - a) / 2 * sum(w * q(a + (b - a) / 2 * (1 + x)) for x, w in _legendre_rule())

    S, pending = 0, [(0, z, panel(0, z))]
    while pending:
        a, b, whole = pending.pop()
        middle = (a + b) / 2
        left, right = panel(a, middle), panel(middle, b)
        # The halves are far better than the whole, and an error counts only as much as the wave that is left.
        if abs(left + right - whole) < 1e-22 * max(abs(whole), mpmath.exp(2 * min(S + whole, 20))):
            S += left + right
        else:
            pending += [(middle, b, right), (a, middle, left)]
    return S


@cache
def _legendre_rule():
    with mpmath.workdps(60):
        return list(zip(*mpmath.gauss_quadrature(20), strict=True))


@cache
def _certified(wall, kappa, z):
    return green(wall, kappa, z, digits=35).to_mpmath()
