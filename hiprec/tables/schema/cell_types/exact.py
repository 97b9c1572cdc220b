"""Cells that hold one exact number."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Context
from fractions import Fraction
from functools import lru_cache
from typing import Any

from hiprec.balls.exact import exact, exact_text
from hiprec.tables.schema.cell_types.words import Cell

_DECIMAL_BESIDE_FRACTION = Context(prec=20)
# That decimal is a courtesy, and may have been through a spreadsheet's 15 digits.
_FLOAT_ERROR = Fraction(1, 10**14)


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
        number = _rational(cell)
        if len(fields) > 1 and abs(self.restore(fields[0]) - number) > _FLOAT_ERROR * abs(number):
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


# Most inputs repeat from row to row.
@lru_cache(maxsize=4096)
def _rational(text: str) -> Fraction:
    return exact(text, "cell")


@lru_cache(maxsize=4096)
def _rational_text(numerator: int, denominator: int) -> str:
    return exact_text(Fraction(numerator, denominator))


RATIONAL, INDEX, WHOLE = Rational(), Index(), Whole()
