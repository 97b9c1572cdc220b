"""The coefficients as the paper defines them: Bessel functions, and a recursion of integrals over them.

It is a slow check of `coefficients`. The lemmas are those of docs/proofs/perturbation.md.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec import limits
from hiprec.balls.bounds import magnitude, widen
from hiprec.balls.exact import Number, ball, exact_text, power
from hiprec.balls.model import Model
from hiprec.balls.precision import LN2, ROUGH_BITS, refine, working_precision
from hiprec.certified.green.slopes import foot_slope, series_bases
from hiprec.errors import refuse
from hiprec.paper.perturbation.coefficients import Coefficient
from hiprec.potentials.walls import Wall, require_wall
from hiprec.solutions.plan import position

ORDER = limits.Count("order", 0, 30)
DIGITS = limits.Count("digits", 1, 50)
MAX_ACTION = 100
# The radius of the disc on which a Taylor series is bounded, in half-widths of its panel.
_DISC = 4


class Pair(NamedTuple):
    """F_n, G_n and their derivatives at one point."""

    F: arb
    F_z: arb
    G: arb
    G_z: arb


def integral_coefficients(
    wall: Wall, z: Number, *, order: int = 3, digits: int = 30
) -> tuple[Coefficient, ...]:
    """Return what `coefficients` does, at z ≥ 0, from the paper's integrals with a proved tail.

    F₀ and G₀ are Bessel functions. A sum of powers has none, and takes them from the series about the foot.

    >>> from hiprec import PowerWall
    >>> print(integral_coefficients(PowerWall(6), "0.5", order=1, digits=10)[1].F.str(10, radius=False))
    -0.1346121427
    """
    require_wall(wall)
    x, order, digits = limits.Z(z), ORDER(order), DIGITS(digits)
    if x < 0:
        raise refuse("z", z, "must not be negative, for the paper's integrals hold inside the wall")
    with working_precision(ROUGH_BITS):
        if wall.action_bound(ball(x)) > MAX_ACTION:
            raise refuse("z", exact_text(x), f"the action up to it is past the limit of {MAX_ACTION}")
    # G_n is about n!·4^n times smaller than the two integrals that make it.
    guard = 32 + math.factorial(order).bit_length() + 4 * order
    pairs = refine(
        lambda bits: list(_recursion(wall, x, order, bits * LN2)),
        lambda found: (value for pair in found for value in pair),
        digits,
        guard=guard,
        spare=512,
    )
    return tuple(Coefficient(wall=wall, digits=digits, z=x, n=n, **p._asdict()) for n, p in enumerate(pairs))


def bessel_solutions(alpha: Fraction, coupling: Fraction, z: Fraction) -> Pair:
    """Enclose F₀ = 2b^b k/Γ(b) and G₀ = Γ(b) i/((α + 2) b^b) at z ≥ 0. The paper prints 3 for α + 2."""
    with working_precision(ROUGH_BITS):
        cancelled = int(6 * float(power(ball(z), alpha / 2 + 1) * ball(coupling).sqrt() / ball(alpha + 2)))
    with working_precision(ctx.prec + cancelled + 16):
        b = ball(1 / (alpha + 2))
        unit = ball(coupling) ** b
        if not z:
            return Pair(arb(1), unit * b ** (2 * b) * (-b).gamma() / b.gamma(), arb(0), arb(1))
        t = ball(z) * unit
        x = 2 * b * t ** (1 / (2 * b))
        of_k, of_i = 2 * b**b / b.gamma() * t.sqrt(), b.gamma() / (ball(alpha + 2) * b**b) * t.sqrt()
        x_t = x / (2 * b * t)
        return Pair(
            of_k * x.bessel_k(b),
            -of_k * x_t * x.bessel_k(1 - b) * unit,
            of_i * x.bessel_i(b) / unit,
            of_i * x_t * x.bessel_i(b - 1),
        )


def _zeroth(wall: Wall, z: Fraction) -> Pair:
    if len(wall.terms) == 1:
        return bessel_solutions(wall.steepest, wall.terms[0].coefficient, z)
    if not z:
        return Pair(arb(1), -foot_slope(wall, Fraction(0), ctx.prec * LN2), arb(0), arb(1))
    return Pair(*series_bases(wall, [Fraction(0)], z, ctx.prec * LN2)[0][:4])


def _recursion(wall: Wall, z: Fraction, order: int, nats: float) -> Iterator[Pair]:
    """Yield the coefficients at z. F₀ and G₀ stand for k and i, which makes the Wronskian −1."""
    zeroth = _zeroth(wall, z)
    yield zeroth
    if not order:
        return
    ends = _panel_ends(wall, z, nats)
    here, last, V = ends.index(z), _zeroth(wall, ends[-1]), wall.potential(ball(ends[-1]))
    halves = [ball((upper - lower) / 2) for lower, upper in pairwise(ends)]
    k, i = map(list, zip(*(_models(wall, *panel, nats) for panel in pairwise(ends)), strict=True))

    def integrals(
        weights: list[Model], f: list[Model], start: arb, sign: int
    ) -> tuple[list[Model], list[arb]]:
        """∫ weight·f, plus `start`: from 0 for sign 1, and from the last end for sign −1."""
        one = arb(sign)
        parts = [(w * g).poly.integral() * (h * sign) for w, g, h in zip(weights, f, halves, strict=True)][
            ::sign
        ]
        totals = list(accumulate((part(one) - part(-one) for part in parts), initial=start))
        within = [Model(p - p(-one) + total, f[0].length) for p, total in zip(parts, totals, strict=False)]
        return within[::sign], totals[::sign]

    F, G, largest = k, i, magnitude(last.F)
    for _ in range(order):
        # Lemma Z: `largest` bounds |F_(n−1)| beyond the last end.
        tail = widen(arb(0), largest * last.F / V.sqrt(), "recursion-tail")
        (iF, at_iF), (kF, at_kF) = integrals(i, F, arb(0), 1), integrals(k, F, tail, -1)
        (iG, at_iG), (kG, at_kG) = integrals(i, G, arb(0), 1), integrals(k, G, arb(0), 1)
        F = [-(a * b + c * d) for a, b, c, d in zip(k, iF, i, kF, strict=True)]
        G = [c * d - a * b for a, b, c, d in zip(k, iG, i, kG, strict=True)]
        largest = max(magnitude(last.F * at_iF[-1] + last.G * tail), magnitude(largest / V))
        yield Pair(
            -(zeroth.F * at_iF[here] + zeroth.G * at_kF[here]),
            -(zeroth.F_z * at_iF[here] + zeroth.G_z * at_kF[here]),
            zeroth.G * at_kG[here] - zeroth.F * at_iG[here],
            zeroth.G_z * at_kG[here] - zeroth.F_z * at_iG[here],
        )


def _panel_ends(wall: Wall, z: Fraction, nats: float) -> list[Fraction]:
    """Choose panels from 0 past z, which shrink towards the foot, where V is not analytic."""
    first = float(min(z or wall.length, wall.length)) * math.exp(-nats / float(wall.terms[0].exponent + 3))
    ends, last = [Fraction(0), Fraction(first)], position(wall, arb(0), z, nats / 2)
    with working_precision(ROUGH_BITS):
        while (t := ends[-1]) < last:
            # Far from the foot a panel has an action of 3 at most, and V changes mildly over its disc.
            action = ball(t) * wall.potential(ball(t * Fraction(5, 2))).sqrt()
            share = 0.45 if action < 3 else min(0.45, 2 / float(wall.steepest))
            share = min(share, 3 / max(1, float(ball(t) * wall.potential(ball(t)).sqrt())))
            ends.append(Fraction(float(t) * (1 + share)))
    return sorted({*ends, z})


def _models(wall: Wall, lower: Fraction, upper: Fraction, nats: float) -> tuple[Model, Model]:
    """Lemma Y: enclose F₀ and G₀ on a panel by their Taylor polynomials."""
    half, length = ball((upper - lower) / 2), int(nats / math.log(_DISC)) + 8
    if not lower:
        end = _zeroth(wall, upper)
        bend = 2 * half * half * wall.potential(ball(upper))
        F, G = (
            arb_poly([widen(y - slope * half, bend * size, "recursion-foot"), slope * half])
            for y, slope, size in ((end.F, end.F_z, arb(1)), (end.G, end.G_z, end.G))
        )
        return Model(F, length), Model(G, length)

    centre, radius = ball((upper + lower) / 2), _DISC * half
    at, q = _zeroth(wall, (upper + lower) / 2), (wall.taylor(centre, length, half) * (half * half)).coeffs()
    growth = (radius * wall.potential(centre + radius).sqrt()).exp() if radius < centre else arb.pos_inf()

    def model(y: arb, slope: arb) -> Model:
        terms = [y, slope * half]
        for n in range(length - 2):
            terms.append(sum(map(mul, q, terms[n::-1]), arb(0)) / ((n + 1) * (n + 2)))
        rest = (abs(y) + abs(slope) * radius) * growth * _DISC / (_DISC - 1) / arb(_DISC) ** length
        return Model(arb_poly(terms) + widen(arb(0), rest, "recursion-taylor"), length)

    return model(at.F, at.F_z), model(at.G, at.G_z)
