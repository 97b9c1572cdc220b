"""The values that one input takes in a table: lists and ranges, and ξ in the place of β."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from hiprec import limits
from hiprec.balls.exact import exact
from hiprec.errors import InputError, refuse
from hiprec.tables.schema.inputs.columns import Exact, Input
from hiprec.tables.schema.inputs.ranges import Range, read_range

_XI_LESS_BETA = Fraction(1, 4)


@dataclass(frozen=True)
class Axis:
    """The values of one input. They are counted at once, but a range is spelled out only on demand."""

    column: Input
    given: object
    parts: tuple[Exact | Range, ...]
    then: Callable[[Any], Exact] | None = None  # What turns each into a value of another column.

    def __len__(self) -> int:
        return sum(len(part) if isinstance(part, Range) else 1 for part in self.parts)

    def __iter__(self) -> Iterator[Exact]:
        for part in self.parts:
            values = map(self.column.check, part) if isinstance(part, Range) else [part]
            yield from values if self.then is None else map(self.then, values)


def read_axis(column: Input, given: object) -> Axis:
    """Read one value, a sequence of values, or text with commas and ranges.

    >>> from hiprec.tables.schema.inputs import Z
    >>> [str(z) for z in read_axis(Z, "-1,0:1:4,2:200:3:log")]
    ['-1', '0', '1/3', '2/3', '1', '2', '20', '200']
    """
    if isinstance(given, Axis):
        return given
    items: Iterable[object]
    if isinstance(given, str):
        items = listed = _split(given)
        if len(listed) > 1 and not all(item.strip() for item in listed):
            raise refuse(column.name, given, "has an empty item")
    else:
        given = given[()] if getattr(given, "ndim", None) == 0 else given  # type: ignore[index]
        items = given if isinstance(given, Iterable) and not isinstance(given, bytes) else [given]
    parts: list[Exact | Range] = []
    for item in items:
        if len(parts) == limits.MAX_ROWS:
            raise refuse(column.name, "a sequence", f"is past the limit of {limits.MAX_ROWS} rows")
        is_range = column.numeric and isinstance(item, str) and ":" in item
        parts.append(read_range(column.name, str(item), column.check) if is_range else column.check(item))
    if not parts:
        raise refuse(column.name, given, "has no values")
    return Axis(column, given, tuple(parts))


def _split(text: str) -> list[str]:
    """Split a list at its commas, but not at those in brackets, as in max(z, 0)."""
    if "(" not in text and "{" not in text:
        return text.split(",")
    items: list[list[str]] = []
    depth = 0
    for part in text.split(","):
        if depth <= 0:
            items.append([])
        items[-1].append(part)
        depth += sum(map(part.count, "({")) - sum(map(part.count, ")}"))
    return [",".join(parts) for parts in items]


def as_beta(given: Mapping[str, object]) -> dict[str, object]:
    """Replace `xi`, if it is given, by the axis of β = ξ − 1/4, which `read_axis` takes.

    >>> from hiprec.tables.schema.inputs import BETA
    >>> [str(beta) for beta in read_axis(BETA, as_beta({"xi": "0,1/6"})["beta"])]
    ['-1/4', '-1/12']
    """
    others = {name: value for name, value in given.items() if name != "xi"}
    if given.get("xi") is None:
        return others
    if given.get("beta") is not None:
        raise refuse("xi", given["xi"], "cannot be given together with beta, which is xi − 1/4")
    return others | {"beta": replace(read_axis(XI, given["xi"]), then=lambda xi: xi - _XI_LESS_BETA)}


def _xi(value: object) -> Fraction:
    named = isinstance(value, str) and value.strip().lower() in limits.NAMED_BETAS
    xi = limits.beta_value(value) + _XI_LESS_BETA if named else exact(value, "xi")
    try:
        limits.BETA(xi - _XI_LESS_BETA)
    except InputError as error:
        raise refuse("xi", value, f"gives {error}") from None
    return xi


XI = Input("xi", _xi)
