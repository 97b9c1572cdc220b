"""The errors of the WKB slopes ũ = q + p and ṽ, from the residual Δ (Lemma “damped residual”).

An error made at distance d from z is damped by about e^(−2d√Q) on its way there. So the residual is
summed over cells that lead away from z, until a crude bracket is good enough for all that lies beyond.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball, power
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.paper.wkb import plan
from hiprec.paper.wkb.majorant import Majorant, majorant, root_at
from hiprec.potentials.walls import Wall


class _Cell(NamedTuple):
    width: arb
    end: arb
    bounds: Majorant


@dataclass(frozen=True)
class Residual:
    """The residual about a point z ≥ 0. Errors below `goal` are not worth improving.

    The bounds hold for every larger κ too.
    """

    wall: Wall
    kappa: Fraction
    z: Fraction
    terms: int
    goal: arb

    def u_error(self) -> arb:
        """Bound |u − ũ| at z."""
        k = ball(self.kappa)

        def bracket(cell: _Cell) -> arb:
            rise = self.wall.potential(cell.end + 3 * cell.width) - self.wall.potential(cell.end)
            return rise / (2 * root_at(self.wall, k, cell.end)) + 1 / (3 * cell.width)

        return self._carry(+1, lambda bounds: bounds.root + bounds.least - bounds.p, bracket)[0]

    def foot_error(self) -> arb:
        """Bound |u − ũ| at z = 0: by the residual, or by Lemma “Born term” if V is no polynomial."""
        with working_precision(ROUGH_BITS):
            if self.wall.denominator == 1:
                return self.u_error()
            k, terms = ball(self.kappa), self.wall.terms
            products = ((c * d, a + b + 2) for c, a in terms for d, b in terms)
            return sum((ball(c) * ball(n).gamma() / power(2 * k, n + 1) for c, n in products), arb(0))

    def v_errors(self, gamma: arb) -> tuple[arb, arb]:
        """Bound |v − ṽ| at z: for ṽ without the reflected wave, and with it if `gamma` is γ̂."""
        k, rho = ball(self.kappa), 2 * magnitude(gamma)
        share = (1 - rho) / (1 + rho) if rho < 0.5 else arb(1)

        def bracket(cell: _Cell) -> arb:
            V = self.wall.potential(cell.end.upper())
            return V / ((k * k + V).sqrt() + k)

        plain, from_foot = self._carry(-1, lambda bounds: k + share * bounds.least - bounds.p, bracket)
        return plain, from_foot if rho < 0.5 else INFINITE

    def _carry(
        self, direction: int, least_rate: Callable[[Majorant], arb], bracket: Callable[[_Cell], arb]
    ) -> tuple[arb, arb]:
        """Return the best bound that starts from a bracket, and the bound for no error at the foot.

        After cell n, `total` is Σ D_i (d_(i−1) − d_i)/λ_i, `damping` is d_n, and `beyond` is d_n E.
        """
        best, total, damping = INFINITE, arb(0), arb(1)
        for cell in self._cells(direction):
            rate = least_rate(cell.bounds).lower()
            if not (cell.bounds.least > 0 and rate > 0):
                break
            exponent = -rate * cell.width
            total = widen(total, damping * cell.bounds.delta * exponent.expm1() / rate, "wkb-residual")
            damping *= exponent.exp()
            beyond = damping * (bracket(cell) + cell.bounds.excess + cell.bounds.p)
            best = min(best, magnitude(widen(total, beyond, "wkb-bracket")))
            if cell.end.is_zero():
                return best, magnitude(total)
            if plan.has_enough_cells(best, magnitude(total), beyond, self.goal):
                break
        return best, INFINITE

    def _cells(self, direction: int) -> Iterator[_Cell]:
        """Yield cells from z onwards. They are placed by offsets, which may be far below one ulp of z."""
        wall, k, z = self.wall, ball(self.kappa), ball(self.z)
        inner = arb(0)
        for _ in range(plan.MAX_RESIDUAL_CELLS):
            start = z + direction * inner
            outer = (inner + plan.residual_width(wall, k, start, inner)).mid()
            if not outer > inner:
                return
            end = z + direction * outer
            if direction < 0 and not end > 0:
                outer, end = z, arb(0)
            near, far = (start, end) if direction > 0 else (end, start)
            bounds = majorant(wall, self.terms, root_at(wall, k, near), near, far)
            yield _Cell(outer - inner, end, bounds)
            inner = outer
