"""From the inputs of rows to the functions that compute them. Each is imported only when it is used."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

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


def stress(batch: Batch) -> Iterator[Values]:
    """The certified stress tensor."""
    from hiprec.core.stress import stress

    for row in batch.points:
        yield stress(wall_of(row), row["z"], row["beta"], mu=row["mu"], digits=batch.digits).values()
