"""The errors of the WKB slopes ũ = q + p and ṽ, from the residual Δ (Lemma E, docs/proofs/wkb.md).

An error made at distance d from z is damped by about e^(−2d√Q) on its way there. So the residual is
summed over cells that lead away from z, until a crude bracket is good enough for all that lies beyond.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import Model, jet, polynomial
from hiprec.balls.precision import LN2, ROUGH_BITS, round_up, working_precision
from hiprec.series.wkb import Disc, Majorant, free_radius, local_terms, majorant, root_at
from hiprec.walls import Wall

_MAX_CELLS = 600
_PATCH_LENGTH = 12


class _Cell(NamedTuple):
    width: arb
    end: arb
    bounds: Majorant


class _Patch(NamedTuple):
    """Models of q − √Q, q' and Δq²/Q on the points whose offset from z lies within `half` of `centre`."""

    centre: arb
    half: arb
    models: tuple[Model, ...]


@dataclass(frozen=True)
class Residual:
    """The residual about a point z ≥ 0. Errors below `goal` are not worth improving.

    With `sharp`, Taylor models bound it for this κ alone. Without, the bounds hold for every larger κ too.
    """

    wall: Wall
    kappa: Fraction
    z: Fraction
    terms: int
    goal: arb
    sharp: bool = False

    def u_error(self) -> arb:
        """Bound |u − ũ| at z."""
        k = ball(self.kappa)

        def bracket(cell: _Cell) -> arb:
            rise = self.wall.potential(cell.end + 3 * cell.width) - self.wall.potential(cell.end)
            return rise / (2 * root_at(self.wall, k, cell.end)) + 1 / (3 * cell.width)

        return self._carry(+1, lambda bounds: bounds.root + bounds.least - bounds.p, bracket)[0]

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
        """Return the best bound that starts from a bracket, and the bound for no error at the foot."""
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
            if best < self.goal or 8 * beyond < magnitude(total) or not magnitude(total) < best:
                break
        return best, INFINITE

    def _cells(self, direction: int) -> Iterator[_Cell]:
        """Yield cells from z onwards. They are placed by offsets, which may be far below one ulp of z."""
        wall, k, z = self.wall, ball(self.kappa), ball(self.z)
        inner, patch = arb(0), None
        for _ in range(_MAX_CELLS):
            start = z + direction * inner
            radius, fold = free_radius(wall, k, start), 1 / root_at(wall, k, start)
            outer = (inner + min((radius / 3).mid(), max((fold / 4).mid(), (inner / 8).mid()))).mid()
            end = z + direction * outer
            if direction < 0 and not end > 0:
                outer, end = z, arb(0)
            near, far = (start, end) if direction > 0 else (end, start)
            bounds = majorant(wall, self.terms, root_at(wall, k, near), near, far)
            if self.sharp:
                if patch is None or not outer < abs(patch.centre) + patch.half:
                    half = min((radius / 3).mid(), (4 * fold + inner).mid())
                    patch = self._patch((direction * (inner + 0.99 * half)).mid(), half)
                bounds = _sharpened(bounds, patch, direction * inner, direction * outer)
            yield _Cell(outer - inner, end, bounds)
            inner = outer

    def _patch(self, offset: arb, half: arb) -> _Patch:
        wall, terms = self.wall, self.terms
        if wall.denominator == 1 and not ball(self.z) + offset > half / 2:
            offset = (half / 2 - ball(self.z)).mid()
        k, centre = ball(self.kappa), ball(self.z) + offset
        radius = min(free_radius(wall, k, centre), (4 * half).mid())
        disc = Disc.about(wall, k, terms, centre, radius)
        length = _PATCH_LENGTH + 3 * terms
        # The residual is what is left of Q when all lower orders have cancelled.
        cancelled = min(max(0, 2 * rough_log(disc.largest_root) - rough_log(disc.bounds.residual)), 4000)
        with working_precision(round_up(ROUGH_BITS + 8 * terms + cancelled / LN2, 32)):
            k, centre = ball(self.kappa), ball(self.z) + offset
            root, *rest = local_terms(wall, k, centre, terms, length + 2, half)
            excess = jet(sum(rest, arb_poly([])).coeffs(), length + 2)
            Q = jet((wall.taylor(centre, length, half) + k * k).coeffs(), length)
            q = excess + jet(root.coeffs(), length + 2)
            slope = q.derivative() / half
            residual = (
                q * q * (q * q - Q) + (3 * slope * slope - 2 * q * slope.derivative() / half) / 4
            ) * Q.inv()
        sizes = (disc.bounds.excess, disc.bounds.slope, disc.bounds.residual)
        tails = (widen(arb(0), size * disc.tail(half, length), "wkb-patch-tail") for size in sizes)
        polynomials = (polynomial(series, length) for series in (excess, slope, residual))
        return _Patch(
            offset, half, tuple(Model(p + tail, length) for p, tail in zip(polynomials, tails, strict=True))
        )


def _sharpened(bounds: Majorant, patch: _Patch, first: arb, last: arb) -> Majorant:
    ends = [(offset - patch.centre) / patch.half for offset in (first, last)]
    if not all(abs(x) <= 1 for x in ends):
        return bounds
    excess, slope, residual = (model.between(*ends).bound() for model in patch.models)
    return bounds._replace(
        excess=min(bounds.excess, excess),
        slope=min(bounds.slope, slope),
        residual=min(bounds.residual, residual),
    )
