"""A piecewise approximation as it is handed out and stored."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from hiprec.balls.exact import exact_text
from hiprec.pickles import portable
from hiprec.potentials.walls import Wall


@portable
@dataclass(frozen=True, kw_only=True, repr=False)
class Endpoints:
    """A piecewise approximation whose absolute error is at most `error_bound` for all κ > 0.

    The bound is for exact arithmetic on these fields, which docs/approximations.md shows how to evaluate.
    """

    wall: Wall
    z: Fraction
    quantity: str
    order: int
    terms: int
    spline_order: int
    error_bound: Decimal
    knots: tuple[Fraction, ...]
    pieces: tuple[tuple[Decimal, ...], ...]
    perturbation: Mapping[str, tuple[Decimal, ...]] = field(hash=False)
    wkb: tuple[tuple[str, str, str], ...] | None

    @property
    def kappa_L(self) -> Fraction:
        """Below this κ, the approximation is the perturbative formula."""
        return self.knots[0]

    @property
    def kappa_R(self) -> Fraction:
        """Above this κ, the approximation is the WKB formula."""
        return self.knots[-1]

    @property
    def coefficients(self) -> tuple[Decimal, ...]:
        """A₁ … A_n of the spline Σ A_i/κ^i; with several pieces, those of each in turn."""
        return tuple(A for piece in self.pieces for A in piece)

    def to_dict(self) -> dict[str, Any]:
        """Return everything but the wall and z as plain data for JSON. Exact numbers are strings."""
        return {
            "quantity": self.quantity,
            "kappa_L": exact_text(self.kappa_L),
            "kappa_R": exact_text(self.kappa_R),
            "order": self.order,
            "terms": self.terms,
            "spline_order": self.spline_order,
            "error_bound": decimal_text(self.error_bound),
            "coefficients": list(map(decimal_text, self.coefficients)),
            "knots": list(map(exact_text, self.knots)),
            "perturbation": {
                name: list(map(decimal_text, series)) for name, series in self.perturbation.items()
            },
            "wkb": self.wkb and list(map(list, self.wkb)),
        }

    def __repr__(self) -> str:
        return (
            f"Endpoints(V = {self.wall}, z = {exact_text(self.z)}, quantity = {self.quantity})\n"
            f"  knots = {', '.join(map(exact_text, self.knots))}\n"
            f"  order = {self.order}, terms = {self.terms}, spline_order = {self.spline_order}\n"
            f"  error_bound = {decimal_text(self.error_bound)}"
        )


def decimal_text(number: Decimal) -> str:
    """Write a stored decimal, with all of its digits."""
    return "inf" if number.is_infinite() else f"{number:e}" if number else "0"
