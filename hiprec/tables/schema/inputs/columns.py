"""The input columns that kinds of table share, each with its check."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from hiprec import limits
from hiprec.errors import refuse
from hiprec.tables.schema import cell_types
from hiprec.tables.schema.inputs.walls import potential_text, profile_text

Exact: TypeAlias = Fraction | int | str


@dataclass(frozen=True)
class Input:
    """An input column. `check` returns a value in its exact form, or raises InputError.

    One with no default must be given, unless it is `optional`: then the table has no such column.
    Nor has a table of a profile one that is `at_foot`.
    """

    name: str
    check: Callable[[object], Exact]
    default: str | None = None
    optional: bool = False
    cell: cell_types.Cell = cell_types.RATIONAL
    at_foot: bool = False

    @property
    def numeric(self) -> bool:
        """Whether the input is a number, and not a word or a potential."""
        return not self.cell.is_text


@dataclass(frozen=True)
class Choice:
    """The check of an input that is one of a few words."""

    argument: str
    words: tuple[str, ...]

    def __call__(self, value: object) -> str:
        word = value.strip().lower() if isinstance(value, str) else None
        if word not in self.words:
            raise refuse(self.argument, value, f"must be one of {', '.join(self.words)}")
        return word


ALPHA = Input("alpha", limits.ALPHA, optional=True)
POTENTIAL = Input("potential", potential_text, optional=True, cell=cell_types.TEXT)
PROFILE = Input("profile", profile_text, optional=True, cell=cell_types.FORMULA)
COUPLING = Input("coupling", limits.COUPLING, "1")
WALL = (ALPHA, POTENTIAL, PROFILE, COUPLING)
WALL_NAMES = tuple(column.name for column in WALL)

KAPPA = Input("kappa", limits.KAPPA)
Z = Input("z", limits.Z)
BETA = Input("beta", limits.beta_value, "0")
MU = Input("mu", limits.MU, "1")
GAP = Input("gap", limits.GAP)
