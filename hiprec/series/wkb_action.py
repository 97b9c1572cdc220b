"""The exponent S = ∫₀^z q dt of the reflected wave, for a polynomial V (Lemma S, docs/proofs/wkb.md)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import INFINITE, rough_log, widen
from hiprec.balls.precision import LN2, ROUGH_BITS, working_precision
from hiprec.series.wkb import Disc, derivative_bounds, free_radius, local_terms, majorant, root_at
from hiprec.walls import Wall

# Products times Taylor terms times bits: a minute or so. Only a series far past its best term needs more.
_MAX_WORK = 3e9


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


def action(wall: Wall, kappa: arb, z: arb, terms: int, log_error: float) -> arb:
    """Enclose S, aiming at an error e^log_error if the precision allows. Too long a sum gives [0 ± ∞]."""
    panels = list(_panels(wall, kappa, z, terms))
    log_error = max(log_error, max(rough_log(panel.size) for panel in panels) - ctx.prec * LN2)
    lengths = [panel.length_for(log_error - math.log(len(panels))) for panel in panels]
    if sum(length + 2 * terms for length in lengths) * terms**2 * ctx.prec > _MAX_WORK:
        return arb(0, INFINITE)
    total = arb(0)
    for panel, length in zip(panels, lengths, strict=True):
        q = sum(local_terms(wall, kappa, panel.centre, terms, length, panel.half), arb_poly([])).integral()
        tail = panel.size * panel.disc.tail(panel.half, length)
        total += widen(panel.half * (q(1) - q(-1)), tail, "wkb-action-tail")
    return total


class _Panel(NamedTuple):
    centre: arb
    half: arb
    disc: Disc

    @property
    def size(self) -> arb:
        """The width times a bound of |q| on the disc."""
        return 2 * self.half * (self.disc.largest_root + self.disc.bounds.excess)

    def length_for(self, log_error: float) -> int:
        nats = min(rough_log(2 * self.size) - log_error, ctx.prec)
        return math.ceil(nats / rough_log(self.disc.radius / self.half)) if nats > 0 else 1


def _panels(wall: Wall, kappa: arb, z: arb, terms: int) -> Iterator[_Panel]:
    lower = arb(0)
    while lower is not z:
        half = free_radius(wall, kappa, lower) / 3
        upper = (lower + 2 * half).mid()
        while True:
            upper = upper if upper < z else z
            centre, half = (upper + lower) / 2, (upper - lower) / 2
            radius = free_radius(wall, kappa, centre)
            if radius > 2.5 * half:
                break
            upper = (lower + 1.5 * half).mid()
        # On a larger disc the bounds of the late terms grow faster than the Taylor terms shrink.
        yield _Panel(centre, half, Disc.about(wall, kappa, terms, centre, min(radius, (5 * half).mid())))
        lower = upper
