"""From the inputs of rows to the functions that compute them. Each is imported only when it is used."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from hiprec.errors import HiprecWarning
from hiprec.tables.inputs import Point, wall_of

Values: TypeAlias = Mapping[str, Any]
"""The values of one row: a ball, a float if it is not certified, or None if it diverges."""


class Batch(NamedTuple):
    """Rows that differ only in the inputs that their method takes together, and the values wanted."""

    points: Sequence[Point]
    digits: int
    names: Sequence[str]
    jobs: int = 1

    @property
    def last_n(self) -> int:
        """The highest index among the rows."""
        return int(max(row["n"] for row in self.points))

    @property
    def needs_basis(self) -> bool:
        """Whether more than g and its derivatives is wanted."""
        return not {*self.names}.isdisjoint(("F", "F_z", "G", "G_z", "gamma"))


def green(batch: Batch) -> Iterator[Values]:
    """The certified Green function."""
    from hiprec.core.green import green

    for row in batch.points:
        yield green(
            wall_of(row), row["kappa"], row["z"], digits=batch.digits, basis=batch.needs_basis
        ).values()


def check_basis(row: Point) -> None:
    """Refuse a basis that is out of reach."""
    if row["basis"]:
        from hiprec.core.green import require_basis_in_reach

        require_basis_in_reach(wall_of(row), row["kappa"], row["z"], row["digits"])


def stress(batch: Batch) -> Iterator[Values]:
    """The certified stress tensor."""
    from hiprec.core.stress import stress

    for row in batch.points:
        yield stress(wall_of(row), row["z"], row["beta"], mu=row["mu"], digits=batch.digits).values()


def wkb_green(batch: Batch) -> Iterator[Values]:
    """The paper's WKB formula for the Green function."""
    from hiprec.approx.wkb import wkb_green

    for row in batch.points:
        result = wkb_green(wall_of(row), row["kappa"], row["z"], terms=row["terms"], digits=batch.digits)
        if result.wall.denominator > 1:
            warnings.warn(result.reflection, HiprecWarning, stacklevel=1)
        yield result.values()


def wkb(batch: Batch) -> Iterator[Values]:
    """Fröman's terms at one point."""
    from hiprec.approx.wkb import wkb

    row = batch.points[0]
    terms = wkb(wall_of(row), row["kappa"], row["z"], terms=batch.last_n // 2 + 1, digits=batch.digits)
    return (terms[row["n"] // 2].values() for row in batch.points)
