"""The guesses of the WKB bounds: cells, panels, numbers of nodes, precision and trial slopes.

They decide cost and sharpness, never truth. A constant whose comment derives nothing is a round value, whose
effect `python -m benchmarks.approx speed sharpness` shows.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import polynomial_norm, rough_log
from hiprec.balls.exact import ball, power
from hiprec.balls.model import jet, midpoints, polynomial
from hiprec.balls.precision import LN2, ROUGH_BITS, round_up, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.paper.wkb.majorant import change_on_disc, derivative_bounds, root_at
from hiprec.paper.wkb.terms import local_terms
from hiprec.potentials.walls import Wall

# The majorant needs the change of Q on a disc below Q, and grows fast as it gets near.
_MOST_CHANGE = 0.6
# A radius or a width that is too large shrinks by this factor.
_SHRINK = 0.8
# A panel's ellipse reaches 1.42 widths from its centre, so this share of the free radius about fits.
_PANEL_SHARE = 0.7
# Operations times bits: a minute or so. Only a series far past its best term needs more.
_MAX_ACTION_WORK = 2e10

# The residual is bounded by its worst value on a cell, so cells are a small share of the free radius, and
# of the damping length 1/√Q. Those far from z matter less, and grow with their distance.
_RADIUS_PER_CELL, _CELLS_PER_FOLD, _DISTANCE_PER_CELL = 3, 4, 8
MAX_RESIDUAL_CELLS = 600
# Once the bracket beyond the cells is this many times below their sum, more cells gain an eighth at most.
_NEGLIGIBLE = 8

MAX_SIGNED_CELLS = 200
SIGNED_ATTEMPTS = 3
# Each attempt aims this many nats below the last, and is the last unless it gains this factor.
_SIGNED_AIM, _SIGNED_GAIN = 24, 16
# The signed remainder needs Taylor polynomials about this long, and longer ones cost many seconds.
_MAX_SIGNED_NATS = 250
# The most of ∫√Q on one cell. The correction has the factor e^(2∫√Q), whose series needs spare terms.
_CELL_ACTION, _SPARE_LENGTH = 4, 16
# The Taylor coefficients on a cell fall by about this many nats each.
_NATS_PER_COEFFICIENT = 1.2
# The correction mends what a trial slope of so many terms leaves.
_MAX_TRIAL_TERMS = 12
# The damping in the integral depends on the error itself, so a second pass uses the result of the first.
_PASSES = 2
# A value that is far below its terms, as near a zero, gets at most so many more bits.
_MAX_EXTRA_BITS = 1024


def term_guard(terms: int) -> int:
    """Guess the bits that the last term loses."""
    return 16 + 4 * terms


def sum_guard(terms: int) -> int:
    """Guess the bits that the sum of the terms loses, in which the last ones weigh little."""
    return 16 + 2 * terms


def slope_bits(wall: Wall, kappa: Fraction, z: Fraction, values: Sequence[arb], bits: int) -> int:
    """Return the bits that u and v need, for so many in each of the `values` of g, g' and g''."""
    with working_precision(ROUGH_BITS):
        root = root_at(wall, ball(kappa), ball(z))
        # What a unit error of the slopes does to the three values.
        scales = [ball(2 * kappa * min(z, Fraction(0))).exp() / root**n for n in (2, 1, 0)]
        smallest = min(rough_log(value / (scale * root)) for value, scale in zip(values, scales, strict=True))
    return bits + round_up(min(max(0, -smallest / LN2), _MAX_EXTRA_BITS), 32)


def enclosing_terms(terms: int) -> int:
    """Return the length of the sum that encloses the slopes. Two more terms do where the series is good."""
    return terms + 2


def free_radius(wall: Wall, kappa: arb, t: arb) -> arb:
    """Return a distance from t within which Q changes by no more than about half."""
    with working_precision(ROUGH_BITS):
        t = t.mid()
        Q = (kappa * kappa + wall.potential(t)).mid()
        if wall.denominator > 1:
            sizes = zip(wall.parts(t), wall.terms, strict=True)
            radius = min(t / 2, *((t / ball(a) * (1 + Q / part).log()).mid() for part, (_, a) in sizes))
        else:
            radius = min((power(power(t, a) + Q / ball(c), 1 / a) - t).mid() for c, a in wall.terms)
        while change_on_disc(wall, t, radius) > _MOST_CHANGE * Q:
            radius = (_SHRINK * radius).mid()
        return radius.mid()


def rough_action_width(wall: Wall, kappa: arb, upper: arb) -> arb:
    """Return a width below `upper` over which Q falls by half at most."""
    return (kappa * kappa + wall.potential(upper)) / (2 * derivative_bounds(wall, upper, upper, 1)[0])


