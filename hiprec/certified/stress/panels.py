"""Bounds of g on the ellipses of the panels in κ (Lemmas “right half-plane” and “disc about zero”)."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import ball
from hiprec.balls.quadrature import Panel
from hiprec.certified.asymptotics.finite_part import Integrals
from hiprec.potentials.walls import Wall


def edge(length: Fraction, index: int) -> Fraction:
    """Return the end of a panel, counted from 0, for `length` ≥ `wall.length`.

    Lemma “disc about zero” would allow the first to end at 1/(8·length).
    """
    return Fraction(3 << index, 32) / length


def green_bound(wall: Wall, panel: Panel) -> arb:
    """Bound |g| on the panel's ellipse, at every z ≥ 0. At z = 0 this bounds γ."""
    if panel.leftmost > 0:
        return ball(1 / (2 * panel.leftmost))
    return ball(32 * wall.length) if 4 * panel.farthest * wall.length <= 1 else INFINITE


class QuadratureError(NamedTuple):
    """Bounds of a rule's errors on ∫κ² g and ∫κ⁴ g that hold at every z ≥ 0."""

    second: arb
    fourth: arb

    @classmethod
    def of(cls, wall: Wall, panel: Panel, count: int) -> QuadratureError:
        """Bound the errors of `panel.rule(count)`."""
        square = ball(panel.farthest**2)
        second = panel.error(count, square * green_bound(wall, panel))
        return cls(second, square * second)

    def added_to(self, sums: Integrals, V: arb) -> Integrals:
        """Turn the rule's sums, where the potential is V, into the integrals (Lemma “conservation law”)."""
        return Integrals(
            widen(sums.phi2, self.second, "quadrature"),
            widen(sums.phi2_zz, 4 * self.fourth + 6 * V * self.second, "quadrature-zz"),
            widen(sums.pressure, V * self.second / 2, "quadrature-pressure"),
        )
