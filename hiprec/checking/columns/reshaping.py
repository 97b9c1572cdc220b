"""Grids and long tables, made into sheets with a column for each input."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from hiprec.checking.readers.sheet import Reading, Row, Sheet, require_size
from hiprec.checking.spelling.names import (
    COMPARABLE,
    EQUAL_TO,
    axis_label,
    input_named,
    is_quantity,
    is_value_column,
    meanings,
    resembles_quantity,
)
from hiprec.checking.spelling.numerals import Cell, is_numeral, is_whole
from hiprec.errors import InputError
from hiprec.tables.schema.inputs import WALL_NAMES
from hiprec.wording import listing, shown


def reshaped(sheet: Sheet, counts: Mapping[str, int], reading: Reading) -> Iterator[Sheet]:
    """Yield the sheet as ordinary ones. `counts` says how many values each option has."""
    if sheet.grid:
        yield _from_grid(sheet, counts, reading)
    elif any(map(is_value_column, sheet.names)) and not any(map(is_quantity, sheet.names)):
        yield from _from_long_table(sheet, reading)
    else:
        yield _with_outer_index(sheet, reading)


def _with_outer_index(sheet: Sheet, reading: Reading) -> Sheet:
    """Fill in the outer levels of an index, which merged cells give only where they change."""
    outer = len(list(takewhile(input_named, sheet.names))) - 1
    if outer < 1 or all(cells[0] != "" for _, cells in sheet.rows):
        return sheet
    reading.doubt(f"An empty {shown(sheet.names[0])} was taken to be the one above it.")
    rows = sheet.rows[:1]
    for number, cells in sheet.rows[1:]:
        empty = len(list(takewhile(lambda cell: cell == "", cells[:outer])))
        rows.append((number, [*rows[-1][1][:empty], *cells[empty:]]))
    return replace(sheet, rows=rows)


def _from_long_table(sheet: Sheet, reading: Reading) -> Iterator[Sheet]:
    """One column names the quantity that another gives: make a sheet for each name."""
    value = next(index for index, name in enumerate(sheet.names) if is_value_column(name))
    unknown = [index for index, name in enumerate(sheet.names) if not meanings(name)]
    label = next((i for i in unknown if any(is_quantity(str(cells[i])) for _, cells in sheet.rows)), None)
    if label is None:
        yield sheet
        return
    parts: dict[str, list[Row]] = {}
    for row in sheet.rows:
        parts.setdefault(str(row[1][label]), []).append(row)
    for name, rows in parts.items():
        if is_quantity(name):
            names = [name if index == value else other for index, other in enumerate(sheet.names)]
            yield Sheet(names, rows, sheet.stated, place=sheet.place)
        elif resembles_quantity(name) or not name or input_named(name):
            raise InputError(
                f"{reading.unit} {rows[0][0]}: {shown(name)!r} is no quantity; rename or delete it"
            )
        else:
            reading.notes.append(f"Ignored the rows that give {shown(name)}.")


def _from_grid(sheet: Sheet, counts: Mapping[str, int], reading: Reading) -> Sheet:
    """Find which of its two axes a grid holds itself. The options must give the others."""
    [quantity], rows = sheet.names, sheet.rows
    width, wanted = len(rows[-1][1]), math.prod(counts.values())
    size = sum(len(cells) for _, cells in rows)
    require_size(size - len(rows) - width, 0)
    if wanted == size - width and list(rows[0][1]) == [str(index) for index in range(width)]:
        reading.notes.append("The first row of the grid only counts its columns.")
        rows, size = rows[1:], wanted
    corner = rows[0][1][0]
    is_labelled = not is_numeral(str(corner)) or (len(rows) > 1 and len(rows[0][1]) == width - 1)
    is_even = all(len(cells) == width for _, cells in rows[is_labelled:])
    if size == wanted and is_numeral(str(corner)):
        shape = (len(rows), width) if is_even and not is_labelled else (size,)
        cells: list[Row] = [(number, [cell]) for number, row in rows for cell in row]
        return Sheet([quantity], cells, sheet.stated, shape=shape, free_axes=tuple(range(len(shape))))
    if not is_even:
        number = next(number for number, cells in rows[is_labelled:] if len(cells) != width)
        raise InputError(f"{reading.unit} {number}: the rows of the grid differ in length")
    is_filler = str(corner).lower() == "nan" or (is_whole(corner) and float(corner) in (0, width - 1))
    if is_labelled or (is_filler and wanted == 1 and len(rows) > 1):
        top, side = True, True
    elif wanted > 1 and wanted in (width - 1, len(rows) * (width - 1)):
        top, side = False, True
    elif len(rows) > 2 and wanted in (len(rows) - 1, (len(rows) - 1) * width):
        top, side = True, False
    else:
        raise InputError(
            f"it has {len(rows)} rows of {width} numbers, and --columns names only {shown(quantity)}; "
            "name each column, or give a grid's axes, such as --kappa for its rows and --z for its columns"
        )
    labels = [axis_label(str(cell)) or (None, "") for cell in rows[0][1][side - width :]] if top else []
    body = rows[top:]
    named = _named_axes(str(corner) if is_labelled else "", labels)
    # Beside options for the whole grid, labels such as 1, 2, 3 only count the rows and columns.
    if wanted == len(body) * (width - side) > 1 and not any(named):
        if not all(is_whole(cells[0]) for _, cells in body) and not top:
            raise InputError("the first column of the grid is neither values nor row numbers")
        if all(is_whole(cells[0]) for _, cells in body):
            top, side, body = False, False, [(number, cells[1:]) for number, cells in body]
    down, across = _axes(quantity, named, (side, top), counts)
    if (top or side) and not (
        named[0] and (named[1] or _axes(quantity, ("", ""), (side, top), counts)[0] == down)
    ):
        where = [f"{down} in its first column"] * side + [f"{across} in its first row"] * top
        reading.doubt(f"The grid was taken to have {' and '.join(where)}.")
    flat: list[Row] = [
        (number, [*cells[:side], labels[index][1], cell] if top else [*cells[:side], cell])
        for number, cells in body
        for index, cell in enumerate(cells[side:])
    ]
    names = [down] * side + [across] * top + [quantity]
    free = tuple(axis for axis, is_given in enumerate((side, top)) if not is_given)
    return Sheet(names, flat, sheet.stated, shape=(len(body), len(flat) // max(len(body), 1)), free_axes=free)


def _named_axes(corner: Cell, labels: Sequence[tuple[str | None, str]]) -> tuple[str, str]:
    """Return the inputs that the corner, as in kappa\\z, and the labels name for the rows and the columns."""
    down, across, *_ = [*(input_named(part.strip()) or "" for part in re.split(r"[\\/|]", str(corner))), ""]
    in_labels = {name for name, _ in labels}
    if len(in_labels) > 1:
        raise InputError(
            f"the columns of the grid name several inputs: {listing(sorted(map(str, in_labels)))}"
        )
    return down, next(iter(in_labels), None) or across


def _axes(
    quantity: str, named: tuple[str, str], held: tuple[bool, bool], counts: Mapping[str, int]
) -> tuple[str, str]:
    """Name the axes that the grid holds. Those without a name are the inputs that nothing else gives."""
    kinds = [
        kind
        for meaning in meanings(quantity)
        for kind in COMPARABLE.values()
        if EQUAL_TO.get(meaning, meaning) in (*kind.values, *kind.extras)
    ]
    kind = max(kinds, key=lambda kind: sum(column.name in (*named, *counts) for column in kind.inputs))
    own = [column.name for column in kind.inputs if column.name not in WALL_NAMES and column.numeric]
    own += ["alpha"] * counts.keys().isdisjoint(("alpha", "potential", "profile"))
    taken = {*counts, *named, *["beta"] * ("xi" in named)}
    left = [name for name in own if name not in taken]
    if all(held):  # Options may then only repeat its axes.
        left = [name for name in own if name not in named and counts.get(name, 0) > 1] + left
    axes = [
        name or (left.pop(0) if is_held and left else "") for name, is_held in zip(named, held, strict=True)
    ]
    if any(is_held and not name for name, is_held in zip(axes, held, strict=True)):
        raise InputError(
            "it is not clear what the axes of the grid are; write them in its corner, as kappa\\z"
        )
    return axes[0], axes[1]
