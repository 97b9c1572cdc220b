"""The panels in κ, and bounds of g and r on their ellipses."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, smaller, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.asymptotics.finite_part import Integrals
from hiprec.potentials.walls import Wall


def first_edge(length: Fraction) -> Fraction:
    """Return the end of the first panel, for `length` ≥ `wall.length`. Its ellipse would allow 1/8."""
    return 3 / (32 * length)


def green_bound(wall: Wall, panel: Panel) -> arb:
    """Lemmas “right half-plane” and “disc about zero”: bound |g| on the ellipse at every z ≥ 0, and so γ."""
    if panel.leftmost > 0:
        return ball(1 / (2 * panel.leftmost))
    return ball(32 * wall.length) if 4 * panel.farthest * wall.length <= 1 else INFINITE


def scattered_bound(wall: Wall, panel: Panel, z: Fraction) -> arb:
    """Lemma “scattered part”: bound |g − 1/2κ| on the panel's ellipse, at every point of [0, z]."""
    x = panel.leftmost
    if x <= 0:
        return INFINITE
    return 3 * wall.potential(ball(max(z, 2 * wall.steepest / x))) / ball(4 * x**3)


def reflection_bound(wall: Wall, panel: Panel) -> arb:
    """Bound |r| = |2κγ − 1| on the panel's ellipse."""
    diameter = ball(2 * panel.farthest)
    if panel.leftmost > 0:
        return smaller(arb(1), diameter * scattered_bound(wall, panel, Fraction(0)))
    return diameter * green_bound(wall, panel) + 1


class QuadratureError(NamedTuple):
    """Bounds of a rule's errors on ∫κ² g and ∫κ⁴ g."""

    second: arb
    fourth: arb

    @classmethod
    def of(cls, wall: Wall, panel: Panel, count: int, z: Fraction) -> QuadratureError:
        """Bound the errors of `panel.rule(count)` at every point of [0, z]. It is exact for g = 1/2κ."""
        with working_precision(ROUGH_BITS):
            square = ball(panel.farthest**2)
            bound = smaller(green_bound(wall, panel), scattered_bound(wall, panel, z))
            second = panel.error(count, square * bound)
            return cls(second, square * second)

    @classmethod
    def total(cls, parts: Iterable[QuadratureError]) -> QuadratureError:
        """Return the bounds for several panels together."""
        return cls(*(sum(bounds, arb(0)) for bounds in zip(*parts, strict=True)))

    def added_to(self, sums: Integrals, V: arb) -> Integrals:
        """Turn the rule's sums, where the potential is V, into the integrals (Lemma “conservation law”)."""
        return Integrals(
            widen(sums.phi2, self.second, "quadrature"),
            widen(sums.phi2_zz, 4 * self.fourth + 6 * V * self.second, "quadrature-zz"),
            widen(sums.pressure, V * self.second / 2, "quadrature-pressure"),
        )
