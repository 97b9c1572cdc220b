"""The rows of the shipped tables, found by their inputs, so that checking them needs no computation."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from hiprec.tables.reference import kind_of, reference_names, reference_table
from hiprec.tables.schema.catalogue import KINDS, Kind
from hiprec.tables.schema.inputs import WALL_NAMES, Point, wall_of
from hiprec.tables.schema.solvers import Values

_ROUND = 100  # Every shipped z is a whole number of hundredths.


def shipped_values(kind: Kind, points: Sequence[Point], names: Sequence[str]) -> list[Values | None]:
    """Return the shipped balls at each point of one wall, where they include all of `names`."""
    # Loading a table pays only if it may spare most of the rows.
    if 2 * sum(_ROUND % point.get("z", Fraction(0)).denominator == 0 for point in points) < len(points):
        return [None] * len(points)
    rows = _walls(kind.name, "profile" in points[0]).get(wall_of(points[0]), {})
    found = (rows.get(_key(kind, point)) for point in points)
    return [row if row is not None and all(name in row for name in names) else None for row in found]


@cache
def _walls(kind: str, profiles: bool) -> dict[object, dict[tuple[object, ...], Values]]:
    walls: dict[object, dict[tuple[object, ...], Values]] = {}
    for name in reference_names(profiles=profiles):
        for row in reference_table(name) if kind_of(name) == kind else ():
            walls.setdefault(wall_of(row), {})[_key(KINDS[kind], row)] = row
    return walls


def _key(kind: Kind, point: Point) -> tuple[object, ...]:
    return tuple(point.get(column.name) for column in kind.inputs if column.name not in WALL_NAMES)
