"""The potential in mpmath, built from nothing but a wall's terms."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from hiprec.crosscheck.estimates import Real, mp, real
from hiprec.potentials.walls import Wall


class Potential:
    """V(z) = Σ c z^α for z > 0, at the precision in force when it is made."""

    def __init__(self, wall: Wall) -> None:
        self.exponents: list[Fraction] = [alpha for _, alpha in wall.terms]
        self.terms = [(real(c), real(alpha)) for c, alpha in wall.terms]
        # Every power of z in a series at 0 is a whole number of 1/unit.
        self.unit = math.lcm(*(alpha.denominator for alpha in self.exponents))
        self.shifts = [int((alpha + 2) * self.unit) for alpha in self.exponents]
        with mp.workprec(53):
            self.length = min(c ** (-1 / (alpha + 2)) for c, alpha in self.terms)  # the paper's ẑ

    def __call__(self, z: Real) -> Real:
        return mp.fsum(self.parts(z))

    def parts(self, z: Real) -> list[Real]:
        """Return the terms c z^α."""
        return [c * z**alpha for c, alpha in self.terms]

    def derivatives(self, z: Real, count: int) -> list[Real]:
        """Return V, V', V'' and so on at z > 0."""
        parts, values = self.parts(z), []
        for n in range(count):
            values.append(mp.fsum(parts))
            parts = [part * (alpha - n) / z for part, (_, alpha) in zip(parts, self.terms, strict=True)]
        return values

    def action(self, z: Real) -> Real:
        """Return ∫₀^z √V for one power, and a little less for a sum."""
        return max(2 * z * mp.sqrt(c * z**alpha) / (alpha + 2) for c, alpha in self.terms)


def first_where(holds: Callable[[Real], bool], start: Real) -> Real:
    """Return the least x ≥ start, to a thousandth, from which on `holds(x)` is true."""
    low = high = start
    while not holds(high):
        low, high = high, 2 * high
    for _ in range(10):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high
