"""F₀ and G₀, from which the paper's integrals start: at a point, and as polynomials on a panel."""

from __future__ import annotations

from fractions import Fraction
from operator import mul
from typing import NamedTuple

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball
from hiprec.balls.model import Model
from hiprec.balls.precision import LN2, working_precision
from hiprec.certified.green.slopes import foot_slope, series_bases
from hiprec.paper.perturbation import plan
from hiprec.potentials.walls import Wall

# The radius of the disc on which a Taylor series is bounded, in half-widths of its panel.
_DISC = 4


class Pair(NamedTuple):
    """F_n, G_n and their derivatives at one point."""

    F: arb
    F_z: arb
    G: arb
    G_z: arb


def _bessel_solutions(wall: Wall, z: Fraction) -> Pair:
    """Enclose F₀ = 2b^b k/Γ(b) and G₀ = Γ(b) i/((α + 2) b^b) at z ≥ 0. The paper prints 3 for α + 2."""
    ((coupling, alpha),) = wall.terms
    with working_precision(ctx.prec + plan.bessel_guard(wall, z)):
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


def zeroth(wall: Wall, z: Fraction) -> Pair:
    """Enclose F₀ and G₀ at z ≥ 0. A sum of powers has no Bessel functions, and takes the series."""
    if len(wall.terms) == 1:
        return _bessel_solutions(wall, z)
    if not z:
        return Pair(arb(1), -foot_slope(wall, Fraction(0), ctx.prec * LN2), arb(0), arb(1))
    return Pair(*series_bases(wall, [Fraction(0)], z, ctx.prec * LN2)[0][:4])


def panel_models(wall: Wall, lower: Fraction, upper: Fraction, nats: float) -> tuple[Model, Model]:
    """Lemma “zeroth order on a panel”: enclose F₀ and G₀ by their Taylor polynomials."""
    half, length = ball((upper - lower) / 2), max(2, plan.panel_length(nats, _DISC))
    if not lower:
        end = zeroth(wall, upper)
        bend = 2 * half * half * wall.potential(ball(upper))
        F, G = (
            arb_poly([widen(y - slope * half, bend * size, "recursion-foot"), slope * half])
            for y, slope, size in ((end.F, end.F_z, arb(1)), (end.G, end.G_z, end.G))
        )
        return Model(F, length), Model(G, length)

    centre, radius = ball((upper + lower) / 2), _DISC * half
    at, q = zeroth(wall, (upper + lower) / 2), (wall.taylor(centre, length, half) * (half * half)).coeffs()
    growth = (radius * wall.potential(centre + radius).sqrt()).exp() if radius < centre else arb.pos_inf()

    def model(y: arb, slope: arb) -> Model:
        terms = [y, slope * half]
        for n in range(length - 2):
            terms.append(sum(map(mul, q, terms[n::-1]), arb(0)) / ((n + 1) * (n + 2)))
        rest = (abs(y) + abs(slope) * radius) * growth * _DISC / (_DISC - 1) / arb(_DISC) ** length
        return Model(arb_poly(terms) + widen(arb(0), rest, "recursion-taylor"), length)

    return model(at.F, at.F_z), model(at.G, at.G_z)
