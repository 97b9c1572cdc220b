"""The coefficient of reflection r: at the nodes of a panel, and at large κ (Lemma “weak reflection”)."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import TypeAlias

from flint import arb, ctx

from hiprec.balls.exact import ball, power, rational
from hiprec.balls.precision import bits_of, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.certified.green.slopes import foot_slopes
from hiprec.certified.stress import plan
from hiprec.potentials.profile import line_of
from hiprec.potentials.walls import Wall

# Pairs (size, fall) that stand for Σ size · (2κ)^−fall.
Powers: TypeAlias = list[tuple[arb, Fraction]]


@lru_cache(maxsize=512)
def reflection_nodes(wall: Wall, panel: Panel, count: int, nats: float) -> list[tuple[arb, arb, arb]]:
    """Return the nodes κ and weights of a rule, with r = (κ + m)/(κ − m) to about e^−nats at each."""
    with working_precision(bits_of(nats + plan.ROUNDING_NATS)):
        rule = panel.rule(count)
        slopes = _foot_slopes(wall, [kappa for kappa, _ in rule], nats + plan.REFLECTION_NATS)
        return [
            (kappa, weight, (kappa - u) / (kappa + u))
            for (kappa, weight), u in zip(rule, slopes, strict=True)
        ]


def _foot_slopes(wall: Wall, kappas: list[arb], nats: float) -> list[arb]:
    if not plan.goes_by_steps(wall, Fraction(0), nats):
        return foot_slopes(wall, kappas, nats)
    # Imported late, as one power needs none of these many modules.
    from hiprec.certified.profiles.slopes.plan import like_kappas
    from hiprec.certified.profiles.slopes.sweep import Request, slopes
    from hiprec.solutions.transfer.step import Band

    band = Band([kappa * kappa for kappa in kappas])
    request = Request((band,), *like_kappas(band, wall.length, nats))
    return [u for u, _ in slopes(line_of(wall), Fraction(0), request)]


def born(wall: Wall) -> Powers:
    """Return s = Σ c Γ(α + 1) (2κ)^−(α+2), which is −r to first order in V, and bounds it."""
    return [(ball(alpha + 1).gamma() * rational(c), alpha + 2) for c, alpha in wall.terms]


def born_error(wall: Wall) -> Powers:
    """Return δ = Σ cc' (σ + 2) Γ(σ + 1) (2κ)^−(σ+4) with σ = α + α', which bounds s + r."""
    pairs = ((c * d, alpha + beta) for (c, alpha), (d, beta) in product(wall.terms, repeat=2))
    return [(ball(sigma + 1).gamma() * rational((sigma + 2) * cd), sigma + 4) for cd, sigma in pairs]


def value_at(powers: Powers, kappa: arb) -> arb:
    """Return the sum at κ > 0."""
    return sum((size * power(2 * kappa, -fall) for size, fall in powers), arb(0))


def power_tail(powers: Powers, z: Fraction, degree: int, cutoff: Fraction) -> arb:
    """Integrate κ^degree e^(2κz) times the sum from `cutoff` to infinity, where that is finite."""
    return sum((size * _one_tail(z, degree, fall, cutoff) for size, fall in powers), arb(0))


def _one_tail(z: Fraction, degree: int, fall: Fraction, cutoff: Fraction) -> arb:
    start = ball(cutoff ** (degree + 1)) * power(ball(2 * cutoff), -fall)
    if z == 0:
        return start / rational(fall - degree - 1)
    argument = -2 * z * cutoff
    # FLINT's E_s cancels at moderate arguments, and where s is nearly whole.
    with working_precision(2 * ctx.prec + 2 * fall.denominator.bit_length()):
        return start * ball(argument).expint(ball(fall - degree))
