"""Gauss–Legendre quadrature on one panel, with the bound of Lemma “Gauss–Legendre error”."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from flint import arb, ctx

from hiprec.balls.bounds import INFINITE
from hiprec.balls.exact import ball
from hiprec.balls.precision import round_up, working_precision

# On a panel [a, 2a], the Bernstein ellipse leaves the right half-plane at ρ = 3 + √8 ≈ 5.83.
_RHO = Fraction(11, 2)
_SEMI_AXIS = (_RHO + 1 / _RHO) / 2


@dataclass(frozen=True)
class Panel:
    """An interval of the positive axis, and the ellipse about it on which an integrand must be bounded."""

    lower: Fraction
    upper: Fraction

    @cached_property
    def farthest(self) -> Fraction:
        """The largest modulus on the ellipse."""
        return (self.upper + self.lower + _SEMI_AXIS * (self.upper - self.lower)) / 2

    @cached_property
    def leftmost(self) -> Fraction:
        """The least real part on the ellipse."""
        return self.upper + self.lower - self.farthest

    def rule(self, count: int) -> list[tuple[arb, arb]]:
        """Return `count` nodes with their weights, at the working precision."""
        centre, half = ball((self.upper + self.lower) / 2), ball((self.upper - self.lower) / 2)
        return [(centre + half * x, half * w) for x, w in legendre_rule(count, round_up(ctx.prec, 256))]

    def error(self, count: int, bound: arb) -> arb:
        """Bound the error of `rule(count)`, count ≥ 2, for f analytic with |f| ≤ bound on the ellipse."""
        if count < 2:
            return INFINITE
        factor = Fraction(32, 15) * (self.upper - self.lower) / (1 - _RHO**-2)
        return bound * ball(factor) / ball(_RHO) ** (2 * count)

    def count_for(self, nats: float) -> int:
        """Return a number of nodes at which `error` is about e^−nats · width · bound."""
        return max(2, round_up((nats + 1) / (2 * math.log(_RHO)), 2))


def doubling_panels(first: Fraction, cutoff: Fraction, start: Fraction = Fraction(0)) -> list[Panel]:
    """Cover [start, cutoff] by the parts of [0, first], [first, 2 first], … that lie in it."""
    if not (first > 0 and 0 <= start <= cutoff):
        raise ValueError(f"panels that double from {first} cannot cover the way from {start} to {cutoff}")
    panels, end = [], first
    while start < cutoff:
        if end > start:
            panels.append(Panel(start, min(end, cutoff)))
            start = end
        end *= 2
    return panels


@lru_cache(maxsize=64)
def legendre_rule(count: int, bits: int) -> list[tuple[arb, arb]]:
    """Return the nodes and weights of the rule on [−1, 1]."""
    with working_precision(bits):
        upper = [arb.legendre_p_root(count, k, weight=True) for k in range((count + 1) // 2)]
        return upper + [(-x, w) for x, w in reversed(upper[: count // 2])]
