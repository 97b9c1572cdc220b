"""The types of cell in format version 1, each with its form in JSON, in CSV and in Python.

Stored tables depend on these forms for ever. They are checked for their spelling alone, so that a table
opens even if its inputs lie past the limits of a later release.
"""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb

from hiprec.balls.exact import exact, exact_text
from hiprec.balls.text import ball_from_text, decimal_ball

MAX_FIGURES = 30_000
_UNSIGNED = rf"(?=\.?\d)\d{{0,{MAX_FIGURES}}}(\.\d{{0,{MAX_FIGURES}}})?([eE][+-]?\d{{1,1000}})?"
_MIDPOINT = re.compile(rf"[+-]?{_UNSIGNED}", re.ASCII)
_RADIUS = re.compile(rf"inf|\+?{_UNSIGNED}", re.ASCII)
_ITEM = re.compile(r"-?(\d+(\.\d+)?(e[+-]?\d{1,15})?|\d{1,4000}/[1-9]\d{0,3999})", re.ASCII | re.IGNORECASE)
_WORDS = re.compile(r"[a-z0-9][a-z0-9 ^*+./()_-]{0,20000}", re.ASCII)
_FORMULA = re.compile(r"[a-z0-9(+-][a-z0-9 ^*+,./()_-]{0,20000}", re.ASCII)
# Brackets before the sign count too, so that adding a pair can be undone.
_SIGNED = re.compile(r"\(*[+-]")
_NOT_FINITE = ("inf", "-inf", "nan")
_DECIMAL_BESIDE_FRACTION = Context(prec=20)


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


class Name(Cell):
    """The name of a value, such as T00."""

    def clean(self, cell: Any) -> str:
        if not isinstance(cell, str) or not re.fullmatch(r"[a-zA-Z]\w{0,30}", cell, re.ASCII):
            raise ValueError("the name of a value")
        return cell


class Rational(Cell):
    """An exact number. In CSV, one with no finite decimal takes a rounded field and an exact one."""

    def store(self, value: Fraction | int, digits: int) -> str:
        return _rational_text(value.numerator, value.denominator)

    def json_text(self, value: Fraction | int, digits: int) -> str:
        return f'"{_rational_text(*value.as_integer_ratio())}"'

    def clean(self, cell: Any) -> str:
        self.restore(cell)
        return str(cell)

    def restore(self, cell: Any) -> Fraction | int:
        try:
            if isinstance(cell, str) and cell.isascii() and cell.isprintable():
                return _rational(cell)
        except ValueError:
            pass
        raise ValueError("an exact number, as text")

    def suffixes(self, cell: str) -> tuple[str, ...]:
        return ("", "_exact") if "/" in cell else ("",)

    def fields(self, cell: str) -> list[str]:
        if "/" not in cell:
            return [cell, cell]
        number = _rational(cell)
        return [str(_DECIMAL_BESIDE_FRACTION.divide(number.numerator, number.denominator)).lower(), cell]

    def from_fields(self, fields: Sequence[str]) -> str:
        cell = self.clean(fields[-1])
        if len(fields) > 1 and self.restore(fields[0]) != self.restore(self.fields(cell)[0]):
            raise ValueError(f"the decimal of {cell}")
        return cell

    def approximate(self, cell: str) -> float:
        return float(self.fields(cell)[0])


class Index(Rational):
    """An input that is a whole number."""

    def restore(self, cell: Any) -> int:
        number = super().restore(cell)
        if number.denominator != 1:
            raise ValueError("a whole number, as text")
        return number.numerator


class Whole(Cell):
    """A value that is a whole number."""

    def store(self, value: int, digits: int) -> int:
        return value

    def clean(self, cell: Any) -> int:
        if type(cell) is not int:
            raise ValueError("a whole number")
        return cell

    def from_fields(self, fields: Sequence[str]) -> int:
        return self.clean(int(fields[0]) if re.fullmatch(r"[0-9]{1,18}", fields[0]) else None)

    def approximate(self, cell: int) -> float:
        return float(cell)


class Ball(Cell):
    """A midpoint and a radius that enclose the true value, or nothing where it diverges."""

    def store(self, value: arb | None, digits: int) -> dict[str, str] | None:
        if value is None:
            return None
        middle, radius = decimal_ball(value, digits)
        return {"mid": middle, "rad": radius}

    def json_text(self, value: arb | tuple[str, str] | None, digits: int) -> str:
        """A pair is a midpoint and a radius that were rounded correctly. A ball is rounded outwards."""
        if isinstance(value, tuple):
            return f'{{"mid": "{value[0]}", "rad": "{value[1]}"}}'
        return super().json_text(value, digits)

    def clean(self, cell: Any) -> dict[str, str] | None:
        match cell:
            case None:
                return None
            case {"mid": str(middle), "rad": str(radius)} if len(cell) == 2:
                if _MIDPOINT.fullmatch(middle) and _RADIUS.fullmatch(radius):
                    return {"mid": middle, "rad": radius}
        raise ValueError("a decimal midpoint and a radius that is not negative, both as text")

    def restore(self, cell: dict[str, str] | None) -> arb | None:
        return None if cell is None else ball_from_text(cell["mid"].lower(), cell["rad"].lower())

    def suffixes(self, cell: Any) -> tuple[str, ...]:
        return "", "_rad"

    def fields(self, cell: dict[str, str] | None) -> list[str]:
        return ["", ""] if cell is None else [cell["mid"], cell["rad"]]

    def from_fields(self, fields: Sequence[str]) -> dict[str, str] | None:
        return self.clean(dict(zip(("mid", "rad"), fields, strict=False)) if any(fields) else None)

    def show(self, cell: dict[str, str] | None) -> str:
        if cell is None:
            return "diverges"
        return cell["mid"] if cell["rad"] == "0" else f"{cell['mid']} +/- {cell['rad']}"

    def approximate(self, cell: dict[str, str] | None) -> float:
        return math.nan if cell is None else float(cell["mid"])


