"""The exponent S = ∫₀^z q dt of the reflected wave, for a polynomial V (Lemma “WKB exponent”)."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.paper.wkb import plan
from hiprec.paper.wkb.majorant import Disc, majorant, root_at
from hiprec.paper.wkb.monomials import monomials
from hiprec.paper.wkb.terms import local_terms
from hiprec.potentials.walls import Wall


class RoughAction(NamedTuple):
    """Says that ∫₀^z √Q ≥ leading and ∫₀^z |q − √Q| ≤ excess."""

    leading: arb
    excess: arb

    @property
    def decay(self) -> arb:
        """An upper bound of e^−2S."""
        return (2 * (self.excess - self.leading)).upper().exp()


def rough_action(wall: Wall, kappa: arb, z: arb, terms: int, blur: arb | int = 0) -> RoughAction:
    """Bound the action for this and every larger κ. `excess` also holds for complex κ within `blur` of it."""
    with working_precision(ROUGH_BITS):
        leading, excess, upper = arb(0), arb(0), z
        while not upper.is_zero():
            lower = max(arb(0), (upper - plan.rough_action_width(wall, kappa, upper)).mid())
            if not lower < upper:
                return RoughAction(arb(0), INFINITE)
            root = root_at(wall, kappa, lower)
            leading += (upper - lower) * root
            excess += (upper - lower) * majorant(wall, terms, root - blur, lower, upper).excess
            upper = lower
        return RoughAction(leading, excess)


def action(wall: Wall, kappa: arb, z: Fraction, terms: int, log_error: float) -> arb:
    """Enclose S, aiming at an error e^log_error if the precision allows. Too long a sum gives [0 ± ∞]."""
    least = plan.shortened(kappa.lower(), 2)
    if not 0 < ball(least) <= kappa:
        return arb(0, INFINITE)
    panels, discs = _panels(wall, least, z, terms)
    # On a disc, a larger κ adds no more than itself to |√Q|.
    bounds = [disc.largest_root + kappa + disc.bounds.excess for disc in discs]
    if not all(bound.is_finite() for bound in bounds):
        return arb(0, INFINITE)
    counts = [max(2, count) for count in plan.node_counts(panels, bounds, log_error)]
    expanded = len(monomials(wall, terms)) == terms
    if not plan.is_affordable(sum(counts), terms, expanded=expanded):
        return arb(0, INFINITE)
    total, square = arb(0), kappa * kappa
    for panel, bound, count in zip(panels, bounds, counts, strict=True):
        if expanded:
            for weight, V, series in _nodes(wall, panel, terms, count, ctx.prec):
                Q = square + V
                total += weight * Q.sqrt() * series(1 / Q)
        else:
            total += sum(
                weight * q[0] for t, weight in panel.rule(count) for q in local_terms(wall, kappa, t, terms)
            )
        total = widen(total, panel.error(count, bound), "wkb-action-quadrature")
    return total


@lru_cache(maxsize=512)
def _nodes(wall: Wall, panel: Panel, terms: int, count: int, bits: int) -> list[tuple[arb, arb, arb_poly]]:
    """Return for each node its weight, V, and q/√Q as a polynomial in 1/Q. All κ share them."""
    rows = [
        (arb(term.coefficient), int(term.z_power), -int(term.Q_power.floor()))
        for q in monomials(wall, terms)
        for term in q
    ]
    nodes = []
    for t, weight in panel.rule(count):
        coefficients = [arb(0)] * (3 * terms)
        for coefficient, exponent, index in rows:
            coefficients[index] += coefficient * t**exponent
        nodes.append((weight, wall.potential(t), arb_poly(coefficients)))
    return nodes


@lru_cache(maxsize=32)
def _panels(wall: Wall, kappa: Fraction, z: Fraction, terms: int) -> tuple[list[Panel], list[Disc]]:
    """Cover [0, z] by panels, each with a disc that holds its ellipse, for this and every larger κ."""
    with working_precision(ROUGH_BITS):
        k = ball(kappa)
        edges = sorted({Fraction(0), z, *(edge for edge in plan.panel_edges(wall, k, z) if 0 < edge < z)})
        panels, discs = [Panel(*ends) for ends in pairwise(edges)], []
        for panel in panels:
            centre = (panel.lower + panel.upper) / 2
            discs.append(Disc.about(wall, k, terms, ball(centre), ball(panel.farthest - centre)))
    return panels, discs
