"""Arrays of inputs, and results that hold floats."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hiprec.pickles import portable
from hiprec.results import as_arrays

Floats: TypeAlias = NDArray[np.float64]
Value: TypeAlias = "float | Floats"


@portable
@dataclass(frozen=True, eq=False)
class FloatResult:
    """Values that are not certified: floats, or arrays in the shape to which the inputs broadcast."""

    def values(self) -> dict[str, Value]:
        """Return the values by name."""
        return {field.name: getattr(self, field.name) for field in fields(self)}


class Column(NamedTuple):
    """One input of all rows: row i has the number `distinct[positions[i]]`."""

    distinct: Sequence[Fraction | float]
    positions: NDArray[np.intp]

    def floats(self) -> Floats:
        """Return the number of each row, rounded."""
        return np.array(self.distinct, dtype=float)[self.positions]

    def fractions(self) -> list[Fraction]:
        """Return the number of each row."""
        return [Fraction(self.distinct[i]) for i in self.positions]


def columns(**inputs: tuple[object, Callable[[object], Fraction]]) -> tuple[list[Column], tuple[int, ...]]:
    """Check the inputs, each given with its check, and return them as flat rows, with their shape."""
    arrays, shape = as_arrays({name: value for name, (value, _) in inputs.items()})
    found = []
    for array, (_, check) in zip(arrays, inputs.values(), strict=True):
        distinct, index = _distinct(array, check)
        found.append(Column(distinct, np.broadcast_to(index.reshape(array.shape), shape).ravel()))
    return found, shape


def shaped(rows: Floats, shape: tuple[int, ...]) -> Value:
    """Return the rows in the shape of the inputs."""
    return rows.reshape(shape) if shape else float(rows[0])


def _distinct(array: NDArray[Any], check: Callable[[object], Fraction]) -> Column:
    if array.dtype == np.float64:
        # A domain bounds the sign and the size, so the extremes stand for all. NaN sorts last.
        values, index = np.unique(array, return_inverse=True)
        nonzero = values[values != 0]
        for extreme in (values[0], values[-1], *nonzero[np.argsort(abs(nonzero))[:1]]):
            check(extreme)
        return Column(values.tolist(), index)
    places: dict[Fraction, int] = {}
    index = np.array([places.setdefault(check(value), len(places)) for value in array.flat])
    return Column(list(places), index)
