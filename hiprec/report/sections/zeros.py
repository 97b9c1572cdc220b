"""The zeros of T00 inside the sextic wall, each certified by a proved change of sign."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from flint import arb

from hiprec.balls.text import decimal_ball
from hiprec.certified.stress.api import stress
from hiprec.errors import AccuracyError
from hiprec.report.page import Section, Table
from hiprec.report.sampling import BETAS, SEXTIC, Sampling
from hiprec.report.values import DIGITS, beta_text, enclosure, exactly

RADIUS = Fraction(1, 10**20)
_MAX_STEPS = 40


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    grid = sampling.linear("0.02", "2", "0.02")
    rows = []
    for beta in BETAS:
        found = [
            [exactly(z), *(enclosure(_energy(z + side, beta, 3), 3) for side in (-RADIUS, RADIUS))]
            for z in zeros(beta, grid)
        ]
        rows += [[beta_text(beta), *cells] for cells in found or [["no change of sign", "", ""]]]
    text = f"""
        T00 is continuous, and at the two ends of each interval z ± {exactly(RADIUS)} its certified balls have
        opposite signs. So each interval holds a zero. These are all the changes of sign on a grid of
        {len(grid)} points from z = {exactly(grid[0])} to {exactly(grid[-1])}. That there are no other zeros
        is not proved. They are those of the sextic wall at μ = 1, and move with μ.
    """
    header = ["Coupling", "z", "T00 at the left end", "T00 at the right end"]
    return Section("The zeros of the energy density", [text, Table(header, rows)])


def zeros(beta: Fraction, grid: Sequence[Fraction]) -> Iterator[Fraction]:
    """Give a z within `RADIUS` of a zero, for each change of sign on the grid."""
    for (a, left), (b, right) in pairwise((z, _energy(z, beta, DIGITS)) for z in grid):
        if left * right < 0:
            z = _estimate(beta, a, b)
            if not _energy(z - RADIUS, beta, 3) * _energy(z + RADIUS, beta, 3) < 0:
                raise AccuracyError(f"the zero of T00 near z = {float(z):.6g} could not be certified")
            yield z


def _estimate(beta: Fraction, a: Fraction, b: Fraction) -> Fraction:
    """Narrow a change of sign by the Anderson–Björck rule of false position. A heuristic."""

    def rounded(z: Fraction) -> Fraction:
        return Fraction(decimal_ball(_energy(z, beta, 10), 10)[0])

    at_a, at_b = rounded(a), rounded(b)
    for _ in range(_MAX_STEPS):
        z = round((a * at_b - b * at_a) / (at_b - at_a) / RADIUS) * RADIUS
        if abs(z - b) <= RADIUS:
            break
        at_z = rounded(z)
        if at_z * at_b < 0:
            a, at_a = b, at_b
        else:
            at_a *= 1 - at_z / at_b if at_z / at_b < 1 else Fraction(1, 2)
        b, at_b = z, at_z
    return z


def _energy(z: Fraction, beta: Fraction, digits: int) -> arb:
    T00 = stress(SEXTIC, z, beta, digits=digits).T00
    assert T00 is not None
    return T00
