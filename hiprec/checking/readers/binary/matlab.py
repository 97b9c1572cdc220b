"""MATLAB's .mat up to version 7. Version 7.3 is HDF5."""

from __future__ import annotations

import io
import struct
import subprocess
import sys
import zlib
from typing import Any

import numpy as np

from hiprec.checking.readers.binary.numpy_values import node_of
from hiprec.checking.readers.sheet import require_unpacked_size
from hiprec.checking.readers.trees.arrays import Unreadable
from hiprec.errors import InputError

_HEADER, _TAG, _COMPRESSED = 128, 8, 15
_TRIAL = "import io, sys, scipy.io; scipy.io.loadmat(io.BytesIO(sys.stdin.buffer.read()))"
_BLOCK = 1 << 12  # Deflate makes at most some 4 MB of it.


def load(content: bytes) -> dict[str, Any]:
    """Return the variables by name, with structures as dictionaries and cell arrays as lists."""
    from scipy.io import loadmat

    if not _is_all_compressed(content):
        _require_no_crash(content)
    variables = loadmat(io.BytesIO(content))  # type: ignore[arg-type]
    return {name: _node(value) for name, value in variables.items() if not name.startswith("__")}


def _require_no_crash(content: bytes) -> None:
    """Damage that no checksum catches can crash SciPy's reader, so another process tries the file first."""
    trial = subprocess.run(
        [sys.executable, "-P", "-c", _TRIAL], input=content, capture_output=True, check=False
    )
    if trial.returncode not in (0, 1):
        raise InputError("the MATLAB file is damaged or cut short")


def _is_all_compressed(content: bytes) -> bool:
    """Go through the variables, and refuse those that unpack past the limit."""
    tag = struct.Struct("<II" if content[_HEADER - 2 : _HEADER] == b"IM" else ">II")
    position, size, is_all = _HEADER, 0, True
    while position < len(content):
        kind, length = tag.unpack_from(content, position)
        start, position = position + _TAG, position + _TAG + length
        is_all &= kind == _COMPRESSED
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            for block in range(start, min(position, len(content)), _BLOCK):
                size += len(stream.decompress(content[block : min(block + _BLOCK, position)]))
                require_unpacked_size(size)
    return is_all


def _node(value: Any) -> Any:
    if type(value).__name__ == "MatlabOpaque":
        if "table" in str(value.tolist()):
            raise InputError("it holds a MATLAB table; save arrays of numbers, or use writetable")
        return Unreadable("is an object that only MATLAB can load")
    if not isinstance(value, np.ndarray):
        return Unreadable("is a sparse matrix; save it in full")
    if value.dtype.names:
        items: list[Any] = [{name: _node(item[name]) for name in value.dtype.names} for item in value.flat]
    elif value.dtype.hasobject:
        items = [_node(item) for item in value.flat]
        if value.ndim == 2 and min(value.shape) > 1:
            return [items[start : start + value.shape[1]] for start in range(0, len(items), value.shape[1])]
    else:
        return node_of(value.reshape(()) if value.size == 1 else value)
    return items[0] if len(items) == 1 else items
