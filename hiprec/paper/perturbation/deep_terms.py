"""The series of F and G in κ² deep in the wall, with the exponential growth taken out of the solutions.

The lemmas are those of docs/proofs/perturbation.md.
"""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import polynomial_norm, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import jet, polynomial
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.certified.green.plan import smooth_slope
from hiprec.paper.perturbation.kappa_terms import (
    Terms,
    decayed_part,
    inverse,
    midpoints,
    solution_terms,
    terms_work,
)
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.plan import distance, position
from hiprec.solutions.stepping.carry import scaled_potential

# Past this action, the series about the foot takes too much memory.
_SERIES_ACTION = 50_000


class Wave(NamedTuple):
    """A solution at t, as a series in κ². Its slope in the direction of growth is rate·value + excess."""

    t: Fraction
    value: arb_poly
    excess: arb_poly | None  # None leaves the slope to `advance`.
    rate: arb

    @property
    def slope(self) -> arb_poly:
        """The derivative in the direction of growth."""
        assert self.excess is not None
        return self.value * self.rate + self.excess


class Goal(NamedTuple):
    """`length` coefficients to about e^−nats, where none is more than e^log_ratio times the next."""

    length: int
    nats: float
    log_ratio: float


def deep_terms(wall: Wall, z: Fraction, m: arb_poly, length: int, nats: float) -> Terms:
    """Lemma J: enclose F by a solution Y that grows from a little beyond z towards the foot."""
    mantissa, exponent = map(int, distance(wall, arb(0), ball(z), 0.6 * nats + 10).man_exp())
    b = z + mantissa * Fraction(2) ** exponent
    G, far = _growing(wall, z, b, length, nats)
    goal = Goal(length, nats, _log_ratio(inverse(G.value, length)))
    Y = advance(wall, Wave(b, arb_poly([1]), None, arb(0)), z, goal)
    scale = inverse(G.slope * Y.value + G.value * Y.slope, length)
    impurity = decayed_part(wall, b, far.value, far.slope, length) - scale * inverse(far.value, length)
    F, F_z = scale * Y.value + impurity * G.value, impurity * G.slope - scale * Y.slope
    return Terms(F.truncate(length), F_z.truncate(length), G.value, G.slope, m)


def _growing(wall: Wall, z: Fraction, b: Fraction, length: int, nats: float) -> tuple[Wave, Wave]:
    """Enclose G at z and at b: by its series until it varies smoothly, and then in steps."""

    def from_series(t: Fraction) -> Wave:
        return Wave(t, *solution_terms(wall, Series.G, t, length, -nats), arb(0))

    smooth = _smooth_from(wall, length, nats)
    # A step shorter than the last one would be too short to tell the smooth solution from the others.
    if z - smooth < b - z:
        return from_series(z), from_series(b)
    wave, stops = from_series(smooth), _stops(wall, smooth, z, length)
    # G grows by about exp(κ² ∫ dt/2√V), which flattens its coefficients.
    delay = sum(ball(far - near) / (2 * wall.potential(ball(far)).sqrt()) for near, far in pairwise(stops))
    goal = Goal(length, nats, min(_log_ratio(wave.value), rough_log(arb(length) / delay)))
    for stop in stops[1:]:
        wave = advance(wall, wave, stop, goal)
    return wave, advance(wall, wave, b, goal)


def deep_work(wall: Wall, z: Fraction, length: int, nats: float) -> float:
    """Guess the cost of `deep_terms`, in the units of `series_work`."""
    smooth = min(z, _smooth_from(wall, length, nats))
    work = 2 * terms_work(wall, smooth, length, -nats, ctx.prec)
    # In a wall steeper than z², the later steps change fewer and fewer coefficients.
    fading = max(0, float((wall.steepest - 2) / (wall.steepest + 2)))
    depths = [rough_log(wall.action_bound(ball(t))) for t in _stops(wall, smooth, z, length)]
    for depth in (*depths[1:], depths[-1]):
        changed = min(length, nats / (1 + fading * (depth - depths[0])))
        work += (changed + 10) * nats**2 / (depth - math.log(nats)) * (1 + (ctx.prec / 300) ** 1.3)
    return work


def _smooth_from(wall: Wall, length: int, nats: float) -> Fraction:
    """Choose where the steps take over from the series: about where it costs as much as one of them."""
    cheap = nats**2 * (min(length, nats / 4) + 10) / (2 * length) * (math.gcd(*wall.steps) / wall.steps[-1])
    return position(wall, arb(0), Fraction(0), 2 * nats + length + min(cheap, _SERIES_ACTION))


