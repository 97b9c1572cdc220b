"""The stress tensor as the paper writes it: integrals I and J of g − g̃ about a cut-off Λ, and local terms.

Nothing here is certified. Balls serve as long floats, because g̃ and the local terms cancel like z⁻⁴.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, arb_series

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.model import jet
from hiprec.balls.precision import LN2, ROUGH_BITS, round_up, working_precision
from hiprec.balls.quadrature import Panel
from hiprec.errors import AccuracyError, refuse
from hiprec.paper import options
from hiprec.paper.wkb.formula import approximation
from hiprec.potentials.walls import Wall

_TAIL_NODES = 12
# Past this many decay lengths 1/κ from the foot, the reflected wave is below the rounding of floats.
_REFLECTION_REACH = 30


class Moments(NamedTuple):
    """I_Λ[g], I_Λ[κ²g] and I_Λ[g''], where I_Λ[h] = ∫₀^Λ κ² h dκ / 2π²."""

    g: float
    kappa2_g: float
    g_zz: float


def paper_tensor(
    wall: Wall,
    z: Fraction,
    beta: Fraction,
    mu: Fraction,
    *,
    cutoff: Fraction,
    moments: Moments,
    terms: int = options.PAPER_TERMS,
) -> dict[str, float | None]:
    """Return phi2, phi2_zz, T00, Txx and Tzz from the moments of g up to Λ = cutoff, with WKB beyond it."""
    require_convergent_tail(z, terms)
    with working_precision(_bits(wall, z, cutoff)):
        V = jet(wall.taylor(ball(z), 5).coeffs() if z > 0 else [], 5)
        counter = _tilde_moments(V, ball(cutoff))
        tail = _wkb_tail(wall, z, cutoff, terms)
        g, kappa2_g, g_zz = (I + J - tilde for I, J, tilde in zip(moments, tail, counter, strict=True))  # noqa: E741
        phi2, phi2_zz, T00, Tzz = _local_terms(V, ball(beta), ball(mu)) if z > 0 else [arb(0)] * 4
        T00 -= kappa2_g / 3 + ball(beta) * g_zz
        Tzz += g_zz / 4 - kappa2_g - V[0] * g
        values = {"phi2": phi2 + g, "phi2_zz": phi2_zz + g_zz, "T00": T00, "Txx": -T00, "Tzz": Tzz}
        found: dict[str, float | None] = {name: float(value) for name, value in values.items()}
    if _diverges(wall, z):
        # T00 = −(β + 1/12) phi2_zz and Tzz = 0 hold under the integral sign.
        energy = 0.0 if beta == Fraction(-1, 12) else None
        found.update(phi2_zz=None, T00=energy, Txx=energy, Tzz=0.0)
    return found


def require_convergent_tail(z: Fraction, terms: int) -> None:
    """Refuse a WKB sum that is shorter than g̃."""
    if z > 0 and terms < 2:
        raise refuse("terms", terms, "must be at least 2 for the stress tensor, or the integral J diverges")


def integrals(integrand: Callable[[arb], Sequence[arb]], panels: Iterable[Panel], nodes: int) -> list[arb]:
    """Return ∫ κ² h dκ / 2π² for h = g, κ²g and g'', by Gauss–Legendre, where integrand(κ) is (g, g'')."""
    totals = [arb(0)] * 3
    for panel in panels:
        for kappa, weight in panel.rule(nodes):
            totals = _added(totals, kappa, weight, *integrand(kappa))
    return totals


def wkb_values(wall: Wall, kappa: arb, z: Fraction, terms: int) -> tuple[arb, arb]:
    """Return the WKB formulas for g and g'', good enough for floats."""
    try:
        g, _, g_zz = approximation(wall, kappa, z, terms, wave_bits=ROUGH_BITS)
    except OverflowError:
        raise AccuracyError(f"the WKB series cannot be summed at kappa = {float(kappa):.3g}") from None
    return g, g_zz


def octaves(lower: Fraction, upper: Fraction) -> Iterator[Panel]:
    """Cover [lower, upper] by panels whose ends differ by a factor of two at most."""
    while lower < upper:
        yield Panel(lower, min(2 * lower, upper))
        lower *= 2


def _added(totals: list[arb], kappa: arb, weight: arb, g: arb, g_zz: arb) -> list[arb]:
    measure = weight * kappa**2 / (2 * arb.pi() ** 2)
    return [total + measure * h for total, h in zip(totals, (g, kappa**2 * g, g_zz), strict=True)]


def _diverges(wall: Wall, z: Fraction) -> bool:
    return not z and wall.terms[0].exponent <= 2


def _bits(wall: Wall, z: Fraction, cutoff: Fraction) -> int:
    with working_precision(ROUGH_BITS):
        spread = abs(rough_log(ball(cutoff * wall.length))) + abs(rough_log(ball((z or 1) / wall.length)))
    return round_up(160 + 6 * spread / LN2, 32)


def _tilde(V: arb_series, half: arb_series, fifth: arb_series, seventh: arb_series) -> arb_series:
    """The paper's g̃ as a series in z, from Q^(−1/2), Q^(−5/2) and Q^(−7/2) or from their integrals."""
    slope = V.derivative()
    return half / 2 - slope.derivative() * fifth / 16 + 5 * slope * slope * seventh / 64


