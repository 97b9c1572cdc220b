"""The value of one input in each row: from a column's name, a column, an option, a statement or a default."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from hiprec.balls.exact import exact_text
from hiprec.checking.readers.sheet import Reading, Sheet
from hiprec.checking.readers.trees.arrays import along, match_axes
from hiprec.checking.spelling.numerals import Cell, NotANumber, read_numeral
from hiprec.checking.spelling.statements import XI_MINUS_BETA, Statement, agree, in_force
from hiprec.errors import InputError, refuse
from hiprec.tables.schema.inputs import XI, Exact, Input
from hiprec.wording import shown


class InputReader:
    """One input of one sheet. Its columns and its option must agree, and the last of them counts.

    Where it has neither, it is what the file states, and only where the file is silent, its default.
    """

    def __init__(
        self, column: Input, sources: Sequence[tuple[int, str]], stated: Sequence[Statement], reading: Reading
    ) -> None:
        self.column, self.sources = column, sources
        self._stated, self._reading = stated, reading
        self._seen: dict[object, Exact] = {}

    def read(
        self,
        number: int,
        cells: Sequence[Cell],
        option: Exact | None,
        in_name: str | None,
        in_row: Statement | None,
    ) -> Exact:
        """Return the input for a value on the row `number`, whose column's name may fix it, as `z=1` does."""
        said = in_row or (in_force(self._stated, number) if self._stated and not self.sources else None)
        # The options outlive this reader, and a fraction is slow to hash.
        key = (id(option), in_name, said, *[cells[index] for index, _ in self.sources])
        if (value := self._seen.get(key)) is None:
            written = [(meaning, cells[index]) for index, meaning in self.sources]
            if in_name is not None:
                meaning, _, cell = in_name.partition("=")
                written, said = [*written, (meaning, cell)], None
            value = self._seen[key] = self._combine(written, option, said)
        return value

    def _combine(
        self, written: Sequence[tuple[str, Cell]], option: Exact | None, said: Statement | None
    ) -> Exact:
        name = self.column.name
        values = [self._exact(meaning, cell) for meaning, cell in written]
        if option is not None:
            values.append(option)
            if said is not None and said.value is not None and not agree(said.value, option):
                self._doubt(f"--{name} {input_text(option)} was used, although {said} says otherwise.")
        if not values:
            return self._unsupplied(said)
        *others, value = values
        for other in others:
            if not agree(other, value):
                is_exact = written[-1][0].endswith("_exact")
                source = (
                    f"--{name}"
                    if option is not None
                    else "its exact column"
                    if is_exact
                    else "another column"
                )
                raise refuse(name, input_text(other), f"{source} says {shown(input_text(value))}")
        return value

    def _unsupplied(self, said: Statement | None) -> Exact:
        name, default = self.column.name, self.column.default
        if said is None or (said.strength == "mentioned" and default is not None):
            if said is not None:
                self._doubt(f"{name} was left at {default}, but {said} speaks of it; --{name} sets it.")
            return self.column.check(default)
        if said.value is None:
            raise InputError(f"{said} does not give one plain value of {name} for this row; supply --{name}")
        try:
            value = self.column.check(said.value)
        except InputError as error:
            raise InputError(f"{said} gives {error}; supply --{name}") from None
        note = f"Took {name} = {input_text(value)} from {said}; --{name} overrides that."
        if said.strength != "stated":
            self._doubt(note)
        elif len(self._seen) < 3:
            self._reading.notes.append(note)
        return value

    def _doubt(self, guess: str) -> None:
        if len(self._seen) < 3:
            self._reading.doubt(guess)

    def _exact(self, meaning: str, cell: Cell) -> Exact:
        if cell == "":
            raise InputError(f"{self.column.name} is empty")
        if self.column.numeric and isinstance(cell, str):
            try:
                numeral = read_numeral(cell)
            except NotANumber:  # It may be a name, such as "conformal".
                numeral = None
            cell = numeral if isinstance(numeral, str | Fraction) else cell
        return (
            Fraction(XI.check(cell)) - XI_MINUS_BETA if meaning.startswith("xi") else self.column.check(cell)
        )


def option_columns(
    sheet: Sheet, axes: Mapping[str, Sequence[Exact]], given: Mapping[str, object], reading: Reading
) -> dict[str, Sequence[Exact]]:
    """Spread the options that have several values over the rows: along a grid's axes, or as a product."""
    several = {name: values for name, values in axes.items() if len(values) > 1}
    lengths, rows = [len(values) for values in several.values()], len(sheet.rows)
    shape, places = sheet.shape, match_axes(sheet.shape, sheet.free_axes, lengths)
    is_grid = len(shape) > 1
    if places is None or (len(places) < sum(shape[axis] > 1 for axis in sheet.free_axes) and not is_grid):
        if math.prod(lengths) != rows and several:
            name = next(iter(several))
            raise refuse(name, given[name], f"the options give {math.prod(lengths)} points for {rows} rows")
        shape, places = tuple(lengths), list(range(len(lengths)))
    elif is_grid and (bare := [a for a in sheet.free_axes if a not in places and shape[a] > 1]):
        raise InputError(
            f"no input varies along axis {bare[0] + 1} of the grid, whose shape is {shape}; "
            "give its values with an option, such as --z"
        )
    if len(several) > 1 and sheet.shape and (shape != sheet.shape or len(set(lengths)) < len(lengths)):
        first, last = (list(several)[index] for index in (0, -1))
        reading.doubt(f"The values were taken in rows, one for each {first}, along which {last} varies.")
    return {
        name: [values[index] for index in along(shape, axis)]
        for (name, values), axis in zip(several.items(), places, strict=True)
    }


def input_text(value: Exact) -> str:
    """Write a checked input without loss."""
    return exact_text(value) if isinstance(value, Fraction) else str(value)
