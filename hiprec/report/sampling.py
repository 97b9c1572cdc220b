"""The paper's cases, and the grids on which the report samples them."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from hiprec.potentials.walls import PowerWall

T = TypeVar("T")

SEXTIC, QUADRATIC = PowerWall(6), PowerWall(2)
BETAS = (Fraction(1, 20), Fraction(0), Fraction(-1, 12), Fraction(-1, 4))
QUANTITIES = {"g": "g", "g_zz": "g''"}
# The z of the paper's figures of g.
NEAR_FOOT = Fraction(1, 100)
PAPER_ENDPOINTS: dict[PowerWall, dict[str, Any]] = {
    SEXTIC: {"kappa_left": 2, "kappa_right": (6, 8)},
    QUADRATIC: {"kappa_left": 1, "kappa_right": (6, 8)},
}


@dataclass(frozen=True)
class Sampling:
    """Grids that keep one point in `stride`, and always both ends. The report itself keeps all."""

    stride: int = 1

    def some(self, points: list[T]) -> list[T]:
        """Thin out a list."""
        return [*points[: -1 : self.stride], points[-1]]

    def linear(self, start: str, stop: str, step: str) -> list[Fraction]:
        """Return evenly spaced points."""
        first, width = Fraction(start), Fraction(step)
        return self.some([first + n * width for n in range((Fraction(stop) - first) // width + 1)])

    def geometric(self, start: float, stop: float, count: int) -> list[Fraction]:
        """Return points of three digits, evenly spaced on a logarithmic axis."""
        return self.some(
            [Fraction(f"{start * (stop / start) ** (n / (count - 1)):.3g}") for n in range(count)]
        )

    @property
    def spline_places(self) -> list[Fraction]:
        """The z at which endpoints are chosen. That is costly, so all sections share these."""
        return self.some(
            [NEAR_FOOT, Fraction(3, 100), Fraction(1, 10), *(Fraction(n, 5) for n in range(1, 9))]
        )
