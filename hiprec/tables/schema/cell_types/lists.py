"""Cells that hold lists of exact numbers."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from hiprec.tables.schema.cell_types.words import Cell

_ITEM = re.compile(r"-?(\d+(\.\d+)?(e[+-]?\d{1,15})?|\d{1,4000}/[1-9]\d{0,3999})", re.ASCII | re.IGNORECASE)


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


SEVERAL, LABELLED, TRIPLES = Several(), Labelled(), Triples()
