"""The forms that a table takes within a tree: records, series, pivots and lists of names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from hiprec.checking.readers.sheet import Row
from hiprec.checking.readers.trees.arrays import Array, as_array, as_cell, numbered
from hiprec.checking.spelling.names import (
    axis_label,
    input_named,
    is_diagnostic,
    is_quantity,
    meanings,
    qualifiers,
    resembles_quantity,
)
from hiprec.checking.spelling.numerals import Cell, is_numeral
from hiprec.errors import InputError
from hiprec.wording import listing


def row_length(array: Array) -> int:
    """Return the length of an array's last axis."""
    return array.shape[-1] if len(array.shape) > 1 else len(array.cells)


def as_pivot(members: Mapping[str, Any]) -> list[Row]:
    """Return the rows of a pivot table: columns keyed by values of one input, and perhaps one of another."""
    columns = {key: array for key, node in _by_column(members).items() if (array := as_array(node))}
    side = [key for key in columns if not key or input_named(key)]
    keys = side + [key for key in columns if axis_label(key)]
    if len(side) > 1 or not 1 < len(keys) == len(_by_column(members)):
        return []
    if len({column.shape for column in columns.values()}) > 1 or len(columns[keys[0]].shape) != 1:
        return []
    return [(0, keys), *numbered(zip(*(columns[key].cells for key in keys), strict=True))]


def _by_column(members: Mapping[str, Any]) -> Mapping[str, Any]:
    """Undo the two ways in which pandas keeps the labels of the rows in JSON. They get the key ""."""
    if members.keys() == {"columns", "index", "data"}:
        labels, data = as_array(members["columns"]), as_array(members["data"])
        if labels and data and data.shape[1:] == labels.shape and len({*labels.cells}) == len(labels.cells):
            rows = [cells for _, cells in data.rows(max(len(labels.cells), 1))]
            columns = {str(key): [row[index] for row in rows] for index, key in enumerate(labels.cells)}
            return {"": members["index"], **columns}
    first = next(iter(members.values()), None)
    if isinstance(first, dict) and all(map(is_numeral, (*members, *first))):
        return {"": list(first), **with_series(members)}
    return members


def is_record(node: dict[str, Any]) -> bool:
    """Say whether an object is one row with a quantity."""
    return any(map(is_quantity, flattened(node) or ()))


def leaves_of(items: list[Any], width: int) -> Iterator[Any]:
    """Yield the arrays and objects of nested lists. One such as [[kappa, z], g] is a row of this `width`."""
    for item in items:
        if (array := as_array(item)) is not None:
            yield array
        elif isinstance(item, list):
            leaves = list(leaves_of(item, width))
            is_numbers = all(isinstance(leaf, Array) for leaf in leaves)
            if is_numbers and sum(len(leaf.cells) for leaf in leaves) == width:
                leaves = [Array((width,), [cell for leaf in leaves for cell in leaf.cells])]
            yield from leaves
        else:
            yield item


def flattened(record: Mapping[str, Any]) -> dict[str, Cell] | None:
    """Return the cells of an object and of those within it, unless it may hold more than one row."""
    cells: dict[str, Cell] = {}
    for key, node in record.items():
        if (cell := as_cell(node)) is not None:
            found: dict[str, Cell] | None = {key: cell}
            if isinstance(node, dict) and "rad" in node:
                found = {key: cell, f"{key}_rad": ""}
        elif isinstance(node, dict) and not meanings(key) and not qualifiers(f" {key}")[1]:
            found = flattened(node)
            if found and is_diagnostic(key):
                found = {f"{key}.{name}": cell for name, cell in found.items()}
        else:
            array = as_array(node)
            is_aside = array and len(array.extents) < 2 and not (meanings(key) or resembles_quantity(key))
            found = {key: "[…]"} if is_aside else None
        if found is None or not cells.keys().isdisjoint(found):
            return None
        cells |= found
    return cells


def with_series(members: Mapping[str, Any]) -> Mapping[str, Any]:
    """Make lists of columns that are objects by the labels of their rows, as pandas writes them."""
    series = {
        key: node
        for key, node in members.items()
        if isinstance(node, dict) and node and as_cell(node) is None and not any(map(meanings, node))
    }
    labels = next((list(node) for key, node in series.items() if meanings(key)), None)
    labels = labels or next((list(node) for node in series.values() if all(map(is_numeral, node))), None)
    if labels is None:
        return members
    same = {key: node for key, node in series.items() if node.keys() == {*labels}}
    if odd := [key for key in series if meanings(key) and key not in same]:
        raise InputError(f"its columns do not have the same rows: {listing(odd)} has others")
    if any(as_cell(cell) is None for node in same.values() for cell in node.values()):
        return members
    return {key: [node[label] for label in labels] if key in same else node for key, node in members.items()}


def names_in(node: Any) -> list[str] | None:
    """Return the names in a list of them, or in one text, if a quantity is among them."""
    array = as_array(node)
    if array is None or len(array.cells) > 10_000 or not all(isinstance(c, str) for c in array.cells):
        return None
    names = [str(cell) for cell in array.cells]
    names = names[0].replace(",", " ").split() if len(names) == 1 else names
    return names if any(map(is_quantity, names)) else None
