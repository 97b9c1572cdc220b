"""From cells to exact inputs and values. The whole table is read before anything is computed."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from hiprec.balls.exact import exact_text
from hiprec.checking.numerals import DecimalMarks, NotANumber, Numeral, read_numeral, written_exponent
from hiprec.checking.plan import Plan, make_plan
from hiprec.checking.sheet import Cell, Sheet, require_size
from hiprec.errors import InputError, refuse
from hiprec.tables.schema.inputs import Exact, Input, Point, chosen_columns, read_axis, wall_of
from hiprec.wording import listing, shown

MAX_EXPONENT = 100_000_000
# A spreadsheet keeps 15 digits, so this much may part an input from its more exact form.
SAME_INPUT = Fraction(1, 10**14)
# A name such as T00(beta=1/6) or T00 [x1000] says more than a unit does.
_QUALIFIED = re.compile(r".[\[(][^\])]*(?:=|10|\de-?\d)")
_DECLARED_ROWS = re.compile(r"\brows=([0-9]{1,9})\b")


class Entry(NamedTuple):
    """One row: its number in the file, its checked inputs, and a value for each quantity."""

    number: int
    point: Point
    values: tuple[Numeral, ...]


@dataclass
class Entries:
    """All rows of a table, ready to be judged."""

    plan: Plan
    unit: str
    rows: list[Entry] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_entries(sheet: Sheet, options: Mapping[str, object], as_doubles: bool) -> Entries:
    """Understand every row of the sheet, or raise InputError with the place of the first that is wrong.

    An option with several values gives one for each row; several such options give their product.
    """
    plan = make_plan(sheet.names, options)
    inputs = chosen_columns(
        plan.kind.inputs, {name.removesuffix("_exact"): name for name in plan.columns} | {**options}
    )
    axes = {
        column.name: read_axis(column, options[column.name]) for column in inputs if column.name in options
    }
    count = math.prod(map(len, axes.values()))
    if count > 1:
        require_size(count, 0)
    supplied = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    marks = DecimalMarks()
    readers = [_InputReader(column, plan, as_doubles) for column in inputs]
    numeric = [plan.columns[name] for name in plan.quantities]
    numeric += [index for reader in readers if reader.column.numeric for index in reader.sources]
    entries = Entries(plan, sheet.unit)
    declared = None
    for number, cells in sheet.rows:
        given = supplied[min(len(entries.rows), count - 1)]
        try:
            point = {reader.column.name: reader.read(cells, given) for reader in readers}
            wall_of(point)
            values = tuple(_value(name, plan, cells) for name in plan.quantities)
        except InputError as error:
            raise InputError(f"{sheet.unit} {number}: {error}") from None
        if number == sheet.open_line and cells[-1] == "" and len(cells) - 1 in numeric:
            raise InputError(f"line {number} is cut short: its last cell is empty, and it has no line end")
        for index in numeric:
            if isinstance(cell := cells[index], str):
                marks.see(cell, number)
        if not entries.rows and sheet.names[-1] == "provenance":
            declared = _DECLARED_ROWS.search(str(cells[-1]))
        entries.rows.append(Entry(number, point, values))
        require_size(len(entries.rows), 0)

    if doubt := marks.doubt():
        raise InputError(
            f"{sheet.unit} {doubt[0]}: {doubt[1]} is ambiguous, as its mark may part thousands or decimals; "
            "save the numbers with decimal points and no grouping"
        )
    if all(value is None for entry in entries.rows for value in entry.values):
        raise InputError(f"nothing could be compared: it has no {'values' if entries.rows else 'rows'}")
    if count not in (1, len(entries.rows)):
        name = next(name for name, axis in axes.items() if len(axis) > 1)
        raise refuse(name, options[name], f"the options give {count} points for {len(entries.rows)} rows")
    entries.notes = [
        *sheet.notes,
        *_unused(sheet.names, plan, [name for name in options if name not in axes]),
    ]
    if declared and int(declared[1]) > len(entries.rows):
        entries.notes.append(f"Its provenance says {declared[1]} rows: the file may be cut short.")
    return entries


class _InputReader:
    """One input, from its column, its `_exact` column and its option. The last counts, and all must agree."""

    def __init__(self, column: Input, plan: Plan, as_doubles: bool) -> None:
        self.column = column
        self.sources = [
            plan.columns[name] for name in (column.name, f"{column.name}_exact") if name in plan.columns
        ]
        self._as_doubles = as_doubles
        self._seen: dict[tuple[Cell | Exact | None, ...], Exact] = {}

    def read(self, cells: Sequence[Cell], options: Mapping[str, Exact]) -> Exact:
        key = (options.get(self.column.name), *(cells[index] for index in self.sources))
        if (value := self._seen.get(key)) is None:
            value = self._seen[key] = self._combine([cells[index] for index in self.sources], key[0])
        return value

    def _combine(self, cells: Sequence[Cell], option: object) -> Exact:
        values = [self._exact(cell) for cell in cells]
        if option is not None or not values:
            values.append(self.column.check(self.column.default if option is None else option))
        *others, value = values
        for other in others:
            if not _agree(other, value):
                source = "its exact column" if option is None else f"--{self.column.name}"
                raise refuse(self.column.name, input_text(other), f"{source} says {shown(input_text(value))}")
        return Fraction(float(value)) if self._as_doubles and isinstance(value, Fraction) else value

    def _exact(self, cell: Cell) -> Exact:
        if cell == "":
            raise InputError(f"{self.column.name} is empty")
        if self.column.numeric and isinstance(cell, str):
            try:
                numeral = read_numeral(cell)
            except NotANumber:  # It may be a name, such as "conformal".
                numeral = None
            cell = numeral if isinstance(numeral, str | Fraction) else cell
        return self.column.check(cell)


def input_text(value: Exact) -> str:
    """Write a checked input without loss."""
    return exact_text(value) if isinstance(value, Fraction) else str(value)


def _agree(rounded: Exact, exact: Exact) -> bool:
    if isinstance(rounded, str) or isinstance(exact, str):
        return rounded == exact
    return abs(Fraction(rounded - exact)) <= SAME_INPUT * abs(Fraction(exact))


def _value(name: str, plan: Plan, cells: Sequence[Cell]) -> Numeral:
    cell = cells[plan.columns[name]]
    if not isinstance(cell, str):
        return cell
    try:
        numeral = read_numeral(cell)
    except NotANumber as error:
        raise refuse(name, cell, str(error)) from None
    # hiprec's own balls, deep in a wall, have exponents of any size.
    if (
        isinstance(numeral, str)
        and abs(written_exponent(numeral)) > MAX_EXPONENT
        and f"{name}_rad" not in plan.columns
    ):
        raise refuse(name, cell, f"has an exponent past the limit of {MAX_EXPONENT}")
    return numeral


def _unused(names: Sequence[str], plan: Plan, options: Sequence[str]) -> list[str]:
    used = set(plan.columns.values())
    ignored = [
        name or f"column {index + 1} (no name)" for index, name in enumerate(names) if index not in used
    ]
    notes = [f"Ignored columns: {listing(ignored, len(ignored))}."] if ignored else []
    if qualified := [names[index] for index in sorted(used) if _QUALIFIED.search(names[index])]:
        notes.append(f"Ignored what stands in brackets, which sets no input or scale: {listing(qualified)}.")
    if radii := [name for name in plan.columns if name.endswith("_rad")]:
        notes.append(
            f"Ignored the radii ({listing(radii)}): midpoints were compared. `hiprec verify` tests balls."
        )
    if options:
        notes.append(
            f"Ignored, as they are no inputs of {plan.kind.name}: {listing([f'--{n}' for n in options])}."
        )
    return notes
