"""From sheets to exact inputs and values. The whole file is understood before anything is computed."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from hiprec.checking.columns.inputs import InputReader, option_columns
from hiprec.checking.columns.reshaping import reshaped
from hiprec.checking.columns.roles import Roles, ValueColumn, assign_roles, way_out
from hiprec.checking.columns.skipping import account_for_columns, column_title, require_declared_rows
from hiprec.checking.readers.sheet import Reading, Sheet, require_size
from hiprec.checking.spelling.names import COMPARABLE, INPUTS
from hiprec.checking.spelling.numerals import (
    Cell,
    DecimalMarks,
    NotANumber,
    Numeral,
    Span,
    is_numeral,
    is_whole,
    read_numeral,
    written_exponent,
)
from hiprec.checking.spelling.prose import statements_in
from hiprec.checking.spelling.statements import FACTOR, Statement
from hiprec.errors import InputError, refuse
from hiprec.tables.schema.catalogue import Kind
from hiprec.tables.schema.inputs import SHAPES, Exact, Point, chosen_columns, read_axis, wall_of
from hiprec.wording import listing, shown

MAX_EXPONENT = 100_000_000
_SAMPLES = 3
_COLUMNS = {column.name: column for kind in COMPARABLE.values() for column in kind.inputs}


class Entry(NamedTuple):
    """Values at one point: the number of their row in the file, their checked inputs, and what each is."""

    number: int
    point: Point
    quantities: tuple[str, ...]
    values: tuple[Numeral | Span, ...]


class UnknownColumn(NamedTuple):
    """A skipped column of numbers, with a few of them, and how to name or skip it."""

    title: str
    samples: list[tuple[Point, Numeral]]
    way_out: str


@dataclass
class Entries:
    """All values of a file, ready to be judged."""

    kind: Kind
    reading: Reading
    rows: int = 0
    entries: list[Entry] = field(default_factory=list)
    unknown: list[UnknownColumn] = field(default_factory=list)
    last_quantity: str | None = None  # That of the last column, if it is one.

    @property
    def quantities(self) -> tuple[str, ...]:
        """The quantities, each once."""
        groups = dict.fromkeys(entry.quantities for entry in self.entries)
        return tuple(dict.fromkeys(name for group in groups for name in group))


def read_entries(reading: Reading, options: Mapping[str, object], as_doubles: bool = False) -> Entries:
    """Understand every row of every sheet, or raise InputError with the place of the first that is wrong.

    An option with several values gives one for each row; several such options give their product.
    """
    axes = {name: list(read_axis(_COLUMNS[name], given)) for name, given in options.items()}
    counts = {name: len(values) for name, values in axes.items()}
    found: Entries | None = None
    marks = DecimalMarks()
    for sheet in (part for whole in reading.sheets for part in reshaped(whole, counts, reading)):
        try:
            stated = [
                name for name in INPUTS if any(s.strength != "mentioned" for s in sheet.stated.of(name))
            ]
            roles = assign_roles(sheet.names, options, stated)
            found = found or Entries(roles.kind, reading)
            if roles.kind is not found.kind:
                kinds = f"{found.kind.name} and of {roles.kind.name}"
                raise InputError(f"it holds tables of {kinds}; give each kind a file of its own")
            _SheetReader(sheet, roles, axes, options, reading).add_to(found, marks, as_doubles)
        except InputError as error:
            is_placed = sheet.place and error.argument is None
            raise InputError(f"{shown(sheet.place)}: {error}") if is_placed else error from None
    if doubt := marks.doubt():
        raise InputError(
            f"{reading.unit} {doubt[0]}: {doubt[1]} is ambiguous, as its mark may part thousands or "
            "decimals; save the numbers with decimal points and no grouping"
        )
    lacking = "values" if found and found.rows else "rows"
    if found is None or all(value is None for entry in found.entries for value in entry.values):
        raise InputError(f"nothing could be compared: it has no {lacking}")
    if unused := [f"--{name}" for name in options if name not in _names(found.kind)]:
        reading.notes.append(f"Ignored, as they are no inputs of {found.kind.name}: {listing(unused)}.")
    return found


def _names(kind: Kind) -> list[str]:
    return [column.name for column in kind.inputs]


def _stated_inputs(
    sheet: Sheet, kind: Kind, given: Collection[str], reading: Reading
) -> dict[str, Sequence[Statement]]:
    """Return what the file states of each input, but for other ways to name the wall than the one in use."""
    stated = {name: found for name in _names(kind) if (found := sheet.stated.of(name))}
    shape = next(name for names in (given, stated) for name in SHAPES if name in names)
    for other in SHAPES:
        if other != shape and (found := stated.pop(other, ())):
            reading.doubt(f"The wall was taken from {shape}, and not from {found[0]}; --{other} gives that.")
    is_silent = all(said.strength == "mentioned" for said in stated.get("coupling", ()))
    if shape == "alpha" and is_silent and (factor := sheet.stated.of(FACTOR)):
        stated["coupling"] = factor
    if shape == "profile":  # It has no foot, so a word on the boundary is about something else.
        stated.pop("boundary", None)
    return stated


class _SheetReader:
    def __init__(
        self,
        sheet: Sheet,
        roles: Roles,
        axes: Mapping[str, Sequence[Exact]],
        options: Mapping[str, object],
        reading: Reading,
    ) -> None:
        self._sheet, self._roles, self._reading = sheet, roles, reading
        require_declared_rows(sheet)
        self._unknown = account_for_columns(sheet, roles, options, reading)
        # The columns that share the inputs in their names share a point.
        self._groups: dict[tuple[tuple[str, str], ...], list[ValueColumn]] = {}
        for column in roles.values:
            self._groups.setdefault(column.inputs, []).append(column)
        given = {*roles.inputs, *options, *(name for inputs in self._groups for name, _ in inputs)}
        stated = _stated_inputs(sheet, roles.kind, given, reading)
        given |= {*stated}
        self._readers = [
            InputReader(column, roles.inputs.get(column.name, ()), stated.get(column.name, ()), reading)
            for column in chosen_columns(roles.kind.inputs, {name: options.get(name, name) for name in given})
        ]
        own = {name: axes[name] for name in _names(roles.kind) if name in axes}
        self._single = {name: values[0] for name, values in own.items()}
        self._several = option_columns(sheet, own, options, reading) if sheet.rows else {}
        needed = [r.column.name for r in self._readers if r.column.default is None and not r.column.optional]
        is_one_point = not (roles.inputs or self._several or any(self._groups)) and len(sheet.rows) > 1
        if is_one_point and (lone := [n for n in needed if n not in own and len(sheet.stated.of(n)) == 1]):
            reading.doubt(f"All rows were taken at one {lone[0]}; --{lone[0]} gives one for each.")

    def add_to(self, found: Entries, marks: DecimalMarks, as_doubles: bool) -> None:
        sheet, reading = self._sheet, self._reading
        numeric = [column.position for column in self._roles.values]
        numeric += [index for r in self._readers if r.column.numeric for index, _ in r.sources]
        groups = [
            (dict(inputs), tuple(column.quantity for column in columns), columns)
            for inputs, columns in self._groups.items()
        ]
        require_size(len(found.entries) + len(sheet.rows) * len(groups), 0)
        first = len(found.entries)

        for count, (number, cells) in enumerate(sheet.rows):
            supplied = self._single | {name: values[count] for name, values in self._several.items()}
            labels = {s.name: s for index in self._unknown for s in _in_label(cells[index])}
            try:
                for in_name, quantities, columns in groups:
                    point = {
                        (name := r.column.name): r.read(
                            number, cells, supplied.get(name), in_name.get(name), labels.get(name)
                        )
                        for r in self._readers
                    }
                    if as_doubles:
                        point = {
                            n: Fraction(float(x)) if isinstance(x, Fraction) else x for n, x in point.items()
                        }
                    wall_of(point)
                    values = tuple(self._value(column, cells[column.position]) for column in columns)
                    found.entries.append(Entry(number, point, quantities, values))
            except InputError as error:
                raise InputError(f"{reading.unit} {number}: {error}") from None
            if number == reading.open_line and cells[-1] == "" and len(cells) - 1 in numeric:
                raise InputError(
                    f"line {number} is cut short: its last cell is empty, and it has no line end"
                )
            for index in numeric:
                if isinstance(cell := cells[index], str):
                    marks.see(cell, number)
        found.rows += len(sheet.rows)
        last = self._roles.values[-1]
        found.last_quantity = last.quantity if last.position == len(sheet.names) - 1 else None
        points = [entry.point for entry in found.entries[first :: len(groups)]]
        found.unknown += filter(None, (self._sampled(index, points) for index in self._unknown))

    def _value(self, column: ValueColumn, cell: Cell | Span) -> Numeral | Span:
        if not isinstance(cell, str):
            return cell
        try:
            numeral = read_numeral(cell)
        except NotANumber as error:
            raise refuse(column.quantity, cell, str(error)) from None
        # hiprec's own balls, deep in a wall, have exponents of any size.
        is_ball = f"{column.quantity}_rad" in self._roles.radii
        if isinstance(numeral, str) and abs(written_exponent(numeral)) > MAX_EXPONENT and not is_ball:
            raise refuse(column.quantity, cell, f"has an exponent past the limit of {MAX_EXPONENT}")
        return numeral

    def _sampled(self, index: int, points: Sequence[Point]) -> UnknownColumn | None:
        rows, names = self._sheet.rows, self._sheet.names
        samples: list[tuple[Point, Numeral]] = []
        for count in dict.fromkeys(
            (len(rows) - 1) * step // (_SAMPLES - 1) for step in range(_SAMPLES) if rows
        ):
            cell = rows[count][1][index]
            try:
                if not is_whole(cell):
                    samples.append((points[count], read_numeral(cell) if isinstance(cell, str) else cell))
            except NotANumber:
                continue
        return UnknownColumn(column_title(names, index), samples, way_out(names, index)) if samples else None


@lru_cache(maxsize=256)
def _in_label(cell: Cell) -> tuple[Statement, ...]:
    """Return what a cell such as `beta=1/4` or `conformal` says of its row."""
    if not isinstance(cell, str) or is_numeral(cell):
        return ()
    return tuple(said for said in statements_in(cell) if said.value is not None)
