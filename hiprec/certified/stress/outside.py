"""The integrals over κ at z ≤ 0, where g = (1 + r e^(2κz))/(2κ)."""

from __future__ import annotations

from fractions import Fraction

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball, power, rational
from hiprec.balls.precision import working_precision
from hiprec.balls.quadrature import Panel, doubling_panels
from hiprec.certified.stress import plan
from hiprec.certified.stress.panels import first_edge, reflection_bound
from hiprec.certified.stress.reflection import born, born_error, power_tail, reflection_nodes
from hiprec.potentials.walls import Wall


def converges(wall: Wall, z: Fraction, degree: int) -> bool:
    """Whether ∫κ^degree r e^(2κz) is finite: r falls like κ^−(α+2), for the smallest α."""
    return z < 0 or wall.terms[0].exponent + 1 > degree


def reflected_integral(wall: Wall, z: Fraction, degree: int, bits: int) -> arb:
    """Enclose ∫₀^∞ κ^degree r e^(2κz) dκ for degree ≤ 3, aiming at 2^−bits of its usual size."""
    length, cutoff, precision = plan.outside(
        wall, z, degree, bits, lambda cutoff: _tail_error(wall, z, degree, cutoff)[0]
    )
    with working_precision(precision):
        total, rate = tail(wall, z, degree, cutoff), 2 * ball(z)
        for panel in doubling_panels(first_edge(length), cutoff):
            nodes = reflection_nodes(wall, panel, *plan.outside_panel(wall, panel, length, bits))
            part = sum(
                (weight * kappa**degree * r * (rate * kappa).exp() for kappa, weight, r in nodes), arb(0)
            )
            total += widen(part, _quadrature_error(wall, z, degree, panel, len(nodes)), "outside-quadrature")
        return total


def _quadrature_error(wall: Wall, z: Fraction, degree: int, panel: Panel, count: int) -> arb:
    bound = ball(panel.farthest**degree) * reflection_bound(wall, panel)
    return panel.error(count, bound * ball(2 * z * panel.leftmost).exp())


def tail(wall: Wall, z: Fraction, degree: int, cutoff: Fraction) -> arb:
    """Enclose the integral from `cutoff` to infinity, by |r| ≤ 1 or by Lemma “weak reflection”."""
    if cutoff <= 0:
        return arb(0, INFINITE)
    error, first_order = _tail_error(wall, z, degree, cutoff)
    total = arb(0)
    if first_order:
        total -= power_tail(born(wall), z, degree, cutoff)
    return widen(total, error, "outside-tail")


def _tail_error(wall: Wall, z: Fraction, degree: int, cutoff: Fraction) -> tuple[arb, bool]:
    """Return the smaller of the two bounds, and whether it is the one for the first order."""
    second_order = sum(
        (size * _power_tail_bound(z, degree, fall, cutoff) for size, fall in born_error(wall)), arb(0)
    )
    whole = _power_tail_bound(z, degree, Fraction(0), cutoff)
    return (magnitude(whole), False) if whole < second_order else (magnitude(second_order), True)


def _power_tail_bound(z: Fraction, degree: int, fall: Fraction, cutoff: Fraction) -> arb:
    """Bound ∫ κ^degree (2κ)^−fall e^(2κz) dκ from Λ = cutoff on, by e^(2κz) ≤ e^(2Λz) (κ/Λ)^(2Λz)."""
    steepness = fall - degree - 1 - 2 * z * cutoff
    if steepness <= 0:
        return INFINITE
    start = ball(cutoff ** (degree + 1)) * power(ball(2 * cutoff), -fall)
    return start * ball(2 * z * cutoff).exp() / rational(steepness)
