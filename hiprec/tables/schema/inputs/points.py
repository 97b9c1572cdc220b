"""The inputs of one row: which columns it has, and which rows go together."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from hiprec.errors import InputError, refuse
from hiprec.tables.schema.inputs.columns import Input
from hiprec.tables.schema.inputs.walls import SHAPES, Point, wall_of


def chosen_columns(columns: Sequence[Input], given: Mapping[str, object]) -> list[Input]:
    """Return the columns that are given or have a default, or raise InputError if one is missing."""
    shapes = [name for name in SHAPES if name in given]
    if len(shapes) > 1:
        raise refuse(shapes[1], given[shapes[1]], f"cannot be given together with {shapes[0]}")
    if not shapes:
        raise InputError(
            "alpha is missing: name the wall by its exponent, its potential or its profile", "alpha"
        )
    for column in columns:
        if column.name not in given and column.default is None and not column.optional:
            raise InputError(f"{column.name} is missing", column.name)
        if column.name in given and column.at_foot and "profile" in given:
            raise refuse(
                column.name, given[column.name], "does not apply to a profile, which fills the whole line"
            )
    return [
        column
        for column in columns
        if column.name in given
        or (column.default is not None and not (column.at_foot and "profile" in given))
    ]


def read_point(columns: Sequence[Input], given: Mapping[str, object]) -> dict[str, Any]:
    """Check the inputs of one row, and fill in the defaults. None counts as not given."""
    given = {name: value for name, value in given.items() if value is not None}
    chosen = chosen_columns(columns, given)
    point = {column.name: column.check(given.get(column.name, column.default)) for column in chosen}
    wall_of(point)
    return point


def groups(points: Sequence[Point], together: Sequence[str]) -> list[list[int]]:
    """Return the positions of the points, in groups that differ only in the inputs `together`."""
    if not together:
        return [[index] for index in range(len(points))]
    found: dict[tuple[object, ...], list[int]] = {}
    last, group = None, list[int]()
    for index, point in enumerate(points):
        key = tuple([item for item in point.items() if item[0] not in together])
        if key != last:  # Fractions are slow to hash, and neighbours mostly hold the very same ones.
            last, group = key, found.setdefault(key, [])
        group.append(index)
    return list(found.values())
