"""The leaves of a tree: arrays of cells, and how those of different shapes line up."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from hiprec.checking.readers.sheet import Row
from hiprec.checking.spelling.numerals import Cell
from hiprec.errors import InputError
from hiprec.wording import shown


class Placed(str):
    """A cell that knows its line."""

    line: int

    def __new__(cls, text: str, line: int) -> Self:
        placed = super().__new__(cls, text)
        placed.line = line
        return placed


@dataclass(frozen=True)
class Unreadable:
    """A part of a file that is not loaded. That is an error only if it may hold results."""

    reason: str


@dataclass(frozen=True)
class Array:
    """Cells in C order. One cell alone has the shape ()."""

    shape: tuple[int, ...]
    cells: Sequence[Cell]

    @property
    def extents(self) -> tuple[int, ...]:
        """The shape without its axes of length 1, which MATLAB gives to every vector."""
        return tuple(length for length in self.shape if length != 1)

    def rows(self, width: int) -> list[Row]:
        """Cut the cells into rows."""
        starts = range(0, len(self.cells), width)
        return numbered([self.cells[index] for index in range(start, start + width)] for start in starts)


def numbered(rows: Iterable[Sequence[Cell]], by: int = 0) -> list[Row]:
    """Number rows by the line of the cell `by`, or else from 1."""
    return [(getattr(cells[by], "line", count), cells) for count, cells in enumerate(rows, 1)]


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Make a dictionary in which no value hides another."""
    record = dict(pairs)
    if len(record) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise InputError(f"an object has the key {shown(name)} twice")
    return record


def as_cell(node: Any) -> Cell | None:
    """Return a node that is one cell as such. A ball counts as its midpoint."""
    if isinstance(node, str):
        return node if isinstance(node, Placed) else node.strip()
    if isinstance(node, dict):
        if "mid" in node or ("value" in node and node.keys() <= {"value", "type", "unit", "units", "error"}):
            return as_cell(node.get("mid", node.get("value")))
        return None
    if isinstance(node, Array):
        return node.cells[0] if len(node.cells) == 1 else None
    if node is None or isinstance(node, bool):
        return "" if node is None else "true or false"
    return None if isinstance(node, list | Unreadable) else node


def as_array(node: Any) -> Array | None:
    """Return a node as an array, unless it is ragged or holds named things."""
    if isinstance(node, Array):
        return node
    if not isinstance(node, list):
        cell = as_cell(node)
        return None if cell is None else Array((), [cell])
    if node and isinstance(node[0], dict) and as_cell(node[0]) is None:
        return None
    if not any(isinstance(item, list | Array) for item in node):
        cells = [cell for item in node if (cell := as_cell(item)) is not None]
        return Array((len(node),), cells) if len(cells) == len(node) else None
    parts = [part for item in node if (part := as_array(item)) is not None]
    if len(parts) < len(node) or len({part.shape for part in parts}) > 1:
        return None
    return Array((len(parts), *parts[0].shape), [cell for part in parts for cell in part.cells])


def match_axes(shape: Sequence[int], free: Sequence[int], lengths: Sequence[int]) -> list[int] | None:
    """Give each length the first of the `free` axes that has it and is still left."""
    left, taken = list(free), []
    for length in lengths:
        axis = next((axis for axis in left if shape[axis] == length), None)
        if axis is None:
            return None
        left.remove(axis)
        taken.append(axis)
    return taken


def along(shape: Sequence[int], axis: int) -> list[int]:
    """Return the index on one axis of each cell of an array."""
    stride = math.prod(shape[axis + 1 :])
    return [position // stride % shape[axis] for position in range(math.prod(shape))]
