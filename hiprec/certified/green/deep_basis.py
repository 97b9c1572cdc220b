"""F and G far from the foot, where their size needs ∫v over the whole way (Lemma “Riccati step”)."""

from __future__ import annotations

import math
from fractions import Fraction

from flint import arb, arb_poly, arb_series, ctx

from hiprec.balls.bounds import INFINITE, polynomial_norm, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.model import midpoints
from hiprec.balls.precision import bits_of, working_precision
from hiprec.certified.green.slopes import Basis, foot_slope
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.fixed_point import spacing
from hiprec.solutions.at_foot.summation import solutions
from hiprec.solutions.at_foot.truncation import Growth
from hiprec.solutions.plan import position
from hiprec.solutions.stepping.carry import carry, scaled_potential


def deep_basis(wall: Wall, kappa: Fraction, z: Fraction, u: arb, v: arb, nats: float) -> Basis:
    """Enclose the basis from H = C + κG and the slopes, by FH = (κ − m)/(u + v) and H − F = (κ − m)G."""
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
        # The series has as many terms for each nat as there are powers of z in one factor of V.
        action = nats * max(2, nats * spacing(wall) / max(wall.steps[-1], 8 * spacing(wall)))
        start = min(z, position(wall, k, Fraction(0), action))
        growth = Growth.of_solution(wall, k, ball(start))
        log_error = max(float(growth.kappa), float(growth.wall) / len(wall.terms)) - nats - 20
        C, C_z, G, G_z = solutions(wall, [kappa], start, log_error)[0]
        H, v = C + k * G, (C_z + k * G_z) / (C + k * G)

        while start < z:
            share = _share(wall, k, ball(start), nats)
            stop = min(z, Fraction(float(start) * (1 + share)))
            # A long step spans many sizes of V.
            spread = 3 * share * float(wall.steepest)
            with working_precision(ctx.prec + bits_of(spread)):
                factor, v = _advance(wall, kappa, ball(start), ball(stop - start), v, nats + spread)
            start, H = stop, H * factor
        return H


def _share(wall: Wall, kappa: arb, t: arb, nats: float) -> float:
    """Choose the step over t: long if one term of Q outweighs the others far around, as WKB needs."""
    alpha = float(wall.steepest)
    exponents = [0, *(float(term.exponent) for term in wall.terms), -2]
    sizes = map(rough_log, (kappa * kappa, *wall.parts(t), (10 * nats * (alpha + 2) / t) ** 2))
    *others, (size, exponent) = sorted(zip(sizes, exponents, strict=True))
    radius = min(-math.expm1((other - size) / max(abs(exponent - own), 1e-9)) for other, own in others)
    return min(1 / 4, max(0.75 / alpha, radius / 4 if exponent >= 0 else 0))


def _advance(wall: Wall, kappa: Fraction, t: arb, step: arb, v: arb, nats: float) -> tuple[arb, arb]:
    """Return H(t + step)/H(t) and v(t + step)."""
    if not step * v > 20 * nats:
        return carry(wall, [ball(kappa)], t, arb(0), step, [v], nats)[0]
    q, rest = scaled_potential(wall, ball(kappa), t, step, rough_log(step * v) - nats)
    integral, end = riccati_step(q, rest, smooth_slope(q, nats), step * v)
    return integral.exp(), end / step


def riccati_step(q: arb_poly, rest: arb, trial: arb_poly, start: arb) -> tuple[arb, arb]:
    """Enclose ∫₀¹ w and w(1), from any `trial` for w, if w' + w² = q ± rest and w rises from `start`."""
    residual = widen(polynomial_norm(trial.derivative() + trial * trial - q), rest, "riccati-potential")
    offset, least, one = abs(start - trial[0]), start.lower(), arb(1)
    if not (least > 0 and offset + residual / least < least):
        return arb(0, INFINITE), arb(0, INFINITE)
    return (
        widen(trial.integral()(one), (offset + residual) / least, "riccati-integral"),
        widen(trial(one), offset * (-least).exp() + residual / least, "riccati-end"),
    )


def smooth_slope(q: arb_poly, nats: float) -> arb_poly:
    """Guess the solution of w' + w² = q that varies slowly, by the WKB iteration w ← √(q − w')."""
    log_size = rough_log(q(arb(0))) / 2
    with working_precision(ctx.prec):
        ctx.cap = length = int((nats + log_size) / 1.2) + 4
        potential, w, last = arb_series(q.coeffs(), prec=length), arb_poly([]), math.inf
        for _ in range(length):
            change = arb_series(w.derivative().coeffs(), prec=length)
            previous, w = w, midpoints((potential - change).sqrt())
            moved = rough_log(polynomial_norm(w - previous))
            if not -nats < moved < last:
                break
            last = moved
        return w
