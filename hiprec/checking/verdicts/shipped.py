"""The rows of the shipped tables, found by their inputs, so that checking them needs no computation."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from hiprec.tables.reference import reference_names, reference_table
from hiprec.tables.schema.catalogue import KINDS, Kind
from hiprec.tables.schema.inputs import WALL_NAMES, Point, wall_of
from hiprec.tables.schema.solvers import Values


def shipped_values(kind: Kind, point: Point, names: Sequence[str]) -> Values | None:
    """Return the shipped balls at this point, if they include all of `names`."""
    row = _rows(kind.name).get(_key(kind, point))
    return row if row is not None and all(name in row for name in names) else None


@cache
def _rows(name: str) -> dict[tuple[object, ...], Values]:
    if name not in reference_names():
        return {}
    return {_key(KINDS[name], row): row for row in reference_table(name)}


def _key(kind: Kind, point: Point) -> tuple[object, ...]:
    return wall_of(point), *(
        point.get(column.name) for column in kind.inputs if column.name not in WALL_NAMES
    )