def _stops(wall: Wall, start: Fraction, end: Fraction, length: int) -> list[Fraction]:
    """Choose steps over which V changes mildly. The last is at least half as long as the others."""
    stops = [start]
    with working_precision(ROUGH_BITS):
        while (t := stops[-1]) < end:
            # The deeper the step, the fewer terms matter, and the more ln V may rise.
            rise = min(max(1, rough_log(wall.action_bound(ball(t)) / length) / 4 - 0.5), 6)
            step = t * Fraction(min(1 / 4, rise / (float(wall.steepest) + 2 * (rise - 1))))
            stops.append(end if end - t <= step else Fraction(float(t + min(step, (end - t) / 2))))
    return stops


def advance(wall: Wall, wave: Wave, end: Fraction, goal: Goal) -> Wave:
    """Lemma A: carry a solution to `end`, by a factor e^∫w Σ y_k κ^(2k) that is a function of the share x."""
    t, step, one, length = ball(wave.t), ball(end - wave.t), arb(1), goal.length
    size, square = abs(step), step * step
    q, rest = scaled_potential(wall, arb(0), t, step, rough_log(step * wall.potential(t).sqrt()) - goal.nats)
    w = _trimmed(midpoints(smooth_slope(q, goal.nats)), -goal.nats)
    drift = polynomial_norm(w.derivative() + w * w - q + widen(arb(0), rest, "wave-potential"))
    damping = 2 * (w[0] + sum(c for c in w.coeffs()[1:] if c < 0))
    if not (damping > 0 and wave.value(one).is_finite()):
        return Wave(end, arb_poly([arb.nan()] * length), arb_poly([]), arb(0))

    y = _smooth_terms(w, square, goal)
    p = [term.derivative() for term in y]
    residuals = (
        polynomial_norm(slope.derivative() + 2 * w * slope - square * fed)
        for slope, fed in zip([*p, arb_poly([])], [arb_poly([]), *y], strict=True)
    )
    drifts = arb_poly([drift * polynomial_norm(term) for term in y])
    source = _sizes(wave.value) * (arb_poly(list(residuals)) + drifts)
    kink = arb_poly([])
    if wave.excess is not None:
        bend = arb_poly([slope[0] for slope in p]) + (w[0] - wave.rate * size)
        kink = _sizes(wave.excess * size - wave.value * bend)

    with working_precision(ROUGH_BITS):
        feedback = arb_poly([drift / damping, square / damping])
        spread = polynomial(jet(feedback.coeffs(), length).exp(), length)
        error = (kink + source).truncate(length) * (1 / damping) * spread
        slope_error = kink * (-damping).exp() + source * (1 / damping) + feedback * error
    value, excess = (wave.value * arb_poly([term(one) for term in terms]) for terms in (y, p))
    value = arb_poly([widen(value[n], error[n], "wave-value") for n in range(length)])
    excess = arb_poly([widen(excess[n], slope_error[n], "wave-slope") for n in range(length)])
    growth = w.integral()(one).exp()
    return Wave(end, value * growth, excess * (growth / size), w(one) / size)


def _smooth_terms(w: arb_poly, square: arb, goal: Goal) -> list[arb_poly]:
    """Guess the slowly varying y_k that matter: y₀ = 1, y_k(0) = 0, y_k'' + 2w y_k' = square·y_(k−1)."""
    longest, log_rate = int(goal.nats), rough_log(2 * w[0])
    reciprocal = _trimmed(midpoints(inverse(2 * w, longest)), -log_rate - goal.nats)
    y = [arb_poly([1])]
    for k in range(1, goal.length):
        term, slope = y[-1] * square, arb_poly([])
        least = max(rough_log(term(arb(1))) - log_rate, -k * goal.log_ratio) - goal.nats
        for _ in range(longest):
            term = _trimmed((term * reciprocal).truncate(longest + k), least)
            if not term:
                break
            slope, term = slope + term, -term.derivative()
        if not slope:
            break
        y.append(midpoints(slope.integral()))
    return y


def _log_ratio(series: arb_poly) -> float:
    """Return the logarithm of the last ratio of two coefficients, which is the largest."""
    *_, before, last = (0.0, *map(rough_log, series.coeffs()))
    return before - last if math.isfinite(before - last) else 0


def _trimmed(poly: arb_poly, log_least: float) -> arb_poly:
    """Leave out the last coefficients, as far as they are below e^log_least."""
    length, least = len(poly), arb(log_least).exp()
    while length and not abs(poly[length - 1]) > least:
        length -= 1
    return poly.truncate(length)


def _sizes(series: arb_poly) -> arb_poly:
    return arb_poly([c.abs_upper() for c in series.coeffs()])
