"""The paper's subtracted integrals I[g − g̃], with I[h] = ∫ κ² h dκ / 2π²."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from hiprec.crosscheck import quadrature
from hiprec.crosscheck.estimates import Real, decades, mp, precision, real
from hiprec.crosscheck.ode import Equation, diagonal
from hiprec.crosscheck.potential import Potential, first_where
from hiprec.potentials.walls import Wall

Powers: TypeAlias = list[tuple[Real, int]]  # Σ c Q^{−k/2}, as pairs (c, k) with k odd
Sample: TypeAlias = tuple[Real, Real, Real, Real]  # κ, its weight, g and g''


class Integrals(NamedTuple):
    """The integrals at one z, and the digits to which they must be combined with the local terms."""

    g: Real  # I[g − g̃]
    kappa2_g: Real  # I[κ² (g − g̃)]
    g_zz: Real  # I[∂²(g − g̃)]
    field: Real  # I[g − g⁽⁰⁾]
    field_zz: Real  # I[∂²(g − g⁽⁰⁾)]
    V: list[Real]  # V and four derivatives
    working_digits: int


class Plan(NamedTuple):
    """The stretches of κ, and the precision."""

    knee: Real  # up to here g hardly varies
    cutoff: Real  # from here on g has a good series in 1/κ²
    decaying_digits: int
    working_digits: int


def g_tilde(V: list[Real]) -> tuple[Powers, Powers]:
    """Return g̃ = 1/(2√Q) − V''/(16 Q^{5/2}) + 5V'²/(64 Q^{7/2}) and its second derivative.

    The first term of g̃, and the first three of the derivative, are those of g⁽⁰⁾.
    """
    numerators = {  # each with its first two derivatives
        1: (mp.mpf(0.5), 0, 0),
        5: (-V[2] / 16, -V[3] / 16, -V[4] / 16),
        7: (5 * V[1] ** 2 / 64, 10 * V[1] * V[2] / 64, 10 * (V[2] ** 2 + V[1] * V[3]) / 64),
    }
    second: Powers = []
    for k, (c, c_z, c_zz) in numerators.items():
        second += [(c_zz, k), (-k * (2 * c_z * V[1] + c * V[2]) / 2, k + 2)]
        second += [(k * (k + 2) * c * V[1] ** 2 / 4, k + 4)]
    return [(c, k) for k, (c, _, _) in numerators.items()], second


def closed_form(powers: Powers, n: int, V: Real, end: Real) -> Real:
    """Return ∫₀^end κⁿ Σ c Q^{−k/2} dκ for even n, by the reduction formula."""
    if n:
        return closed_form([(c, k - 2) for c, k in powers] + [(-c * V, k) for c, k in powers], n - 2, V, end)
    root = mp.sqrt(end**2 + V)
    # Where V < 0, ln V is read as ln |V|, here and in the local terms, between which it cancels.
    plain = {1: mp.asinh(end / mp.sqrt(V)) if V > 0 else mp.acosh(end / mp.sqrt(-V))}
    for k in range(1, max(k for _, k in powers), 2):
        plain[k + 2] = (end / root**k + (k - 1) * plain[k]) / (k * V)
    for k in (-1, -3):
        plain[k] = (end / root**k - k * V * plain[k + 2]) / (1 - k)
    return mp.fsum(c * plain[k] for c, k in powers)


@lru_cache(maxsize=256)
def interior_integrals(wall: Wall, exact_z: Fraction, goal: int) -> Integrals:
    """Return the integrals at a point inside a wall."""
    knee, cutoff, decaying_digits, working_digits = _plan(Potential(wall), real(exact_z), goal)
    with precision(working_digits):
        potential, z = Potential(wall), real(exact_z)
        V = potential.derivatives(z, 5)

        def sample(rule: quadrature.Rule) -> list[Sample]:
            rows = []
            for kappa, weight in rule:
                equation = Equation(potential, kappa**2)
                with precision(decaying_digits):
                    F = equation.decaying(z)
                g, _, g_zz = diagonal(F, equation.growing(z), kappa**2 + V[0])
                rows.append((kappa, weight, g, g_zz))
            return rows

        low = sample(quadrature.from_zero(knee, goal))
        middle = sample(quadrature.logarithmic(knee, cutoff, goal))
        high = sample(quadrature.to_infinity(cutoff, goal))
        return subtracted_integrals(V, low, middle, high, knee, cutoff)


def subtracted_integrals(
    V: list[Real], low: list[Sample], middle: list[Sample], high: list[Sample], knee: Real, cutoff: Real
) -> Integrals:
    """Return each integral as the paper splits it: I_Λ[g] − I_Λ[g̃] + J_Λ[g − g̃].

    `middle` lies between `knee` and `cutoff`. If it is empty, `low` reaches the cut-off.
    """
    tilde, tilde_zz = g_tilde(V)
    zeroth, zeroth_zz = tilde[:1], tilde_zz[:3]

    def integral(n: int, column: int, subtracted: Powers, bulk: Powers) -> Real:
        # `bulk` is the part of g that grows with κ: it is spared the quadrature in ln κ.
        total = (
            closed_form(bulk, n, V[0], cutoff) - closed_form(bulk, n, V[0], knee) if bulk and middle else 0
        )
        for rows, powers in ((low, []), (middle, bulk), (high, subtracted)):
            for kappa, weight, *values in rows:
                root = mp.sqrt(kappa**2 + V[0])
                total += weight * kappa**n * (values[column] - mp.fsum(c / root**k for c, k in powers))
        return (total - closed_form(subtracted, n, V[0], cutoff)) / (2 * mp.pi**2)

    return Integrals(
        g=integral(2, 0, tilde, zeroth),
        kappa2_g=integral(4, 0, tilde, zeroth),
        g_zz=integral(2, 1, tilde_zz, []),
        field=integral(2, 0, zeroth, zeroth),
        field_zz=integral(2, 1, zeroth_zz, []),
        V=V,
        working_digits=mp.dps,
    )


def _plan(V: Potential, z: Real, goal: int) -> Plan:
    reach = 1.15 * goal + 4  # e^{−2·reach} is negligible
    deep = V.action(z) > 4 * reach
    knee = mp.sqrt(V(z)) / 2 if deep else min(1 / V.length, 4 / z + mp.sqrt(V(z)) / 2)
    cutoff = first_where(lambda kappa: kappa**2 >= 4 * V(z + reach / kappa), max(2 * knee, reach / z))
    # The terms are of size κ⁴, at the farthest node; ⟨φ²⟩'' is about V/z² deep in the wall.
    digits = goal + 3 + decades((cutoff * goal) ** 4 / (V(z) / z**2 if z > V.length else V.length**-4))
    # Near the foot Tzz is of size V. An error in F cancels from it, so only the rest needs more digits.
    return Plan(knee, cutoff, digits, digits + decades(1 / (V(z) * V.length**2)))
