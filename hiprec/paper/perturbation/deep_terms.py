"""The series of F and G in κ² deep in the wall, with the exponential growth taken out of the solutions.

The lemmas are those of docs/proofs/perturbation.md.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import polynomial_norm, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import jet, midpoints, polynomial
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.paper.perturbation import plan
from hiprec.paper.perturbation.inversion import inverse
from hiprec.paper.perturbation.kappa_terms import Split, Terms, decayed_part, solution_terms
from hiprec.paper.perturbation.plan import Goal, Route
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.stepping.carry import scaled_potential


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


def deep_terms(wall: Wall, z: Fraction, m: arb_poly, length: int, nats: float, early: Route) -> Split:
    """Lemma “decaying from growing”: enclose F by a solution Y that grows from b > z towards the foot.

    F = Y/W + (F(b)/G(b) − 1/(W G(b))) G, where W = G'Y − GY'. `scale` is 1/W, and `impurity` G's factor.
    The steps before the last aim at the accuracy of `early`.
    """
    b = z + plan.far_distance(wall, z, nats)
    if not 0 < z < b:
        return Split(Terms(*[arb_poly([arb.nan()] * length)] * 5))
    G, far = _growing(wall, z, b, length, nats, early)
    goal = Goal(length, nats, plan.log_ratio(inverse(G.value, length)))
    Y = advance(wall, Wave(b, arb_poly([1]), None, arb(0)), z, goal)
    scale = inverse(G.slope * Y.value + G.value * Y.slope, length)
    impurity = decayed_part(wall, b, far.value, far.slope, length) - scale * inverse(far.value, length)
    assert G.excess is not None
    assert Y.excess is not None
    F = scale * Y.value + impurity * G.value
    F_z = impurity * (G.slope + G.value * Y.rate) - scale * Y.excess
    return Split(Terms(F.truncate(length), F_z.truncate(length), G.value, G.excess, m), Y.rate, G.rate)


def _growing(
    wall: Wall, z: Fraction, b: Fraction, length: int, nats: float, early: Route
) -> tuple[Wave, Wave]:
    """Enclose G at z and at b: by its series until it varies smoothly, and then in steps."""

    def from_series(t: Fraction, nats: float) -> Wave:
        return Wave(t, *solution_terms(wall, Series.G, t, length, -nats), arb(0))

    stops = sorted({z, *(t for t in plan.growth_stops(wall, z, b, length, early.nats) if 0 < t < z)})
    if len(stops) == 1:
        return from_series(z, nats), from_series(b, nats)
    with working_precision(early.bits):
        wave = from_series(stops[0], early.nats)
        goal = Goal(length, nats, plan.grown_log_ratio(wall, stops, wave.value, length))
        for stop in stops[1:-1]:
            wave = advance(wall, wave, stop, goal._replace(nats=early.nats))
    wave = advance(wall, wave, z, goal)
    return wave, advance(wall, wave, b, goal)


def advance(wall: Wall, wave: Wave, end: Fraction, goal: Goal) -> Wave:
    """Lemma “deep step”: carry a solution to `end`, by a factor e^∫w Ŷ, where Ŷ = Σ y_k(x) s^k and s = κ².

    With the lemma's symbols: `drift` is d, `damping` λ, `source` ρ = |a| (r + dY), `kink` k, and `feedback`
    φ/λ. The errors are E = (k + ρ) e^(φ/λ)/λ of the value, and k e^−λ + (ρ + φE)/λ of the slope.
    """
    t, step, one, length = ball(wave.t), ball(end - wave.t), arb(1), goal.length
    size, square = abs(step), step * step
    q, rest = scaled_potential(wall, arb(0), t, step, rough_log(step * wall.potential(t).sqrt()) - goal.nats)
    w = midpoints(plan.trial_rate(q, goal.nats))
    drift = polynomial_norm(w.derivative() + w * w - q + widen(arb(0), rest, "wave-potential"))
    damping = 2 * (w[0] + sum(c for c in w.coeffs()[1:] if c < 0))
    if not (damping > 0 and wave.value(one).is_finite()):
        unknown = arb_poly([arb.nan()] * length)
        return Wave(end, unknown, unknown, arb(0))

    y = [arb_poly([1]), *(midpoints(slope.integral()) for slope in plan.trial_slopes(w, square, goal))]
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


def _sizes(series: arb_poly) -> arb_poly:
    return arb_poly([c.abs_upper() for c in series.coeffs()])
