"""The forms that a table takes within a tree: records, series, pivots and lists of names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from hiprec.checking.readers.sheet import (
    Row,
)
from hiprec.checking.readers.trees.arrays import (
    Array,
    as_array,
    as_cell,
    numbered,
)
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


def as_pivot(arrays: Mapping[str, Array]) -> list[Row]:
    """Return the rows of a pivot table: a column of one input, and others keyed by values of another."""
    side = [key for key in arrays if input_named(key)]
    keys = side + [key for key in arrays if axis_label(key)]
    if len(side) != 1 or not 1 < len(keys) == len(arrays) or len({a.shape for a in arrays.values()}) > 1:
        return []
    return [(0, keys), *numbered(zip(*(arrays[key].cells for key in keys), strict=True))]


def is_record(node: dict[str, Any]) -> bool:
    """Say whether an object is one row with a quantity."""
    return any(map(is_quantity, flattened(node) or ()))


def leaves_of(items: list[Any]) -> Iterator[Any]:
    """Yield the arrays and objects of nested lists."""
    for item in items:
        if (array := as_array(item)) is not None:
            yield array
        elif isinstance(item, list):
            yield from leaves_of(item)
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
