"""The integrals over κ at z ≤ 0, where g = (1 + r e^(2κz))/(2κ) (Lemma “weak reflection”)."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from flint import arb, ctx

from hiprec.balls.bounds import INFINITE, magnitude, rough_log, widen
from hiprec.balls.exact import ball, power, rational
from hiprec.balls.precision import LN2, ROUGH_BITS, bits_of, working_precision
from hiprec.balls.quadrature import Panel, doubling_panels
from hiprec.certified.green.slopes import foot_slopes
from hiprec.certified.stress.panels import first_edge, green_bound, node_count, panel_nats, power_of_two
from hiprec.potentials.walls import Wall


def converges(wall: Wall, z: Fraction, degree: int) -> bool:
    """Whether ∫κ^degree r e^(2κz) is finite: r falls like κ^−(α+2), for the smallest α."""
    return z < 0 or wall.terms[0].exponent + 1 > degree


def reflected_integral(wall: Wall, z: Fraction, degree: int, bits: int) -> arb:
    """Enclose ∫₀^∞ κ^degree r e^(2κz) dκ for degree ≤ 3, aiming at 2^−bits of its usual size."""
    nats = bits * LN2
    with working_precision(ROUGH_BITS):
        length = max(wall.length, power_of_two(ball(-z))) if z else wall.length
        goal = -nats - (degree + 1) * rough_log(ball(length)) - 2
        cutoff = first_edge(length)
        while rough_log(_tail_errors(wall, z, degree, cutoff)[0]) > goal:
            cutoff *= 2
    with working_precision(bits_of(nats + 20)):
        total, rate = tail(wall, z, degree, cutoff), 2 * ball(z)
        for panel in doubling_panels(first_edge(length), cutoff):
            accuracy = panel_nats(panel, length, nats)
            nodes = reflection_nodes(wall, panel, node_count(panel, accuracy), accuracy)
            part = sum(
                (weight * kappa**degree * r * (rate * kappa).exp() for kappa, weight, r in nodes), arb(0)
            )
            total += widen(part, _quadrature_error(wall, z, degree, panel, len(nodes)), "outside-quadrature")
        return total


@lru_cache(maxsize=512)
def reflection_nodes(wall: Wall, panel: Panel, count: int, nats: float) -> list[tuple[arb, arb, arb]]:
    """Return the nodes κ and weights of a rule, with r = (κ + m)/(κ − m) to about e^−nats at each."""
    with working_precision(bits_of(nats + 8)):
        rule = panel.rule(count)
        slopes = foot_slopes(wall, [kappa for kappa, _ in rule], nats + 2)
        return [
            (kappa, weight, (kappa - u) / (kappa + u))
            for (kappa, weight), u in zip(rule, slopes, strict=True)
        ]


def _quadrature_error(wall: Wall, z: Fraction, degree: int, panel: Panel, count: int) -> arb:
    radius = ball(panel.farthest)
    reflection = arb(1) if panel.leftmost > 0 else 2 * radius * green_bound(wall, panel) + 1
    return panel.error(count, radius**degree * reflection * ball(2 * z * panel.leftmost).exp())


def tail(wall: Wall, z: Fraction, degree: int, cutoff: Fraction) -> arb:
    """Enclose the integral from `cutoff` to infinity, by |r| ≤ 1 or by r to first order in V."""
    error, first_order = _tail_errors(wall, z, degree, cutoff)
    total = arb(0)
    if first_order:
        for c, alpha in wall.terms:
            total -= ball(alpha + 1).gamma() * power_tail(z, degree, alpha + 2, cutoff) * rational(c)
    return widen(total, error, "outside-tail")


def _tail_errors(wall: Wall, z: Fraction, degree: int, cutoff: Fraction) -> tuple[arb, bool]:
    """Return the smaller of the two bounds, and whether it is the one for the first order."""
    second_order = arb(0)
    for c, alpha in wall.terms:
        for d, beta in wall.terms:
            size = ball(alpha + beta + 1).gamma() * rational((alpha + beta + 2) * c * d)
            second_order += size * _power_tail_bound(z, degree, alpha + beta + 4, cutoff)
    whole = _power_tail_bound(z, degree, Fraction(0), cutoff)
    return (magnitude(whole), False) if whole < second_order else (magnitude(second_order), True)


def power_tail(z: Fraction, degree: int, fall: Fraction, cutoff: Fraction) -> arb:
    """Return ∫ κ^degree (2κ)^−fall e^(2κz) dκ from `cutoff` to infinity, where that is finite."""
    start = ball(cutoff ** (degree + 1)) * power(ball(2 * cutoff), -fall)
    if z == 0:
        return start / rational(fall - degree - 1)
    argument = -2 * z * cutoff
    # FLINT's E_s cancels at moderate arguments, and where s is nearly whole.
    with working_precision(2 * ctx.prec + 2 * fall.denominator.bit_length()):
        return start * ball(argument).expint(ball(fall - degree))


def _power_tail_bound(z: Fraction, degree: int, fall: Fraction, cutoff: Fraction) -> arb:
    """Bound `power_tail`, by e^(2κz) ≤ e^(2Λz) (κ/Λ)^(2Λz)."""
    steepness = fall - degree - 1 - 2 * z * cutoff
    if steepness <= 0:
        return INFINITE
    start = ball(cutoff ** (degree + 1)) * power(ball(2 * cutoff), -fall)
    return start * ball(2 * z * cutoff).exp() / rational(steepness)
