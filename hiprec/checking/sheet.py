"""What every reader returns: named columns and numbered rows of cells, not yet understood."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from hiprec import limits
from hiprec.errors import InputError
from hiprec.wording import counted, listing

Cell: TypeAlias = str | float | Fraction

MAX_FILE_BYTES = 500_000_000
MAX_LINES = 5_000_000
MAX_LINE_LENGTH = 1_000_000
MAX_COLUMNS = 1000
NAMING_HINT = "name the columns in order with --columns, such as z,T00,Tzz"


@dataclass
class Sheet:
    """A table of cells. `rows` may be read once, and `notes` is complete after that.

    Each row has one cell for each name, and a number that counts in `unit`: lines of text, or rows from 1.
    """

    names: Sequence[str]
    rows: Iterable[tuple[int, Sequence[Cell]]]
    unit: str = "row"
    notes: list[str] = field(default_factory=list)
    # The last line, if it has no line end: a file that was cut short looks like that.
    open_line: int | None = None


def require_size(rows: int, columns: int) -> None:
    """Refuse a table that is past the limits."""
    if rows > limits.MAX_ROWS:
        raise InputError(f"it has more rows than the limit of {limits.MAX_ROWS}")
    if columns > MAX_COLUMNS:
        raise InputError(f"it has {columns} columns, past the limit of {MAX_COLUMNS}")


def renamed(names: Sequence[str], columns: Sequence[str] | None) -> Sequence[str]:
    """Return the names that the user gave in place of the file's own, if any."""
    if columns is not None and len(columns) != len(names):
        raise InputError(
            f"it has {counted(len(names), 'column')} ({listing(names)}), but --columns names {len(columns)}; "
            "name each in order, with - for one to ignore"
        )
    return names if columns is None else columns
