"""The series of F and G in κ² deep in the wall, with the exponential growth taken out of the solutions.

The lemmas are those of docs/proofs/perturbation.md.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import polynomial_norm, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import jet, polynomial
from hiprec.balls.precision import working_precision
from hiprec.core.deep_basis import smooth_slope
from hiprec.series.double import Series
from hiprec.series.kappa_terms import Terms, decayed_part, inverse, solution_terms
from hiprec.series.taylor import scaled_potential
from hiprec.walls import Wall
from hiprec.walls.action import distance, position

# A series with about this many terms costs as much as one step.
_CHEAP_TERMS = 100_000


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


def deep_terms(wall: Wall, z: Fraction, m: arb_poly, length: int, nats: float) -> Terms:
    """Lemma J: enclose F by a solution Y that grows from a little beyond z towards the foot."""
    mantissa, exponent = map(int, distance(wall, arb(0), ball(z), 0.6 * nats + 10).man_exp())
    b = z + mantissa * Fraction(2) ** exponent
    G, far = _growing(wall, z, b, length, nats)
    Y = advance(wall, Wave(b, arb_poly([1]), None, arb(0)), z, length, nats)
    scale = inverse(G.slope * Y.value + G.value * Y.slope, length)
    impurity = decayed_part(wall, b, far.value, far.slope, length) - scale * inverse(far.value, length)
    F, F_z = scale * Y.value + impurity * G.value, impurity * G.slope - scale * Y.slope
    return Terms(F.truncate(length), F_z.truncate(length), G.value, G.slope, m)


def _growing(wall: Wall, z: Fraction, b: Fraction, length: int, nats: float) -> tuple[Wave, Wave]:
    """Enclose G at z and at b: by its series until it varies smoothly, and then in steps."""

    def from_series(t: Fraction) -> Wave:
        return Wave(t, *solution_terms(wall, Series.G, t, length, -nats), arb(0))

    cheap = _CHEAP_TERMS / length if len(wall.terms) == 1 else 0
    smooth = position(wall, arb(0), Fraction(0), max(4 * nats + length, cheap))
    # A step shorter than the last one would be too short to tell the smooth solution from the others.
    if z - smooth < b - z:
        return from_series(z), from_series(b)
    wave, share = from_series(smooth), min(Fraction(1, 4), Fraction(3, 4) / wall.steepest)
    steps = math.ceil(math.log(z / smooth) / math.log1p(share))
    for step in range(1, steps):
        wave = advance(wall, wave, Fraction(smooth * float(z / smooth) ** (step / steps)), length, nats)
    wave = advance(wall, wave, z, length, nats)
    return wave, advance(wall, wave, b, length, nats)


def advance(wall: Wall, wave: Wave, end: Fraction, length: int, nats: float) -> Wave:
    """Lemma A: carry a solution to `end`, as e^∫w times polynomials y_n in the share x of the way."""
    t, step, one = ball(wave.t), ball(end - wave.t), arb(1)
    size, square = abs(step), step * step
    q, rest = scaled_potential(wall, arb(0), t, step, rough_log(step * wall.potential(t).sqrt()) - nats)
    w = _trimmed(smooth_slope(q, nats), -nats)
    drift = polynomial_norm(w.derivative() + w * w - q + widen(arb(0), rest, "wave-potential"))
    damping = 2 * (w[0] - polynomial_norm(w.right_shift(1)))
    if not (damping > 0 and wave.value(one).is_finite()):
        return Wave(end, arb_poly([arb.nan()] * length), arb_poly([]), arb(0))

    y = _smooth_terms(w, square, wave.value, length, nats)
    p = [term.derivative() for term in y]
    residuals = (
        slope.derivative() + 2 * w * slope - square * fed
        for slope, fed in zip(p, [arb_poly([]), *y], strict=False)
    )
    source = arb_poly(
        [polynomial_norm(r) + drift * polynomial_norm(term) for r, term in zip(residuals, y, strict=True)]
    )
    offset = _sizes(wave.value - arb_poly([term[0] for term in y]))
    kink = arb_poly([])
    if wave.excess is not None:
        start = wave.excess * size + wave.value * (wave.rate * size - w[0])
        kink = _sizes(start - arb_poly([slope[0] for slope in p]))

    feedback = arb_poly([drift / damping, square / damping])
    with working_precision(ctx.prec):
        spread = polynomial(jet(feedback.coeffs(), length).exp(), length)
    error = ((offset + (kink + source) * (1 / damping)) * spread).truncate(length)
    slope_error = kink * (-damping).exp() + source * (1 / damping) + feedback * error
    value = arb_poly([widen(y[n](one), error[n], "wave-value") for n in range(length)])
    excess = arb_poly([widen(p[n](one), slope_error[n], "wave-slope") for n in range(length)])
    growth = w.integral()(one).exp()
    return Wave(end, value * growth, excess * (growth / size), w(one) / size)


def _smooth_terms(w: arb_poly, square: arb, start: arb_poly, length: int, nats: float) -> list[arb_poly]:
    """Guess the y_n with y_n'' + 2w y_n' = square·y_(n−1) that vary slowly, and start as given."""
    longest, log_rate = int(nats) + length // 2, rough_log(2 * w[0])
    reciprocal = _trimmed(inverse(2 * w, longest), -log_rate - nats)
    y = [arb_poly([start[0].mid()])]
    for n in range(1, length):
        term, slope = y[-1] * square, arb_poly([])
        goal = max(rough_log(term(arb(1))) - log_rate, rough_log(start[n])) - nats
        for _ in range(longest):
            term = _trimmed((term * reciprocal).truncate(longest), goal)
            if not term:
                break
            slope, term = slope + term, -term.derivative()
        y.append(_trimmed(slope.integral() + start[n], -math.inf))
    return y


def _trimmed(poly: arb_poly, log_least: float) -> arb_poly:
    """Return the midpoints, without the last ones that are below e^log_least."""
    coefficients = list(map(arb.mid, poly.coeffs()))
    least = arb(log_least).exp()
    while coefficients and abs(coefficients[-1]) < least:
        coefficients.pop()
    return arb_poly(coefficients)


def _sizes(series: arb_poly) -> arb_poly:
    return arb_poly([c.abs_upper() for c in series.coeffs()])
