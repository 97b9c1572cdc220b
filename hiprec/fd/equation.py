"""The equation y'' = (κ² + V) y in floats: its coefficient, its action, and its series at z = 0."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import NamedTuple, TypeVar

import numpy as np
from scipy.optimize import brentq

from hiprec.fd.arrays import Floats
from hiprec.potentials.walls import Wall

X = TypeVar("X", float, Floats)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


class Pair(NamedTuple):
    """Two solutions and their slopes: F is 1 where they start, and G is 0 there with slope 1."""

    F: Floats
    F_z: Floats
    G: Floats
    G_z: Floats


class Equation:
    """The equation of one wall at one κ."""

    def __init__(self, wall: Wall, kappa: float) -> None:
        self.wall, self.kappa = wall, kappa
        self.terms = [(float(c), float(alpha)) for c, alpha in wall.terms]
        self.mass = max(math.pow(c, 1 / (alpha + 2)) for c, alpha in self.terms)  # the paper's 1/ẑ

    def Q(self, z: X) -> X:
        """Return κ² + V(z), for z ≥ 0."""
        total = self.kappa**2 + 0 * z
        for c, alpha in self.terms:
            total = total + c * z**alpha
        return total

    def action(self, z: float) -> float:
        """Return S = ∫₀^z √Q, to about six digits. It is infinite where V overflows."""
        with np.errstate(over="ignore"):
            return z / 2 * math.fsum(_WEIGHTS * np.sqrt(self.Q(z / 2 * (1 + _NODES))))

    def depth(self, action: float) -> float:
        """Return the z at which S has the given value."""
        far = 1 / (self.kappa + self.mass)
        while self.action(far) < action:
            far *= 2
        return float(brentq(lambda z: self.action(z) - action, 0, far, xtol=1e-9 * far))

    def series(self, z: Floats, radius: float) -> Pair:
        """Return the pair with F'(0) = 0, called C and G, at 0 < z ≤ radius. radius² Q must be small."""
        x, sums = z / radius, []
        for start in (0, 1):
            y, slope = np.zeros_like(z), np.zeros_like(z)
            for e, coefficient in self._series_terms(start, radius):
                term = coefficient * x**e
                y, slope = y + term, slope + e * term
            sums += [y, slope / z]
        return Pair(*sums)

    def _series_terms(self, start: int, radius: float) -> list[tuple[float, float]]:
        """Integrate y'' = Q y twice, again and again, from y = z^start. Exponents count in 1/unit."""
        unit = self.wall.denominator
        factors = [(2 * unit, (self.kappa * radius) ** 2)]
        factors += zip(self.wall.steps, (c * radius ** (alpha + 2) for c, alpha in self.terms), strict=True)
        level, terms = {start * unit: radius**start}, []
        while level:
            terms += [(e / unit, coefficient) for e, coefficient in level.items()]
            sources: dict[int, float] = defaultdict(float)
            for e, coefficient in level.items():
                if coefficient > 1e-18 * radius**start:
                    for step, factor in factors:
                        sources[e + step] += coefficient * factor
            level = {e: source / (e / unit * (e / unit - 1)) for e, source in sources.items()}
        return terms
