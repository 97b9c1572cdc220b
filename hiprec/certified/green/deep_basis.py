"""F and G far from the foot, where their size needs ∫v over the whole way (Lemma “Riccati step”)."""

from __future__ import annotations

from fractions import Fraction

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import INFINITE, polynomial_norm, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_of, working_precision
from hiprec.certified.green import plan
from hiprec.certified.green.slopes import Basis, foot_slope
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.summation import solutions
from hiprec.solutions.stepping.carry import carry, scaled_potential


def deep_basis(wall: Wall, kappa: Fraction, z: Fraction, u: arb, v: arb, nats: float) -> Basis:
    """Enclose the basis from H = C + κG and the slopes, by FH = (κ − m)/(u + v) and H − F = (κ − m)G."""
    m = -foot_slope(wall, kappa, nats)
    H = _growing_solution(wall, kappa, z, nats + plan.GROWTH_NATS)
    wronskian = ball(kappa) - m
    F = wronskian / ((u + v) * H)
    return Basis(F, -u * F, (H - F) / wronskian, (v * H + u * F) / wronskian, m, v)


def _growing_solution(wall: Wall, kappa: Fraction, z: Fraction, nats: float) -> arb:
    """Enclose H(z): by its series while that is short, and then in steps of a fixed share of t."""
    with working_precision(plan.growth_bits(wall, kappa, z, nats)):
        k = ball(kappa)
        start, log_error = plan.series_end(wall, k, z, nats)
        start = min(start, z)
        C, C_z, G, G_z = solutions(wall, [kappa], start, log_error)[0]
        H, v = C + k * G, (C_z + k * G_z) / (C + k * G)

        while start < z:
            stop, spread = plan.long_step(wall, k, start, nats)
            stop = min(stop, z)
            if stop <= start:
                return arb(0, INFINITE)
            with working_precision(ctx.prec + bits_of(spread)):
                factor, v = _advance(wall, kappa, ball(start), ball(stop - start), v, nats + spread)
            start, H = stop, H * factor
        return H


def _advance(wall: Wall, kappa: Fraction, t: arb, step: arb, v: arb, nats: float) -> tuple[arb, arb]:
    """Return H(t + step)/H(t) and v(t + step)."""
    if not plan.is_smooth(step * v, nats):
        return carry(wall, [ball(kappa)], t, arb(0), step, [v], nats)[0]
    q, rest = scaled_potential(wall, ball(kappa), t, step, rough_log(step * v) - nats)
    integral, end = riccati_step(q, rest, plan.smooth_slope(q, nats), step * v)
    return integral.exp(), end / step


def riccati_step(q: arb_poly, rest: arb, trial: arb_poly, start: arb) -> tuple[arb, arb]:
    """Enclose ∫₀¹ w and w(1), from any `trial` for w, if w' + w² = q ± rest and w rises from `start`.

    In the lemma's symbols, `residual` is R, `offset` is d and `least` is λ.
    """
    residual = widen(polynomial_norm(trial.derivative() + trial * trial - q), rest, "riccati-potential")
    offset, least, one = abs(start - trial[0]), start.lower(), arb(1)
    if not (least > 0 and offset + residual / least < least):
        return arb(0, INFINITE), arb(0, INFINITE)
    return (
        widen(trial.integral()(one), (offset + residual) / least, "riccati-integral"),
        widen(trial(one), offset * (-least).exp() + residual / least, "riccati-end"),
    )
