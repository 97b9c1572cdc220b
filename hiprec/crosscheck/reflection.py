"""Integrals of the reflection coefficient r(κ): the field outside one wall, and the force between two."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hiprec import limits
from hiprec.balls.exact import Number
from hiprec.crosscheck import quadrature
from hiprec.crosscheck.estimates import MOST_DIGITS, Estimate, Real, decades, mp, precision, real, settle
from hiprec.crosscheck.green_function import initial_slope
from hiprec.crosscheck.potential import Potential
from hiprec.potentials.walls import Wall, require_wall


class Samples(NamedTuple):
    """What an integral of r(κ) e^{−2κd} needs."""

    nodes: list[tuple[Real, Real, Real]]  # κ, weight and r
    cutoff: Real
    born: list[tuple[Real, Real]]  # Past the cut-off r = Σ b κ^{−p}. Empty if d > 0, when that is negligible.


def casimir(wall: Wall, gap: Number, *, digits: int = 15) -> dict[str, Estimate]:
    """Estimate the pressure and the energy per area of two equal walls whose feet are `gap` apart."""
    require_wall(wall)
    exact_gap = limits.GAP(gap)
    return settle(lambda goal: _two_walls(wall, exact_gap, goal), digits, MOST_DIGITS)


@lru_cache(maxsize=256)
def exterior_integrals(wall: Wall, z: Fraction, goal: int) -> tuple[Real, Real | None]:
    """Return I[g − 1/2κ] and I[g''] at z ≤ 0, where g − 1/2κ = r e^{2κz}/2κ. None means divergence."""
    with _sampled(wall, -z, goal, start=1) as (nodes, cutoff, born):

        def moment(n: int) -> Real:
            tail = mp.fsum(b * cutoff ** (n + 1 - p) / (p - n - 1) for b, p in born)
            return tail + mp.fsum(w * kappa**n * r * mp.exp(2 * kappa * real(z)) for kappa, w, r in nodes)

        diverges = z == 0 and wall.terms[0].exponent <= 2
        return moment(1) / (4 * mp.pi**2), None if diverges else moment(3) / mp.pi**2


def _two_walls(wall: Wall, gap: Fraction, goal: int) -> dict[str, Real]:
    # The energy's integrand goes as κ² ln κ, so the rule from 0 gets only a negligible stretch.
    with _sampled(wall, gap, goal, start=10 ** (-goal / 4)) as (nodes, cutoff, born):

        def tail(n: int) -> Real:
            return mp.fsum(
                b * c * cutoff ** (n + 1 - p - q) / (p + q - n - 1) for b, p in born for c, q in born
            )

        trips = [(kappa, w, r**2 * mp.exp(-2 * kappa * real(gap))) for kappa, w, r in nodes]
        pressure = mp.fsum(w * kappa**3 * trip / (1 - trip) for kappa, w, trip in trips) + tail(3)
        energy = mp.fsum(w * kappa**2 * mp.log1p(-trip) for kappa, w, trip in trips) - tail(2)
        return {"pressure": -pressure / (2 * mp.pi**2), "energy": energy / (4 * mp.pi**2)}


@contextmanager
def _sampled(wall: Wall, distance: Fraction, goal: int, start: float) -> Iterator[Samples]:
    V = Potential(wall)
    scale = 1 / (V.length + real(distance))
    cutoff = (1.15 * goal + 8) / real(distance) if distance else _born_cutoff(V, goal)
    # At large κ, r is what is left of κ + m, and it is weighted with κ³.
    with precision(goal + 5 + 4 * decades(cutoff / scale)):
        V = Potential(wall)
        rule = quadrature.from_zero(start * scale, goal) + quadrature.logarithmic(start * scale, cutoff, goal)
        slopes = ((kappa, w, initial_slope(V, kappa)) for kappa, w in rule)
        nodes = [(kappa, w, (kappa + m) / (kappa - m)) for kappa, w, m in slopes]
        born = [(-c * mp.gamma(alpha + 1) / 2 ** (alpha + 2), alpha + 2) for c, alpha in V.terms]
        yield Samples(nodes, cutoff, [] if distance else born)


def _born_cutoff(V: Potential, goal: int) -> Real:
    """Return a Λ past which r is of first order in V. The next order adds Λ^{−2α} to I[g'']."""
    softest, steepest = float(V.exponents[0]), float(V.exponents[-1])
    return (1 + steepest) * 10 ** (goal / (2 * softest + (0 if softest > 2 else 2))) / V.length
