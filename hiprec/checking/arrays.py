"""numpy's .npy and .npz. Nothing is unpickled, and no declared shape is believed before it is checked."""

from __future__ import annotations

import io
import math
import sys
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from hiprec.checking.names import meanings
from hiprec.checking.sheet import MAX_FILE_BYTES, NAMING_HINT, Cell, Sheet, renamed, require_size
from hiprec.errors import InputError
from hiprec.wording import listing, shown

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_HEADER_ERRORS = (ValueError, TypeError, SyntaxError, OverflowError, RecursionError, tokenize.TokenError)


def read_npy(content: bytes, columns: Sequence[str] | None) -> Sheet:
    """Read a structured array, or a matrix whose columns the user has named."""
    return _from_array(_load(io.BytesIO(content), len(content)), columns)


def read_npz(content: bytes, columns: Sequence[str] | None) -> Sheet:
    """Read named arrays of one shape, beside which single numbers may stand; or one array, as in .npy."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
            if not members or not all(member.filename.endswith(".npy") for member in members):
                raise InputError("it is a workbook or an archive, and not an .npz; save the table as CSV")
            if sum(member.file_size for member in members) > MAX_FILE_BYTES:
                raise InputError(f"unpacked, it is past the limit of {MAX_FILE_BYTES} bytes")
            if any(
                member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members
            ):
                raise InputError("it is not packed in a way that numpy uses")
            require_size(0, len(members))

            def load(member: zipfile.ZipInfo) -> NDArray[Any]:
                with archive.open(member) as file:
                    return _load(file, member.file_size)

            names: Sequence[str] = [member.filename.removesuffix(".npy") for member in members]
            if len(members) == 1 and (columns is not None or not meanings(names[0])):
                return _from_array(load(members[0]), columns)
            names = renamed(names, columns)
            arrays = {index: load(members[index]) for index, name in enumerate(names) if meanings(name)}
    except InputError:
        raise
    except _ZIP_ERRORS as error:
        raise InputError(f"the archive is damaged or cut short: {shown(error)}") from None
    return _from_columns(names, arrays)


def _load(file: IO[bytes], size: int) -> NDArray[Any]:
    try:
        with warnings.catch_warnings(action="ignore"):
            read = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
            shape, _, dtype = read(file)
            if dtype.hasobject:
                raise InputError("it holds pickled objects, which are never loaded; save an array of numbers")
            declared, left = math.prod(shape) * dtype.itemsize, size - file.tell()
            if declared > left or not dtype.itemsize:
                raise InputError(f"it is cut short: an array of shape {shown(shape)} has only {left} bytes")
            if declared < left:
                raise InputError("more data follow the first array; save several arrays with numpy.savez")
            file.seek(0)
            return npy.read_array(file, allow_pickle=False)
    except InputError:
        raise
    except _HEADER_ERRORS as error:
        raise InputError(f"the array is damaged or cut short: {shown(error)}") from None


def _from_array(array: NDArray[Any], columns: Sequence[str] | None) -> Sheet:
    if fields := array.dtype.names:
        require_size(array.size, len(fields))
        return _from_columns(
            renamed(fields, columns), {index: array[name] for index, name in enumerate(fields)}
        )
    if columns is None:
        raise InputError(f"the array has no names; {NAMING_HINT}")
    if array.ndim < 2:
        array = array.reshape((-1, 1) if len(columns) == 1 else (1, -1))
    if array.ndim != 2 or len(columns) not in array.shape:
        raise InputError(
            f"an array of shape {array.shape} does not have the {len(columns)} columns of --columns"
        )
    transposed = array.shape[1] != len(columns)
    sheet = _from_columns(columns, dict(enumerate(array if transposed else array.T)))
    if transposed:
        sheet.notes.append(f"The array has shape {array.shape}, so each of its rows was taken as a column.")
    elif array.shape[0] == array.shape[1] > 1:
        sheet.notes.append("The array is square; each of its rows was taken as one point.")
    return sheet


def _from_columns(names: Sequence[str], arrays: Mapping[int, NDArray[Any]]) -> Sheet:
    """Make rows of the arrays, which are keyed by the position of their name."""
    used = {index: array for index, array in arrays.items() if meanings(names[index])}
    shapes = {array.shape for array in used.values() if array.size != 1}
    if len(shapes) > 1:
        found = listing([f"{names[index]} {array.shape}" for index, array in used.items()])
        raise InputError(
            f"the arrays differ in shape: {found}; give each input at every point, as meshgrid does"
        )
    count = math.prod(shapes.pop()) if shapes else 1
    require_size(count, len(names))
    for index, array in used.items():
        if array.dtype.kind not in "iufSU":
            raise InputError(f"{shown(names[index])} holds {shown(array.dtype)}, and not real numbers")
        if array.dtype.kind == "U" and _largest_code(array) > sys.maxunicode:
            raise InputError(f"{shown(names[index])} is damaged: it is not text")
    flat = {index: np.broadcast_to(array.reshape(-1), count) for index, array in used.items()}

    def rows() -> Iterator[tuple[int, list[Cell]]]:
        for row in range(count):
            yield row + 1, [cell_of(flat[index][row]) if index in flat else "" for index in range(len(names))]

    return Sheet(names, rows())


def _largest_code(text: NDArray[Any]) -> int:
    return int(np.frombuffer(text.tobytes(), f"{text.dtype.byteorder}u4").max(initial=0))


def cell_of(value: Any) -> Cell:
    """Return a numpy scalar without loss, also a long double or a large integer."""
    if isinstance(value, np.floating):
        is_double = value.itemsize <= 8 or not np.isfinite(value)
        return float(value) if is_double else Fraction(*value.as_integer_ratio())
    if isinstance(value, bytes):
        return value.decode("latin-1").strip()
    return Fraction(int(value)) if isinstance(value, np.integer) else str(value).strip()
