"""Where the eigenvalues of a wall lie, by the rule of Bohr and Sommerfeld, in floats.

These are heuristics. They place trial values and cut-offs, and no bound relies on them.
"""

from __future__ import annotations

import math

from hiprec.potentials.walls import Wall

_STEP = 1 / 8


class Levels:
    """The classical motion in a wall, described by its turning point.

    >>> from hiprec import PowerWall
    >>> levels = Levels(PowerWall(2))
    >>> round(levels.potential(levels.turning_point(0.75 * math.pi)), 6)
    3.0
    """

    def __init__(self, wall: Wall) -> None:
        self._log_couplings = [math.log(c) for c, _ in wall.terms]
        self._exponents = [float(alpha) for _, alpha in wall.terms]
        # The tanh-sinh rule on 0 < x < 1: its weights, and 1 − x^α for each term.
        self._rule = []
        for t in (k * _STEP for k in range(-22, 23)):
            depth = math.log1p(math.exp(-math.pi * math.sinh(t)))
            weight = _STEP * math.pi * math.cosh(t) * -math.expm1(-depth) * math.exp(-depth)
            self._rule.append((weight, [-math.expm1(-alpha * depth) for alpha in self._exponents]))

    def potential(self, z: float) -> float:
        """Return V(z), for z > 0."""
        return sum(self._parts(math.log(z)))

    def turning_point(self, phase: float) -> float:
        """Return the T at which ∫₀^T √(V(T) − V) is this phase, by Newton's method in ln T from above."""
        shapes = (
            sum(w * math.sqrt(drops[i]) for w, drops in self._rule) for i in range(len(self._exponents))
        )
        log_T = min(
            (2 * math.log(phase / shape) - log_c) / (alpha + 2)
            for shape, log_c, alpha in zip(shapes, self._log_couplings, self._exponents, strict=True)
        )
        for _ in range(20 if len(self._exponents) > 1 else 0):
            parts, integral, slope = self._parts(log_T), 0.0, 0.0
            for weight, drops in self._rule:
                terms = [part * drop for part, drop in zip(parts, drops, strict=True)]
                root = math.sqrt(sum(terms))
                integral += weight * root
                slope += weight * sum(map(math.prod, zip(terms, self._exponents, strict=True))) / (2 * root)
            change = (log_T + math.log(integral / phase)) / (1 + slope / integral)
            log_T -= change
            if abs(change) < 1e-7:
                break
        return math.exp(log_T)

    def decay_point(self, turning: float, action: float) -> float:
        """Return a point at which ∫ √(V − V(turning)), from the turning point on, is about this action."""
        z, level, root, rest = turning, self.potential(turning), 0.0, action
        while rest > 0:
            step = z / (32 * (self._exponents[-1] + 2))
            step = min(step, action / (32 * root)) if root else step / 8
            z, previous = z + step, root
            root = math.sqrt(max(self.potential(z) - level, 0))
            rest -= step * (root + previous) / 2
        return z

    def _parts(self, log_z: float) -> list[float]:
        pairs = zip(self._log_couplings, self._exponents, strict=True)
        return [math.exp(log_c + alpha * log_z) for log_c, alpha in pairs]
