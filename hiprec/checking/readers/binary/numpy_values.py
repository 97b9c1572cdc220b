"""numpy's arrays and scalars as the nodes of a tree, without loss."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hiprec.checking.readers.trees.arrays import Array, Unreadable
from hiprec.checking.spelling.numerals import Cell


def cell_of(value: Any) -> Cell:
    """Return a scalar as a cell, also a long double or a large integer."""
    if isinstance(value, complex | np.complexfloating):
        return f"({value.real}, {value.imag})" if value.imag else cell_of(value.real)
    if isinstance(value, float):
        return float(value)
    if isinstance(value, np.floating):
        is_double = value.itemsize <= 8 or not np.isfinite(value)
        return float(value) if is_double else Fraction(*value.as_integer_ratio())
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace").strip()
    if isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64):
        return Fraction(int(value))
    return "" if value is None else str(value).strip()


def node_of(array: NDArray[Any]) -> Any:
    """Return an array as a node. A structured one becomes an array for each field."""
    if fields := array.dtype.names:
        if fields == ("real", "imag"):  # MATLAB's complex numbers in HDF5.
            return node_of(array["real"] + 1j * array["imag"])
        return {name: node_of(array[name]) for name in fields}
    if array.dtype.kind == "U":
        codes = np.frombuffer(array.tobytes(), f"{array.dtype.byteorder}u4")
        if codes.max(initial=0) > sys.maxunicode:
            return Unreadable("is damaged: it is not text")
    return Array(array.shape, _Cells(array.reshape(-1)))


class _Cells(Sequence[Cell]):
    """The cells of an array, made on demand, since the array may be large and of no concern."""

    def __init__(self, flat: NDArray[Any]) -> None:
        self._flat = flat

    def __len__(self) -> int:
        return len(self._flat)

    def __getitem__(self, index: Any) -> Any:
        return cell_of(self._flat[index])
