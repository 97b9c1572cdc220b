"""The routes to the slopes, their windows and their precision. No bound relies on this module."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from flint import arb, arb_poly, arb_series, ctx

from hiprec.balls.bounds import polynomial_norm, rough_log
from hiprec.balls.exact import as_ball, ball
from hiprec.balls.model import midpoints
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.fixed_point import spacing
from hiprec.solutions.at_foot.plan import phase_work, solutions_work
from hiprec.solutions.at_foot.truncation import Growth
from hiprec.solutions.plan import distance, position

Kappas: TypeAlias = Sequence[Fraction | arb]

# More than g'' can cancel within the limits: V(z)/κ⁴ for α = 200 and the largest κ.
SPARE_BITS = 16_000
# By trial: enough for the first try to serve, unless z is close to a zero of g' or g''.
_GUARD_BITS = 10
# Covers the powers of Q that the estimates from the action leave out.
_MARGIN = 6
# The midpoint rule on so many cells finds an action to a few per cent, and errs on the low side.
_CELLS = 6
# √(κ² + V) exceeds the larger root by √2 at most, so a larger share than this is an error of the rule.
_MOST_EXCESS = 0.25
# A window keeps this factor clear of the foot, where Taylor steps grow short.
ROOM = 1.2
# The errors of about e³ steps add up in a window, and of at most e¹⁰ on the way from the foot.
STEP_NATS, GROWTH_NATS = 3, 10
# From timing: a window costs this many merged terms for each κ and nat, its setting up as much as
# this many κ, and past this many nats the cost of a term grows with them.
_WINDOW_WORK, _WINDOW_SETUP, _SHORT_NATS = 30, 4, 100
# From timing: the series of a sum is cheap while κz is below this share of the nats.
_HANDOVER_SHARE = 0.25

# The way from the foot to a deep basis. H is less than the bound of its series by up to e to this power.
_OVERESTIMATE = 20
# From timing: the series is cheaper than steps up to nats² of action, over the powers in one factor V,
# which count as at least this many.
_FEWEST_POWERS = 8
# By trial: a step of this many times the nats in action lets the WKB iteration converge, and the same
# many times α + 2 for each nat outweigh the foot.
_SMOOTH_ACTION, _FOOT_ACTION = 20, 10
# A step is at most this share of the way to the nearest singularity, so a term gains ln 4 ≈ 1.39, of
# which this much is counted on.
_STEP_SHARE, _TERM_NATS = 1 / 4, 1.2
# Where no term of Q leads, V may grow by e to this power on a step.
_PLAIN_STEP_NATS = 0.75
# By trial: the Taylor terms of V on a step span this many times the nats by which V grows on it.
_SPREAD = 3
# Two exponents count as at least this far apart, and a trial slope has this many terms to spare.
_LEAST_GAP, _SPARE_TERMS = 1e-9, 4


def guard_bits(wall: Wall, kappa: Fraction, z: Fraction) -> int:
    """Return the bits of the first try, past those asked."""
    return _GUARD_BITS + int(expected_loss(wall, kappa, z) / LN2)


def expected_loss(wall: Wall, kappa: Fraction, z: Fraction) -> float:
    """Guess how many nats cancel in g'', whose size is set by V''(z) or by the reflection at the foot."""
    with working_precision(ROUGH_BITS):
        k, x = ball(kappa), ball(z)
        action = abs(k * x)
        # The coefficient of reflection is about Γ(α + 1)/(2κ)^(α + 2), while that is small.
        alpha = float(wall.terms[0].exponent)
        reflection = max(0, (alpha + 2) * rough_log(2 * k * ball(wall.length)) - math.lgamma(alpha + 1))
        if z <= 0:
            return reflection + max(0, rough_log(action))
        V = wall.potential(x)
        # A power that is nearly flat has z²V'' of only about αV.
        local = rough_log((k * k + V) ** 2 * x * x / V) - math.log(min(1, alpha))
        return max(0, min(local, reflection + 2 * float(action + x * V.sqrt())))


def has_window(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> bool:
    """Whether the action from the foot is so large that a window is cheaper than the series."""
    x = ball(z)
    return bool(x + distance(wall, _least(kappas), x, -ROOM * (nats + 2 * _MARGIN)) > 0)


def window_end(wall: Wall, kappas: Kappas, z: Fraction, nats: float, side: int) -> arb:
    """Return the offset from z, to the side of this sign, from which a slope forgets these nats."""
    return distance(wall, _least(kappas), ball(z), side * (nats / 2 + _MARGIN))


def window_bits(nats: float) -> int:
    """Towards the foot the Taylor terms alternate, and their radii grow faster than the solution."""
    return bits_of(2 * nats + _MARGIN)


class Aim(NamedTuple):
    """The working precision of a series, and the logarithm of the error allowed in C and G/z."""

    bits: int
    log_error: float


def series_aim(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> Aim:
    """Choose for F = C + mG to e^−nats at z. It cancels twice the action."""
    action = _action(wall, kappas, z)
    return Aim(bits_of(nats + 2 * action + _MARGIN), -nats - action - _MARGIN)


def decay_point(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> Fraction:
    """Return a point at which to impose the decay of F, so that F is good to e^−nats up to z."""
    least, action = _least(kappas), nats / 2 + _MARGIN
    end = position(wall, least, z, action)
    if len(kappas) == 1:
        return end
    # `position` counts only the larger of κ² and V. For a whole panel it pays to take back the excess.
    excess = _action_between(wall, least, z, end) - action
    return (
        position(wall, least, z, action - min(excess / math.sqrt(2), _MOST_EXCESS * action))
        if excess > 0
        else end
    )


def decay_error(wall: Wall, kappas: Kappas, z: Fraction, b: Fraction, nats: float) -> float:
    """Return the logarithm of the error allowed in C and G/b at the decay point b.

    G has grown on the way from z: by half the nats for the least κ, and by more for the largest.
    """
    least = -nats / 2 - _action(wall, [_least(kappas)], z)
    if len(kappas) == 1:
        return least - _MARGIN
    largest = _action_between(wall, _largest(kappas), z, b) - nats - _action(wall, kappas, z) - _MARGIN
    return min(least, largest) - _MARGIN


def _action_between(wall: Wall, kappa: arb, start: Fraction, end: Fraction) -> float:
    with working_precision(ROUGH_BITS):
        z, step = ball(start), ball(end - start) / _CELLS
        roots = ((kappa**2 + wall.potential(z + (n + 0.5) * step)).sqrt() for n in range(_CELLS))
        return float(step * sum(roots, arb(0)))


def decay_phase(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> int:
    """Return a κb that does the same for each of many κ, or 0 if that would cost more."""
    least = _least(kappas)
    if len(kappas) == 1 or not least > 0:
        return 0
    largest, log_error = _largest(kappas), -nats / 2 - _action(wall, kappas, z)
    with working_precision(ROUGH_BITS):
        phase = math.ceil(float(largest * ball(z)) + nats / 2 + _MARGIN)
    plain = solutions_work(wall, largest, len(kappas), decay_point(wall, kappas, z, nats), log_error)
    return phase if phase_work(wall, least, len(kappas), phase, log_error) < plain else 0


def is_wide(wall: Wall, kappas: Kappas, z: Fraction, nats: float) -> bool:
    """Whether the series would cost more than a window in carrying the decay condition back to z."""
    if len(wall.terms) == 1:
        return False
    end, log_error = decay_point(wall, kappas, z, nats), -nats / 2 - _action(wall, kappas, z)
    work = solutions_work(wall, _largest(kappas), len(kappas), end, log_error)
    return work > _WINDOW_WORK * (len(kappas) + _WINDOW_SETUP) * nats * max(1, nats / _SHORT_NATS)


def handover(wall: Wall, kappas: Kappas, nats: float) -> Fraction:
    """Return a point up to which the series is cheap. Closer to the foot, Taylor steps are short."""
    return min(
        position(wall, arb(0), Fraction(0), 1),
        position(wall, _least(kappas), Fraction(0), _HANDOVER_SHARE * nats),
    )


def _action(wall: Wall, kappas: Kappas, z: Fraction) -> float:
    return Growth.of_solution(wall, _largest(kappas), ball(z)).total if z else 0


def _least(kappas: Kappas) -> arb:
    return min(as_ball(kappa).mid() for kappa in kappas)


def _largest(kappas: Kappas) -> arb:
    return max(as_ball(kappa).mid() for kappa in kappas)


def growth_bits(wall: Wall, kappa: Fraction, z: Fraction, nats: float) -> int:
    """Return the precision for H = e^S, whose relative error is the absolute one of S."""
    growth = Growth.of_solution(wall, ball(kappa), ball(z))
    return bits_of(nats + max(0, rough_log(growth.kappa + growth.wall)))


def series_end(wall: Wall, kappa: arb, z: Fraction, nats: float) -> tuple[Fraction, float]:
    """Return the point up to which H comes from its series, and the logarithm of the error allowed there."""
    gap = spacing(wall)
    action = nats * max(2, nats * gap / max(wall.steps[-1], _FEWEST_POWERS * gap))
    end = min(z, position(wall, kappa, Fraction(0), action))
    growth = Growth.of_solution(wall, kappa, ball(end))
    return end, max(float(growth.kappa), float(growth.wall) / len(wall.terms)) - nats - _OVERESTIMATE


def long_step(wall: Wall, kappa: arb, start: Fraction, nats: float) -> tuple[Fraction, float]:
    """Return the end of a step, and the nats that the sizes of V about it span.

    It is long if one term of Q outweighs the others far around, as WKB needs.
    """
    t, alpha = ball(start), float(wall.steepest)
    exponents = [0, *(float(term.exponent) for term in wall.terms), -2]
    sizes = map(rough_log, (kappa * kappa, *wall.parts(t), (_FOOT_ACTION * nats * (alpha + 2) / t) ** 2))
    *others, (size, exponent) = sorted(zip(sizes, exponents, strict=True))
    radius = min(-math.expm1((other - size) / max(abs(exponent - own), _LEAST_GAP)) for other, own in others)
    share = min(_STEP_SHARE, max(_PLAIN_STEP_NATS / alpha, _STEP_SHARE * radius if exponent >= 0 else 0))
    return Fraction(float(start) * (1 + share)), _SPREAD * share * alpha


def is_smooth(action: arb, nats: float) -> bool:
    """Whether a step of this action is long enough for `smooth_slope`."""
    return bool(action > _SMOOTH_ACTION * nats)


def smooth_slope(q: arb_poly, nats: float) -> arb_poly:
    """Guess the solution of w' + w² = q that varies slowly, by the WKB iteration w += (q − w' − w²)/2√q."""
    log_size = rough_log(q(arb(0))) / 2
    with working_precision(ctx.prec):
        ctx.cap = length = int((nats + log_size) / _TERM_NATS) + _SPARE_TERMS
        root = arb_series(q.coeffs(), prec=length).sqrt()
        w, inverse, last = midpoints(root), midpoints(1 / (2 * root)), math.inf
        residual = -w.derivative()
        for _ in range(length):
            size = rough_log(polynomial_norm(residual))
            if not log_size - nats < size < last:
                break
            change = midpoints((residual * inverse).truncate(length))
            residual -= change.derivative() + (change * (2 * w + change)).truncate(length)
            w, last = w + change, size
        return midpoints(w)
