"""The finite parts of the integrals of an expansion in 1/k (Lemma “finite parts”)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import widen
from hiprec.certified.asymptotics.expansion import Expansion


class Integrals(NamedTuple):
    """Parts of ∫κ² g, ∫κ² g'' and ∫κ² (g''/4 − Qg + κ/2), which are 2π² times ⟨φ²⟩, ⟨φ²⟩'' and Tzz."""

    phi2: arb
    phi2_zz: arb
    pressure: arb

    def plus(self, other: Integrals) -> Integrals:
        """Return the sums."""
        return Integrals(*(mine + theirs for mine, theirs in zip(self, other, strict=True)))


def tail_integrals(expansion: Expansion, defect: arb, mu: arb) -> Integrals:
    """Integrate the expansion in 1/κ from Λ = expansion.least to infinity."""
    return _integrate(expansion, defect, tail_powers(expansion.least, mu, len(expansion.terms)))


def tail_powers(cutoff: arb, mu: arb, terms: int) -> list[arb]:
    """Return 0, and then the finite part of ∫κ² κ^(−2n−1) from Λ on, for each n below `terms`."""
    square = cutoff * cutoff
    powers, scale = [arb(0), -square / 2, 0.5 - (2 * cutoff / mu).log()], arb(1)
    for n in range(2, terms):
        scale /= square
        powers.append(scale / (2 * n - 2))
    return powers


def deep_integrals(expansion: Expansion, defect: arb, mu: arb) -> Integrals:
    """Integrate the expansion in 1/√(κ² + V) over all κ, where V = expansion.least²."""
    V, log = expansion.least**2, (expansion.least / mu).log()
    powers = [V * V * (4 * log - 1) / 32, V * log / 2, -log - 0.5, 1 / (3 * V)]
    for n in range(2, len(expansion.terms) - 1):
        powers.append(powers[-1] * (2 * n - 2) / ((2 * n + 1) * V))
    return _integrate(expansion, defect, powers)


def remainders(expansion: Expansion, defect: arb) -> Integrals:
    """Bound the integrals of what the expansion leaves out."""
    square = expansion.least**2
    return Integrals(defect * square / 4, 5 * defect * square * square, 2.5 * defect * square * square)


def _integrate(expansion: Expansion, defect: arb, powers: Sequence[arb]) -> Integrals:
    """`powers[n + 1]` integrates κ² k^(−2n−1). `powers[0]` integrates κ² (k − κ), for the κ/2 in Z."""
    phi2 = phi2_zz = shifted = arb(0)
    for jet, lower, own in zip(expansion.terms, powers, powers[1:], strict=False):
        phi2 += jet.value * own
        phi2_zz += jet.second * own
        shifted += jet.value * lower
    return from_sums(phi2, phi2_zz, expansion.W * phi2 + shifted, remainders(expansion, defect))


def from_sums(phi2: arb, phi2_zz: arb, with_Q: arb, errors: Integrals) -> Integrals:
    """Enclose the integrals, from those of κ²ĝ, κ²ĝ'' and κ² (Qĝ − κ/2), and the `remainders`."""
    return Integrals(
        widen(phi2, errors.phi2, "kappa-tail"),
        widen(phi2_zz, errors.phi2_zz, "kappa-tail-zz"),
        widen(phi2_zz / 4 - with_Q, errors.pressure, "kappa-tail-pressure"),
    )
