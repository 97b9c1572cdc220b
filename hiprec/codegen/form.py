"""What an export starts from: functions given by polynomial pieces, each with a proved distance to the truth.

Nothing here knows where the pieces come from, or how they are written out.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from flint import arb

from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall

Interval: TypeAlias = tuple[Fraction, Fraction]
Box: TypeAlias = tuple[Interval, ...]


@dataclass(frozen=True)
class Piece:
    """Says that |truth − Σ coefficients[i][j] B_i(x) B_j(y)| ≤ error on the closed box.

    x and y run over [−1, 1] as the first and second variable cross the box. With one variable, each row has
    one entry. B_n is T_n if `chebyshev`, and else the n-th power. The coefficients may be balls, in the sense
    of a `Model`: at each point, some choice from them will do.
    """

    box: Box
    coefficients: Sequence[Sequence[arb]]
    error: arb
    chebyshev: bool = False


@dataclass(frozen=True)
class Tail:
    """Says that |truth − Σ coefficients[n] (start/x)^n| ≤ error for all x ≥ start > 0.

    It is summed as it stands, so its terms should not be much larger than the function's largest value.
    """

    start: Fraction
    coefficients: Sequence[arb]
    error: arb


@dataclass(frozen=True)
class Function:
    """A function of one or two variables, to be written so that |code − truth| ≤ atol + rtol · |truth|.

    The pieces tile a box, in any order. They may have any degree and size, since they are cut and expanded
    again. What their errors leave of the tolerance is the room for that and for rounding. A function of one
    variable may go on past its pieces with a `tail`, and may leave out its lowest point by `open_below`.
    """

    quantity: str
    variables: tuple[str, ...]
    pieces: Sequence[Piece]
    rtol: Fraction
    atol: Fraction
    tail: Tail | None = None
    open_below: bool = False


@dataclass(frozen=True)
class Source:
    """The functions of one file, and the facts that its header states first, such as ("wall", "V = z^6")."""

    facts: Sequence[tuple[str, str]]
    functions: Sequence[Function]


def wall_fact(wall: Wall | Profile) -> tuple[str, str]:
    """State V on the whole line."""
    where = "for z > 0, and V = 0 for z <= 0" if isinstance(wall, Wall) else "for all z"
    return "wall", f"V = {wall} {where}"
