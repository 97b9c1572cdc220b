"""What every reader makes: sheets of cells, and an account of all that is not in them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from hiprec import limits
from hiprec.checking.spelling.numerals import Cell
from hiprec.checking.spelling.statements import Stated, Statement
from hiprec.errors import InputError
from hiprec.wording import counted, listing

Row: TypeAlias = tuple[int, Sequence[Cell]]

MAX_FILE_BYTES = 500_000_000
MAX_COLUMNS = 1000
NO_TRUE_VALUES = "endpoints and fits are a choice and have no true value; `hiprec verify` proves their bounds"
NAMING_HINT = "name the columns in order with --columns, such as z,T00,Tzz"


def nothing_to_compare(names: Sequence[str], hint: str = NAMING_HINT) -> str:
    """Say why a table with no quantity among its names is refused."""
    require_size(0, len(names))
    return (
        NO_TRUE_VALUES
        if "error_bound" in names
        else f"none of these names is a quantity: {listing(names)}; {hint}"
    )


class NoTable(InputError):
    """A file, or a page of it, has nothing that is named as a result. It may still state inputs."""

    statements: Sequence[Statement] = ()


@dataclass
class Sheet:
    """A table of cells. Each row has a number, and one cell for each name.

    A `grid` has one name for all its cells but those of its axes, and its rows may differ in length.
    """

    names: Sequence[str]
    rows: list[Row]
    stated: Stated = field(default_factory=Stated)
    grid: bool = False
    # Of the array that the rows run through, and its axes along which no column varies.
    shape: tuple[int, ...] = ()
    free_axes: tuple[int, ...] = ()
    place: str = ""  # Where in the file it is, if there are several.


@dataclass
class Reading:
    """All that is found in one file. `columns` are the user's names, which take the place of the file's.

    `doubts` are the guesses that the reading rests on. They are notes too; but if most values then fail,
    the check stops and asks, since the fault may be the guess.
    """

    columns: Sequence[str] | None = None
    sheets: list[Sheet] = field(default_factory=list)
    unit: str = "row"  # What the numbers of the rows count: "line", or "row" from 1.
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    # The last line, if it has no line end: a file that was cut short looks like that.
    open_line: int | None = None

    def doubt(self, guess: str) -> None:
        """Record a guess."""
        self.notes.append(guess)
        self.doubts.append(guess)

    def add_nameless(self, rows: list[Row], names: Sequence[str], stated: Stated) -> None:
        """Add rows that have no names of their own, in the one way in which they fit `names`."""
        width = len(rows[0][1])
        require_size(len(rows), 0)
        if len(names) == 1:
            is_grid = any(len(cells) != 1 for _, cells in rows)
            self.sheets.append(Sheet(names, rows, stated, grid=is_grid))
            return
        if width != len(names) == len(rows) and all(len(cells) == width for _, cells in rows):
            self.doubt(f"There are {len(rows)} rows of {width}, so each of them was taken as a column.")
            columns = zip(*(cells for _, cells in rows), strict=True)
            rows = [(rows[-1][0] if self.unit == "line" else n, c) for n, c in enumerate(columns, 1)]
        for number, cells in rows:
            if len(cells) != len(names):
                raise InputError(f"{self.unit} {number}: {_misfit(cells, names)}")
        self.sheets.append(Sheet(names, rows, stated))


def require_size(rows: int, columns: int) -> None:
    """Refuse a table that is past the limits."""
    if rows > limits.MAX_ROWS:
        raise InputError(f"it has more rows than the limit of {limits.MAX_ROWS}")
    if columns > MAX_COLUMNS:
        raise InputError(f"it has {columns} columns, past the limit of {MAX_COLUMNS}")


def require_unpacked_size(size: int) -> None:
    """Refuse a file whose content takes too many bytes."""
    if size > MAX_FILE_BYTES:
        raise InputError(f"unpacked, it is past the limit of {MAX_FILE_BYTES} bytes")


def renamed(names: Sequence[str], columns: Sequence[str] | None) -> Sequence[str]:
    """Return the names that the user gave in place of the file's own, if any."""
    require_size(0, len(names))
    if columns is not None and len(columns) != len(names):
        raise InputError(_misfit(names, columns))
    return names if columns is None else columns


def _misfit(found: Sequence[Cell], columns: Sequence[str]) -> str:
    require_size(0, len(found))
    text = f"it has {counted(len(found), 'column')} ({listing(found)}), but --columns names {len(columns)}; "
    if len(found) > 2 * len(columns) and not len(found) % len(columns):
        return text + "a whole array on one line may run by rows or by columns, so write a line for each row"
    return text + "name each in order, with - for one to ignore"
