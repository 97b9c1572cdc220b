"""Cells of text: a word, a potential or a profile."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import Any

_WORDS = re.compile(r"[a-z0-9][a-z0-9 ^*+./()_-]{0,20000}", re.ASCII)
_FORMULA = re.compile(r"[a-z0-9(+-][a-z0-9 ^*+,./()_-]{0,20000}", re.ASCII)
# Brackets before the sign count too, so that adding a pair can be undone.
_SIGNED = re.compile(r"\(*[+-]")


class Cell:
    """Text, such as a potential. The other types are its subclasses.

    `clean` and `from_fields` raise ValueError, with what the cell should be, if it is malformed.
    """

    @property
    def is_text(self) -> bool:
        """Whether the cell holds words or a formula."""
        return type(self) in (Cell, Formula, Name)

    def store(self, value: Any, digits: int) -> Any:
        """Return the JSON form of a computed value."""
        return str(value)

    def json_text(self, value: Any, digits: int) -> str:
        """Return that form as JSON text. The cells that fill large tables spell it themselves, for speed."""
        return json.dumps(self.store(value, digits))

    def clean(self, cell: Any) -> Any:
        """Return the JSON form of a cell read from a file."""
        if not isinstance(cell, str) or not _WORDS.fullmatch(cell):
            raise ValueError("a name or a potential")
        return cell

    def restore(self, cell: Any) -> Any:
        """Return the Python value."""
        return cell

    def suffixes(self, cell: Any) -> tuple[str, ...]:
        """Return what the CSV columns that this cell needs add to its name."""
        return ("",)

    def fields(self, cell: Any) -> list[str]:
        """Return the CSV fields, for all the suffixes that the type can need."""
        return [str(cell)]

    def from_fields(self, fields: Sequence[str]) -> Any:
        """Undo `fields`."""
        return self.clean(fields[0])

    def show(self, cell: Any) -> str:
        """Return the cell as the screen shows it."""
        return str(cell)

    def approximate(self, cell: Any) -> Any:
        """Return a float, if the cell is one number."""
        return cell


class Name(Cell):
    """The name of a value, such as T00."""

    def clean(self, cell: Any) -> str:
        if not isinstance(cell, str) or not re.fullmatch(r"[a-zA-Z]\w{0,30}", cell, re.ASCII):
            raise ValueError("the name of a value")
        return cell


class Formula(Cell):
    """The text of a profile. In CSV a comma is a semicolon, and a leading sign is put in brackets.

    So no field needs quotes, and a spreadsheet evaluates none.

    >>> FORMULA.fields("-max(z, 0)"), FORMULA.from_fields(["(-max(z; 0))"])
    (['(-max(z; 0))'], '-max(z, 0)')
    """

    def clean(self, cell: Any) -> str:
        if not isinstance(cell, str) or not _FORMULA.fullmatch(cell):
            raise ValueError("the text of a profile")
        return cell

    def fields(self, cell: str) -> list[str]:
        return [(f"({cell})" if _SIGNED.match(cell) else cell).replace(",", ";")]

    def from_fields(self, fields: Sequence[str]) -> str:
        text = fields[0].replace(";", ",")
        return self.clean(text[1:-1] if text.startswith("(") and _SIGNED.match(text) else text)


TEXT, FORMULA, NAME = Cell(), Formula(), Name()
