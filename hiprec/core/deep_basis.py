"""F and G far from the foot, where their size needs ∫v over the whole way (Lemma R, docs/proofs/green.md)."""

from __future__ import annotations

from fractions import Fraction

from flint import arb, arb_poly, arb_series, ctx

from hiprec.balls.bounds import INFINITE, magnitude, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, bits_of, working_precision
from hiprec.core.riccati import Basis, foot_slope, window_slopes
from hiprec.series.cut import Growth
from hiprec.series.power import solutions
from hiprec.series.taylor import carry, scaled_potential
from hiprec.walls import Wall
from hiprec.walls.action import position


def deep_basis(wall: Wall, kappa: Fraction, z: Fraction, nats: float) -> Basis:
    """Enclose the basis from H = C + κG and the slopes, by FH = (κ − m)/(u + v) and H − F = (κ − m)G."""
    u, v = window_slopes(wall, kappa, z, nats)
    m = -foot_slope(wall, kappa, nats)
    H = _growing_solution(wall, kappa, z, nats + 10)
    wronskian = ball(kappa) - m
    F = wronskian / ((u + v) * H)
    return Basis(F, -u * F, (H - F) / wronskian, (v * H + u * F) / wronskian, m, v)


def _growing_solution(wall: Wall, kappa: Fraction, z: Fraction, nats: float) -> arb:
    """Enclose H(z): by its series while that is short, and then in steps of a fixed share of t."""
    growth = Growth.of_solution(wall, ball(kappa), ball(z))
    with working_precision(bits_of(nats + max(0, rough_log(growth.kappa + growth.wall)))):
        k = ball(kappa)
        start = min(z, position(wall, k, Fraction(0), nats * max(2, nats / 8)))
        growth = Growth.of_solution(wall, k, ball(start))
        log_error = max(float(growth.kappa), float(growth.wall) / len(wall.terms)) - nats - 20
        C, C_z, G, G_z = solutions(wall, kappa, start, log_error)
        H, v = C + k * G, (C_z + k * G_z) / (C + k * G)

        share = min(Fraction(1, 4), Fraction(3, 4) / wall.steepest)
        while start < z:
            stop = min(z, Fraction(float(start * (1 + share))))
            factor, v = _advance(wall, k, ball(start), ball(stop - start), v, nats)
            start, H = stop, H * factor
        return H


def _advance(wall: Wall, kappa: arb, t: arb, step: arb, v: arb, nats: float) -> tuple[arb, arb]:
    """Return H(t + step)/H(t) and v(t + step)."""
    if not step * v > 20 * nats:
        y, slope = carry(wall, kappa, t, arb(0), step, arb(1), v, nats)
        return y, slope / y
    q, rest = scaled_potential(wall, kappa, t, step, rough_log(step * v) - nats)
    integral, end = riccati_step(q, rest, _smooth_slope(q, nats), step * v)
    return integral.exp(), end / step


def riccati_step(q: arb_poly, rest: arb, trial: arb_poly, start: arb) -> tuple[arb, arb]:
    """Enclose ∫₀¹ w and w(1), for w' + w² = q ± rest with w ≥ 0 and w(0) = start, from any `trial` for w."""
    residual = _norm(trial.derivative() + trial * trial - q) + rest
    least = trial(arb(0)) - _norm(trial.right_shift(1))
    if not least > 0:
        return arb(0, INFINITE), arb(0, INFINITE)
    offset, one = abs(start - trial(arb(0))), arb(1)
    return (
        widen(trial.integral()(one), (offset + residual) / least, "riccati-integral"),
        widen(trial(one), offset * (-least).exp() + residual / least, "riccati-end"),
    )


def _smooth_slope(q: arb_poly, nats: float) -> arb_poly:
    """Guess the solution of w' + w² = q that varies slowly, by the WKB iteration w ← √(q − w')."""
    log_size = rough_log(q(arb(0))) / 2
    with working_precision(ctx.prec):
        ctx.cap = length = int((nats + log_size) / 1.2) + 4
        potential, w = arb_series(q.coeffs(), prec=length), arb_poly([])
        for _ in range(length):
            change = arb_series(w.derivative().coeffs(), prec=length)
            previous, w = w, arb_poly([c.mid() for c in (potential - change).sqrt().coeffs()])
            if rough_log(_norm(w - previous)) < -nats:
                break
        return w


def _norm(polynomial: arb_poly) -> arb:
    """Bound |polynomial| on [0, 1]."""
    with working_precision(ROUGH_BITS):
        return sum(map(magnitude, polynomial.coeffs()), arb(0))