def panel_edges(wall: Wall, kappa: arb, z: Fraction) -> list[Fraction]:
    """Cut [0, z] into panels whose ellipses lie within the free radius."""
    edges = [Fraction(0)]
    while (lower := edges[-1]) < z:
        width = free_radius(wall, kappa, ball(lower)) * _PANEL_SHARE
        while True:
            panel = Panel(lower, min(lower + shortened(width, 4), z))
            centre = (panel.lower + panel.upper) / 2
            if ball(panel.farthest - centre) < free_radius(wall, kappa, ball(centre)):
                break
            width *= _SHRINK
        edges.append(panel.upper)
    return edges


def shortened(value: arb, bits: int) -> Fraction:
    """Round a positive midpoint down to this many bits, so that neighbours share their cached work."""
    mantissa, exponent = map(int, value.mid().man_exp())
    dropped = max(mantissa.bit_length() - bits, 0)
    return (mantissa >> dropped) * Fraction(2) ** (exponent + dropped)


def node_counts(panels: Sequence[Panel], bounds: Sequence[arb], log_error: float) -> list[int]:
    """Return the nodes on each panel for an error e^log_error of S, if the working precision allows that."""
    sizes = [rough_log(bound * ball(panels[-1].upper)) for bound in bounds]
    log_error = max(log_error, max(sizes) - ctx.prec * LN2)
    return [round_up(panel.count_for(size - log_error), 4) for panel, size in zip(panels, sizes, strict=True)]


def is_affordable(nodes: int, terms: int, *, expanded: bool) -> bool:
    """Whether S can be summed in time, from the monomials if they are `expanded` and else by recursion."""
    return bool(nodes * terms ** (2 if expanded else 3) * ctx.prec <= _MAX_ACTION_WORK)


def residual_width(wall: Wall, kappa: arb, start: arb, distance: arb) -> arb:
    """Return the width of the residual's cell that begins at `start`, this far from z."""
    radius, fold = free_radius(wall, kappa, start), 1 / root_at(wall, kappa, start)
    wanted = max((fold / _CELLS_PER_FOLD).mid(), (distance / _DISTANCE_PER_CELL).mid())
    return min((radius / _RADIUS_PER_CELL).mid(), wanted)


def has_enough_cells(best: arb, total: arb, beyond: arb, goal: arb) -> bool:
    """Whether more cells cannot lower the `best` bound by much, or need not."""
    return bool(best < goal or _NEGLIGIBLE * beyond < total or not total < best)


def signed_nats(root: arb, widest: arb, before: arb, goal: arb) -> float | None:
    """Return the next aim of the signed remainder, or None if the radii of the slopes will not repay it."""
    nats = max(0, rough_log(root) - rough_log(widest)) + _SIGNED_AIM
    return (
        None if widest < 4 * goal or nats > _MAX_SIGNED_NATS or not _SIGNED_GAIN * widest < before else nats
    )


def signed_bits(nats: float) -> int:
    """Return the precision of the signed remainder."""
    return round_up(2 * ROUGH_BITS + nats / LN2, 32)


def signed_width(wall: Wall, kappa: arb, t: arb, crude: arb, log_goal: float) -> arb | None:
    """Return the width of the signed remainder's cell from t on, or None to start from the bracket at t."""
    root = root_at(wall, kappa, t)
    # Where p exceeds q, the series says less than the bracket.
    if derivative_bounds(wall, t, t, 1)[0] > 4 * root**3 or rough_log(crude.rad()) < log_goal:
        return None
    return min((free_radius(wall, kappa, t) / 2).mid(), (_CELL_ACTION / root).mid())


def signed_length(nats: float) -> int:
    """Return the length of the polynomials on a cell."""
    return _SPARE_LENGTH + math.ceil(max(0, nats) / _NATS_PER_COEFFICIENT)


def wkb_slope(wall: Wall, kappa: arb, centre: arb, half: arb, side: int, terms: int, length: int) -> arb_poly:
    """Return half·(q + p) as a polynomial in x, with the sum cut before its terms grow."""
    found = local_terms(wall, kappa, centre, min(terms, _MAX_TRIAL_TERMS), length + 1, half)
    sizes = [rough_log(polynomial_norm(term)) for term in found]
    kept = sum(found[: sizes.index(min(sizes)) + 1], arb_poly([]))
    q = jet([c * half * side**n for n, c in enumerate(kept.coeffs())], length + 1)
    return midpoints(polynomial(q + q.log().derivative() / 2, length))


def corrected(w: arb_poly, Q: arb_poly, end: arb, length: int) -> arb_poly:
    """Add to w the solution of e' = 2we + w² − Q − w' that makes the sum `end` at x = 1."""
    for _ in range(_PASSES):
        exponent = jet((2 * w).integral().coeffs(), length)
        growth = exponent.exp()
        residual = jet((w * w - Q - w.derivative()).coeffs(), length)
        forced = midpoints(polynomial(growth * (residual * (-exponent).exp()).integral(), length))
        free = midpoints(polynomial(growth, length))
        w = midpoints(w + forced + free * ((end - (w + forced)(1)) / free(1)))
    return w
