"""Bounds of g on the ellipses of the panels in κ (Lemmas “right half-plane” and “disc about zero”)."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.quadrature import Panel
from hiprec.certified.asymptotics.finite_part import Integrals
from hiprec.potentials.walls import Wall


def first_edge(length: Fraction) -> Fraction:
    """Return the end of the first panel, for `length` ≥ `wall.length`. Lemma “disc about zero” allows 1/8."""
    return 3 / (32 * length)


def power_of_two(least: arb) -> Fraction:
    """Return the power of two just above a positive ball."""
    return Fraction(2) ** math.ceil(rough_log(least) / math.log(2) - 1e-9)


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


def panel_nats(panel: Panel, length: Fraction, nats: float) -> float:
    """Return the relative accuracy that the panel needs, for e^−nats in units of `length`. A heuristic."""
    size = math.log(panel.upper * length)
    return max(10, nats + max(2 * size, 4 * size))


def node_count(panel: Panel, nats: float) -> int:
    """Return the number of nodes for `panel_nats`, with room for the bound on the ellipse."""
    return panel.count_for(nats + 5)
