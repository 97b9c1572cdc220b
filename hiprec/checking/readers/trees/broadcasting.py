"""Arrays of different shapes, lined up as the columns of one sheet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from hiprec.checking.readers.sheet import Reading, Sheet, require_size
from hiprec.checking.readers.trees.arrays import Array, along, match_axes, numbered
from hiprec.checking.spelling.names import (
    input_named,
    is_diagnostic,
    is_quantity,
    meanings,
    resembles_quantity,
)
from hiprec.checking.spelling.numerals import Cell, is_numeral, is_whole
from hiprec.checking.spelling.statements import Stated
from hiprec.errors import InputError
from hiprec.wording import listing, shown

_AXES_IN_ORDER = ("alpha", "coupling", "kappa", "z", "beta", "xi", "mu", "gap", "n")


@dataclass(frozen=True)
class Scope:
    """What a part of the tree inherits."""

    stated: Stated
    names: Sequence[str] | None  # For rows that have none.
    path: str = ""
    axes: Mapping[str, Array] = field(default_factory=dict)


def add_columns(
    reading: Reading, arrays: Mapping[str, Array], scope: Scope, names: Sequence[str] = ()
) -> None:
    """Read arrays as the columns of a table. Those with fewer axes are repeated along the others."""
    named = list(zip(names or arrays, arrays.values(), strict=True))
    values = max((array for name, array in named if is_quantity(name)), key=lambda a: len(a.cells))
    shape, count = values.extents, len(values.cells)
    require_size(count, len(named))
    present = {input_named(name) for name, _ in named}
    named += [
        (key, axis)
        for key, axis in scope.axes.items()
        if input_named(key) not in present and len(axis.cells) in (count, *shape)
    ]
    columns: list[Sequence[Cell]] = [[""] * count] * len(named)
    free = list(range(len(shape)))
    for index in sorted(range(len(named)), key=lambda index: _rank(named[index][0])):
        name, array = named[index]
        cells = _spread(reading, name, array, values, free)
        if cells is not None:
            columns[index] = cells
        elif meanings(name) or _may_be_result(name, array, count):
            found = listing([f"{name} {array.shape}" for name, array in named if array.shape])
            raise InputError(f"the arrays differ in shape: {found}")
    if any(input_named(name) and len(array.cells) == count > 1 for name, array in named):
        free = []
    by = next(index for index, (_, array) in enumerate(named) if array is values)
    rows = numbered(zip(*columns, strict=True), by)
    sheet = Sheet([name for name, _ in named], rows, scope.stated, False, shape, tuple(free), scope.path)
    reading.sheets.append(sheet)


def _may_be_result(name: str, array: Array, count: int) -> bool:
    is_alike = resembles_quantity(name) or (len(array.cells) == count and not is_diagnostic(name))
    return is_alike and not all(map(is_plain, array.cells))


def _spread(
    reading: Reading, name: str, array: Array, values: Array, free: list[int]
) -> Sequence[Cell] | None:
    """Return the cell of `array` at each of the values. An input takes its axis out of `free`."""
    shape, count = values.extents, len(values.cells)
    if len(array.cells) == 1 and (array.shape != (1,) or count == 1 or not is_quantity(name)):
        return [array.cells[0]] * count
    if array.extents == shape or (len(array.cells) == count and 1 in (len(shape), len(array.extents))):
        return array.cells
    is_input = input_named(name) is not None
    if len(array.extents) != 1 or not meanings(name):
        return None
    axes = match_axes(shape, free if is_input else range(len(shape)), array.extents)
    if axes is None:
        return None
    if is_input:
        if sum(shape[axis] == len(array.cells) for axis in free) > 1:
            reading.doubt(
                f"The grid is square; {shown(name)} was taken to run along its first axis; "
                "if it does not, save the grid transposed."
            )
        free.remove(axes[0])
    return [array.cells[index] for index in along(shape, axes[0])]


def add_rows(reading: Reading, sheet: Sheet, scope: Scope) -> None:
    """Add rows, with the inputs that stand beside them and have a value for each."""
    present = set(map(input_named, sheet.names))
    for key, axis in scope.axes.items():
        if input_named(key) not in present and len(axis.cells) == len(sheet.rows):
            sheet.names = [*sheet.names, key]
            sheet.rows = [(n, [*c, x]) for (n, c), x in zip(sheet.rows, axis.cells, strict=True)]
    reading.sheets.append(sheet)


def _rank(name: str) -> int:
    found = input_named(name)
    return _AXES_IN_ORDER.index(found) if found in _AXES_IN_ORDER else len(_AXES_IN_ORDER)


def is_plain(cell: Cell) -> bool:
    """Say whether a cell is a word or a count."""
    return is_whole(cell) or (isinstance(cell, str) and not is_numeral(cell))