class Plain(Cell):
    """A float, or nothing where the value diverges. JSON has no infinity or NaN, so those are text."""

    def store(self, value: float | None, digits: int) -> float | str | None:
        if value is None:
            return None
        return float(value) if math.isfinite(value) else str(float(value))

    def clean(self, cell: Any) -> float | str | None:
        if cell is None or cell in _NOT_FINITE or (type(cell) in (int, float) and abs(cell) < 2**1023):
            return self.store(self.restore(cell), 0)
        raise ValueError("a number")

    def restore(self, cell: float | str | None) -> float | None:
        return None if cell is None else float(cell)

    def fields(self, cell: float | str | None) -> list[str]:
        return ["" if cell is None else str(cell)]

    def from_fields(self, fields: Sequence[str]) -> float | str | None:
        return self.clean(float(fields[0]) if _MIDPOINT.fullmatch(fields[0]) else fields[0] or None)

    def show(self, cell: float | str | None) -> str:
        return "diverges" if cell is None else str(cell)

    def approximate(self, cell: float | str | None) -> float:
        return math.nan if cell is None else float(cell)


class Bound(Cell):
    """An upper bound of a few digits: a JSON number, or text if it is infinite or out of a float's range."""

    def store(self, value: Decimal, digits: int) -> float | str:
        if value.is_infinite():
            return "inf"
        return float(value) if Decimal(repr(float(value))) == value else f"{value:e}"

    def clean(self, cell: Any) -> float | str:
        if not _RADIUS.fullmatch(str(cell)) or len(str(cell).lower().partition("e")[2]) > 16:
            raise ValueError("a number that is not negative")
        return self.store(self.restore(cell), 0)

    def restore(self, cell: float | str) -> Decimal:
        return Decimal(str(cell))

    def approximate(self, cell: float | str) -> float:
        return float(cell)


class Several(Cell):
    """A list of exact numbers, as text. In CSV it is one field, with spaces between them."""

    def store(self, value: Any, digits: int) -> Any:
        return list(value)

    def clean(self, cell: Any) -> Any:
        if not isinstance(cell, list) or not all(isinstance(x, str) and _ITEM.fullmatch(x) for x in cell):
            raise ValueError("a list of exact numbers, as text")
        return cell

    def restore(self, cell: Any) -> Any:
        return tuple(Fraction(item) if "/" in item else Decimal(item) for item in cell)

    def fields(self, cell: Any) -> list[str]:
        return [" ".join(cell)]

    def from_fields(self, fields: Sequence[str]) -> Any:
        return self.clean(fields[0].split())

    def show(self, cell: Any) -> str:
        return "\n".join(cell)


class Labelled(Several):
    """Lists by name. In CSV each follows its name and a colon."""

    def store(self, value: Mapping[str, Sequence[str]], digits: int) -> dict[str, list[str]]:
        return {name: list(value[name]) for name in sorted(value)}

    def clean(self, cell: Any) -> dict[str, list[str]]:
        if not isinstance(cell, dict) or not all(name.isascii() and name.isidentifier() for name in cell):
            raise ValueError("lists of numbers by name")
        return {name: SEVERAL.clean(cell[name]) for name in sorted(cell)}

    def restore(self, cell: dict[str, list[str]]) -> dict[str, Any]:
        return {name: SEVERAL.restore(items) for name, items in cell.items()}

    def fields(self, cell: dict[str, list[str]]) -> list[str]:
        return [" ".join(word for name, items in cell.items() for word in (f"{name}:", *items))]

    def from_fields(self, fields: Sequence[str]) -> dict[str, list[str]]:
        before, *parts = re.split(r"\b(\w+):", fields[0])
        return self.clean(None if before else dict(zip(parts[::2], map(str.split, parts[1::2]), strict=True)))


class Triples(Several):
    """A list of lists of three. In CSV they follow one another."""

    def store(self, value: Sequence[Sequence[str]] | None, digits: int) -> list[list[str]]:
        return list(map(list, value or ()))

    def clean(self, cell: Any) -> list[list[str]]:
        if not isinstance(cell, list) or any(len(SEVERAL.clean(triple)) != 3 for triple in cell):
            raise ValueError("a list of triples of numbers")
        return cell

    def restore(self, cell: list[list[str]]) -> tuple[Any, ...]:
        return tuple(map(SEVERAL.restore, cell))

    def fields(self, cell: list[list[str]]) -> list[str]:
        return [" ".join(item for triple in cell for item in triple)]

    def from_fields(self, fields: Sequence[str]) -> list[list[str]]:
        items = fields[0].split()
        return self.clean([items[start : start + 3] for start in range(0, len(items), 3)])


# Most inputs repeat from row to row.
@lru_cache(maxsize=4096)
def _rational(text: str) -> Fraction:
    return exact(text, "cell")


@lru_cache(maxsize=4096)
def _rational_text(numerator: int, denominator: int) -> str:
    return exact_text(Fraction(numerator, denominator))


TEXT, FORMULA, NAME = Cell(), Formula(), Name()
RATIONAL, INDEX, WHOLE = Rational(), Index(), Whole()
BALL, PLAIN, BOUND = Ball(), Plain(), Bound()
SEVERAL, LABELLED, TRIPLES = Several(), Labelled(), Triples()
