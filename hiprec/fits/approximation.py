"""What a fit says: which values of which wall, over what range, and to what tolerance."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hiprec.fits.piecewise import Piecewise, Span


@dataclass(frozen=True, kw_only=True)
class Approximation:
    """Piecewise polynomials with |polynomial − truth| ≤ atol + rtol·|truth| at every point of `ranges`.

    `kind` is `green` or `stress`. `inputs` names the inputs that have a range, κ before z, and `fixed` holds
    the others. `pieces` has one entry for each of `quantities`.
    """

    kind: str
    wall: Any
    inputs: tuple[str, ...]
    ranges: tuple[Span, ...]
    fixed: tuple[tuple[str, Fraction], ...]
    rtol: Fraction
    atol: Fraction
    quantities: tuple[str, ...]
    pieces: tuple[Piecewise, ...]
