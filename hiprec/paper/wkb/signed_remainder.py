"""The slopes u and v from the remainder integral of the WKB sum (Lemma “signed remainder”).

Near the best term the residual oscillates, and the integral of its modulus is far above the error.
With s the distance from z, into the wall for u and towards the foot for v, both obey dy/ds = y² − Q.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, narrowed, polynomial_norm, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.paper.wkb import plan
from hiprec.paper.wkb.majorant import derivative_bounds, root_at
from hiprec.potentials.walls import Wall


def bracket(wall: Wall, kappa: arb, t: arb, direction: int) -> arb:
    """Lemma “crude brackets”: enclose u at t ≥ 0 for direction +1, and v for −1."""
    root = (kappa * kappa + wall.potential(t)).sqrt()
    if direction < 0:
        return kappa.union(root)
    h = plan.free_radius(wall, kappa, t) if t > 0 else ball(wall.length)
    if not h > 0:
        return arb(0, INFINITE)
    return root.union((kappa * kappa + wall.potential(t + h)).sqrt() + 1 / h)


class _Edge(NamedTuple):
    """An edge of a cell: its distance from z, the damping from there in nats, and the bracket there."""

    offset: arb
    damped: float
    crude: arb


@dataclass(frozen=True)
class SignedRemainder:
    """The remainder of u (direction +1) or v (direction −1) at z, which is 0 only for a polynomial wall."""

    wall: Wall
    kappa: Fraction
    z: Fraction
    terms: int
    direction: int

    def slope(self, nats: float) -> arb:
        """Enclose the slope, aiming at an error of e^−nats √Q."""
        with working_precision(plan.signed_bits(nats)):
            edges = self._edges(nats)
            slope = edges[-1].crude
            for far, near in pairwise(reversed(edges)):
                length = max(1, plan.signed_length(nats - near.damped))
                slope = narrowed(near.crude, self._cross(slope, near.offset, far.offset, length))
            return slope

    def _point(self, offset: arb) -> arb:
        return ball(self.z) + self.direction * offset

    def _edges(self, nats: float) -> list[_Edge]:
        """Return the edges from z onwards, until the bracket at one is good enough to start from."""
        wall, k, z = self.wall, ball(self.kappa), ball(self.z)
        goal = rough_log(root_at(wall, k, z)) - nats
        edges, offset, damped = [], arb(0), 0.0
        while True:
            t = self._point(offset)
            crude, root = bracket(wall, k, t, self.direction), root_at(wall, k, t)
            edges.append(_Edge(offset, damped, crude))
            width = plan.signed_width(wall, k, t, crude, goal + damped)
            if width is None or not (offset + width).mid() > offset or len(edges) > plan.MAX_SIGNED_CELLS:
                return edges
            offset = (offset + width).mid()
            if self.direction < 0 and not offset < z:
                return [*edges, _Edge(z, damped, k)]
            damped += 2 * float(width * min(root, root_at(wall, k, self._point(offset))))

    def _cross(self, slope: arb, near: arb, far: arb, length: int) -> arb:
        """Carry an enclosure of the slope from the far edge of a cell to the near one."""
        centre, half = self._point((near + far) / 2), (far - near) / 2
        # In x = (s − middle)/half, the function half·y obeys the same equation with half²Q.
        Q, end = self._Q(centre, half, length) * (half * half), slope * half
        w = plan.wkb_slope(self.wall, ball(self.kappa), centre, half, self.direction, self.terms, length)
        return carry(end, plan.corrected(w, Q, end.mid(), length), Q) / half

    def _Q(self, centre: arb, half: arb, length: int) -> arb_poly:
        """Enclose Q on a cell, by Taylor's theorem."""
        rest = derivative_bounds(self.wall, centre - half, centre + half, length)[-1] * half**length
        constant = widen(ball(self.kappa**2), rest, "wkb-potential-tail")
        return self.wall.taylor(centre, length, self.direction * half) + constant


def carry(end: arb, w: arb_poly, Q: arb_poly) -> arb:
    """Enclose y(−1), where y ≥ 0, y' = y² − Q on −1 ≤ x ≤ 1, and y(1) is in `end`. Any w serves.

    |y(−1) − w(−1)| ≤ 2D + E exp(−max(W, 2W − 2(E + 2D))), where |w² − Q − w'| ≤ D and |y(1) − w(1)| ≤ E.
    """
    if not w[0] > polynomial_norm(w.right_shift(1)):
        return arb(0, INFINITE)
    made = widen(arb(0), 2 * polynomial_norm(w * w - Q - w.derivative()), "wkb-defect")
    E, W = magnitude(end - w(1)), w.integral()(1) - w.integral()(-1)
    exponent = max(W.lower(), (2 * W - 2 * (E + magnitude(made))).lower())
    return widen(w(-1) + made, E * (-exponent).exp(), "wkb-carried")