def _tilde_moments(V: arb_series, cutoff: arb) -> list[arb]:
    """I_Λ of g̃, κ²g̃ and g̃'', in closed form."""
    if V[0].is_zero():
        return [value / (2 * arb.pi() ** 2) for value in (cutoff**2 / 4, cutoff**4 / 8, arb(0))]
    root = (V + cutoff**2).sqrt()
    s, angle = cutoff / root, (root + cutoff).log() - V.log() / 2
    half = (cutoff * root - V * angle) / 2
    second = _tilde(V, half, s**3 / (3 * V), (s**3 / 3 - s**5 / 5) / (V * V))
    fourth = _tilde(V, (cutoff**3 * root - 3 * V * half) / 4, angle - s - s**3 / 3, s**5 / (5 * V))
    return [value / (2 * arb.pi() ** 2) for value in (second[0], fourth[0], 2 * second[2])]


def _local_terms(V: arb_series, beta: arb, mu: arb) -> list[arb]:
    """The parts of ⟨φ²⟩, its second derivative, T00 and Tzz that are no integrals of g − g̃."""
    log = V.log() / 2 - mu.log()
    slope = V.derivative() / V
    bend = V.derivative().derivative() / V - slope * slope / 2
    # The paper subtracts only the first term of g̃ for ⟨φ²⟩. The integral of the other two is −bend/48.
    phi2 = V * log / 2 - bend / 24
    bulk, gradient = V[0] ** 2 * (log[0] / 8 - arb(1) / 32), V[0] * slope[0] ** 2 / 96
    T00 = bulk + gradient - (beta + arb(1) / 12) * (V * log)[2] + beta * bend[2] / 12
    Tzz = gradient - bulk - bend[2] / 48
    return [value / (4 * arb.pi() ** 2) for value in (phi2[0], 2 * phi2[2], T00, Tzz)]


@lru_cache(maxsize=256)
def _wkb_tail(wall: Wall, z: Fraction, cutoff: Fraction, terms: int) -> list[arb]:
    """J_Λ of the same three functions, with the WKB formula less g̃ for g."""
    V = jet(wall.taylor(ball(z), 5).coeffs() if z > 0 else [], 5)

    def subtracted(kappa: arb) -> tuple[arb, arb]:
        g, g_zz = wkb_values(wall, kappa, z, terms)
        half = (V + kappa**2).rsqrt()
        tilde = _tilde(V, half, half**5, half**7)
        return g - tilde[0], g_zz - 2 * tilde[2]

    root = Fraction(2) ** math.ceil(rough_log(V[0]) / (2 * LN2)) if z > 0 else Fraction(0)
    far = max(cutoff, 4 * root, _REFLECTION_REACH / abs(z) if z else 2**30 / wall.length)
    # Deep in the wall nothing changes while κ² is small beside V.
    flat = max(cutoff, root / 8) if root * z > 100 * wall.steepest else cutoff
    totals = integrals(subtracted, [Panel(cutoff, flat), *octaves(flat, far)], _TAIL_NODES)
    end = ball(far)
    if z:
        for x, weight in Panel(Fraction(0), Fraction(1)).rule(_TAIL_NODES):
            totals = _added(totals, end / x, weight * end / x**2, *subtracted(end / x))
        return totals
    # At the foot the integrands fall like κ^(−α−1), κ^(1−α) and κ^(1−α).
    alpha = wall.terms[0].exponent
    rates = [alpha] + [1 if _diverges(wall, z) else alpha - 2] * 2
    rests = _added([arb(0)] * 3, end, end, *subtracted(end))
    return [total + rest / ball(rate) for total, rest, rate in zip(totals, rests, rates, strict=True)]
