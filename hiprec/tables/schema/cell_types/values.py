"""Cells that hold a computed value: a ball, a float or a bound."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from flint import arb

from hiprec.balls.text import ball_from_text, decimal_ball
from hiprec.tables.schema.cell_types.words import Cell

MAX_FIGURES = 30_000
_UNSIGNED = rf"(?=\.?\d)\d{{0,{MAX_FIGURES}}}(\.\d{{0,{MAX_FIGURES}}})?([eE][+-]?\d{{1,1000}})?"
_MIDPOINT = re.compile(rf"[+-]?{_UNSIGNED}", re.ASCII)
_RADIUS = re.compile(rf"inf|\+?{_UNSIGNED}", re.ASCII)
_NOT_FINITE = ("inf", "-inf", "nan")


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


BALL, PLAIN, BOUND = Ball(), Plain(), Bound()
