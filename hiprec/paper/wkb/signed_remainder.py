"""The slopes u and v from the remainder integral of the WKB sum, with its sign (Lemma I, docs/proofs/wkb.md).

Near the best term the residual oscillates, and the integral of its modulus is far above the error.
With s the distance from z, into the wall for u and towards the foot for v, both obey dy/ds = y² − Q.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, narrowed, polynomial_norm, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import jet, midpoints, polynomial
from hiprec.balls.precision import LN2, ROUGH_BITS, round_up, working_precision
from hiprec.paper.wkb.terms import derivative_bounds, free_radius, local_terms, root_at
from hiprec.potentials.walls import Wall

_MAX_CELLS = 200
_MAX_TERMS = 12
# The most of ∫√Q on one cell.
_CELL_ACTION = 4
_SPARE_LENGTH = 16
# The damping in the integral depends on the error itself, so a second pass uses the result of the first.
_PASSES = 2


def bracket(wall: Wall, kappa: arb, t: arb, direction: int) -> arb:
    """Return the crude bracket at t ≥ 0: of u for direction +1, and of v for −1."""
    root = (kappa * kappa + wall.potential(t)).sqrt()
    if direction < 0:
        return kappa.union(root)
    h = free_radius(wall, kappa, t) if t > 0 else ball(wall.length)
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
        with working_precision(round_up(2 * ROUGH_BITS + nats / LN2, 32)):
            edges = self._edges(nats)
            slope = edges[-1].crude
            for far, near in pairwise(reversed(edges)):
                # The Taylor coefficients on a cell fall by about 1.2 nats each.
                length = _SPARE_LENGTH + math.ceil(max(0, nats - near.damped) / 1.2)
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
            # Where p exceeds q, the series says less than the bracket.
            useless = derivative_bounds(wall, t, t, 1)[0] > 4 * root**3
            if useless or rough_log(crude.rad()) - damped < goal or len(edges) > _MAX_CELLS:
                return edges
            width = min((free_radius(wall, k, t) / 2).mid(), (_CELL_ACTION / root).mid())
            offset = (offset + width).mid()
            if self.direction < 0 and not offset < z:
                return [*edges, _Edge(z, damped, k)]
            damped += 2 * float(width * min(root, root_at(wall, k, self._point(offset))))

    def _cross(self, slope: arb, near: arb, far: arb, length: int) -> arb:
        """Carry an enclosure of the slope from the far edge of a cell to the near one."""
        centre, half = self._point((near + far) / 2), (far - near) / 2
        # In x = (s − middle)/half, the function half·y obeys the same equation with half²Q.
        Q, end = self._Q(centre, half, length) * (half * half), slope * half
        w = self._wkb_slope(centre, half, length)
        for _ in range(_PASSES):
            w = _corrected(w, Q, end.mid(), length)
        return carry(end, w, Q) / half

    def _Q(self, centre: arb, half: arb, length: int) -> arb_poly:
        """Enclose Q on a cell, by Taylor's theorem."""
        rest = derivative_bounds(self.wall, centre - half, centre + half, length)[-1] * half**length
        constant = widen(ball(self.kappa**2), rest, "wkb-potential-tail")
        return self.wall.taylor(centre, length, self.direction * half) + constant

    def _wkb_slope(self, centre: arb, half: arb, length: int) -> arb_poly:
        """Return half·(q + p) as a polynomial in x, with the sum cut before its terms grow."""
        terms = min(self.terms, _MAX_TERMS)
        found = local_terms(self.wall, ball(self.kappa), centre, terms, length + 1, half)
        sizes = [rough_log(polynomial_norm(term)) for term in found]
        kept = sum(found[: sizes.index(min(sizes)) + 1], arb_poly([]))
        q = jet([c * half * self.direction**n for n, c in enumerate(kept.coeffs())], length + 1)
        return midpoints(polynomial(q + q.log().derivative() / 2, length))


def _corrected(w: arb_poly, Q: arb_poly, end: arb, length: int) -> arb_poly:
    """Add to w the solution of e' = 2we + w² − Q − w' that makes the sum `end` at x = 1. A heuristic."""
    exponent = jet((2 * w).integral().coeffs(), length)
    growth = exponent.exp()
    residual = jet((w * w - Q - w.derivative()).coeffs(), length)
    forced = midpoints(polynomial(growth * (residual * (-exponent).exp()).integral(), length))
    free = midpoints(polynomial(growth, length))
    return midpoints(w + forced + free * ((end - (w + forced)(1)) / free(1)))


def carry(end: arb, w: arb_poly, Q: arb_poly) -> arb:
    """Lemma I: enclose y(−1), where y ≥ 0, y' = y² − Q on −1 ≤ x ≤ 1, and y(1) is in `end`. Any w serves."""
    if not w[0] > polynomial_norm(w.right_shift(1)):
        return arb(0, INFINITE)
    made = widen(arb(0), 2 * polynomial_norm(w * w - Q - w.derivative()), "wkb-defect")
    given = magnitude(end - w(1))
    area = w.integral()(1) - w.integral()(-1)
    exponent = max(area.lower(), (2 * area - 2 * (given + magnitude(made))).lower())
    return widen(w(-1) + made, given * (-exponent).exp(), "wkb-carried")
