"""The exponent S = ∫₀^z q dt of the reflected wave, for a polynomial V (Lemma S, docs/proofs/wkb.md)."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import INFINITE, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, round_up, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.paper.wkb.monomials import monomials
from hiprec.paper.wkb.terms import Disc, derivative_bounds, free_radius, local_terms, majorant, root_at
from hiprec.potentials.walls import Wall

# Operations times bits: a minute or so. Only a series far past its best term needs more.
_MAX_WORK = 2e10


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
            Q = kappa * kappa + wall.potential(upper)
            lower = max(arb(0), (upper - Q / (2 * derivative_bounds(wall, upper, upper, 1)[0])).mid())
            root = root_at(wall, kappa, lower)
            leading += (upper - lower) * root
            excess += (upper - lower) * majorant(wall, terms, root - blur, lower, upper).excess
            upper = lower
        return RoughAction(leading, excess)


def action(wall: Wall, kappa: arb, z: Fraction, terms: int, log_error: float) -> arb:
    """Enclose S, aiming at an error e^log_error if the precision allows. Too long a sum gives [0 ± ∞]."""
    panels = _panels(wall, _just_below(kappa.lower(), 2), z, terms)
    # On a disc, a larger κ adds no more than itself to |√Q|.
    bounds = [disc.largest_root + kappa + disc.bounds.excess for _, disc in panels]
    sizes = [rough_log(bound * ball(z)) for bound in bounds]
    log_error = max(log_error, max(sizes) - ctx.prec * LN2)
    counts = [
        round_up(panel.count_for(size - log_error), 4) for (panel, _), size in zip(panels, sizes, strict=True)
    ]
    expanded = len(monomials(wall, terms)) == terms
    if sum(counts) * terms ** (2 if expanded else 3) * ctx.prec > _MAX_WORK:
        return arb(0, INFINITE)
    total, square = arb(0), kappa * kappa
    for (panel, _), bound, count in zip(panels, bounds, counts, strict=True):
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
def _panels(wall: Wall, kappa: Fraction, z: Fraction, terms: int) -> list[tuple[Panel, Disc]]:
    """Cover [0, z] by panels, each with a disc that holds its ellipse, for this and every larger κ."""
    panels, lower = [], Fraction(0)
    with working_precision(ROUGH_BITS):
        k = ball(kappa)
        while lower < z:
            width = free_radius(wall, k, ball(lower)) * 0.7
            while True:
                panel = Panel(lower, min(lower + _just_below(width, 4), z))
                centre = (panel.lower + panel.upper) / 2
                radius = ball(panel.farthest - centre)
                if radius < free_radius(wall, k, ball(centre)):
                    break
                width *= 0.8
            panels.append((panel, Disc.about(wall, k, terms, ball(centre), radius)))
            lower = panel.upper
    return panels


def _just_below(value: arb, bits: int) -> Fraction:
    """Round a positive midpoint down to this many bits."""
    mantissa, exponent = map(int, value.mid().man_exp())
    dropped = max(mantissa.bit_length() - bits, 0)
    return (mantissa >> dropped) * Fraction(2) ** (exponent + dropped)
