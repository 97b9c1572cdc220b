"""Gauss–Legendre in ln κ, bounded from the values at its own nodes (Lemmas “sector bounds” and “head”)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, round_up, working_precision
from hiprec.balls.quadrature import legendre_rule

# The ellipses reach this far in arg κ. It must be less than π/2.
ANGLE = Fraction(3, 2)


class Moments(NamedTuple):
    """Parts of ∫κ² g, ∫κ⁴ g and ∫κ² uvg."""

    second: arb
    fourth: arb
    crossed: arb


@dataclass(frozen=True, eq=False)
class Rule:
    """The rule on one panel: rising κ², and weights for ∫κ² f dκ.

    On the panel's ellipse |κ| ≤ radius, and the rule is off by at most `error` times the largest |f|.
    """

    lower: Fraction
    squares: list[arb]
    weights: list[arb]
    radius: arb
    error: arb

    def moments(self, slopes: Sequence[tuple[arb, arb]]) -> Moments:
        """Enclose the integrals over the panel, from u and v at its nodes."""
        g = [1 / (u + v) for u, v in slopes]
        crossed = [u * v * value for (u, v), value in zip(slopes, g, strict=True)]
        weighted = list(map(mul, self.weights, g))
        with working_precision(ROUGH_BITS):
            secant, square = 1 / ball(ANGLE).cos(), self.radius**2
            first, last = self.squares[0], self.squares[-1]
            g_bound = g[-1] * secant
            rise = (crossed[-1] - crossed[0]) / (last - first)
            crossed_bound = abs(crossed[-1]) + (square + last) * abs(rise) * secant
        return Moments(
            widen(sum(weighted, arb(0)), self.error * g_bound, "sector-second"),
            widen(
                sum(map(mul, weighted, self.squares), arb(0)), self.error * square * g_bound, "sector-fourth"
            ),
            widen(sum(map(mul, self.weights, crossed), arb(0)), self.error * crossed_bound, "sector-crossed"),
        )

    def head(self, u: arb, v: arb) -> Moments:
        """Enclose the integrals from 0 to the panel, from u and v at its first node."""
        second = ball(self.lower) * self.squares[0] / (u + v)
        steepest = max(magnitude(u), magnitude(v))
        return Moments(
            widen(arb(0), second, "head-second"),
            widen(arb(0), second * ball(self.lower**2), "head-fourth"),
            widen(arb(0), second * steepest * steepest, "head-crossed"),
        )


@lru_cache(maxsize=1024)
def rule(lower: Fraction, upper: Fraction, count: int, bits: int) -> Rule:
    """Return the rule with `count` nodes, and at least 2, between two positive κ."""
    count = max(count, 2)
    with working_precision(bits):
        centre, half = ball(lower * upper).log() / 2, ball(upper / lower).log() / 2
        nodes = sorted(legendre_rule(count, round_up(bits, 256)), key=lambda node: node[0].mid())
        kappas = [(centre + half * x).exp() for x, _ in nodes]
        weights = [half * weight * kappa**3 for kappa, (_, weight) in zip(kappas, nodes, strict=True)]
        height = ball(ANGLE) / half
        width = (1 + height * height).sqrt()
        rho, radius = height + width, (centre + half * width).exp()
        error = 64 * half * radius**3 / (15 * (1 - rho**-2) * rho ** (2 * count))
        return Rule(lower, [k * k for k in kappas], weights, radius, error if 0 < lower < upper else INFINITE)
