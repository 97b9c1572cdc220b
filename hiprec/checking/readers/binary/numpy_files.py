"""numpy's .npy and .npz."""

from __future__ import annotations

import io
import math
import zipfile
from typing import IO, Any

from numpy.lib import format as npy

from hiprec.checking.readers.binary.numpy_values import node_of
from hiprec.checking.readers.sheet import require_size
from hiprec.checking.readers.trees.arrays import Unreadable
from hiprec.errors import InputError
from hiprec.wording import shown

_MAX_HEADER = 1_000_000  # numpy's own limit is reached at some 500 fields.


def load_npy(content: bytes) -> Any:
    """Return the array, or a list of those that were saved to the file one after another."""
    file = io.BytesIO(content)
    nodes = [_load(file, len(content))]
    while file.tell() < len(content) and not isinstance(nodes[-1], Unreadable):
        nodes.append(_load(file, len(content)))
        require_size(len(nodes), 0)
    return nodes[0] if len(nodes) == 1 else nodes


def load_npz(content: bytes) -> dict[str, Any]:
    """Return the arrays by name."""
    nodes = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_size(0, len(archive.infolist()))
        for member in archive.infolist():
            name = member.filename.removesuffix(".npy")
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or name in nodes:
                raise InputError("it is not packed in a way that numpy uses")
            with archive.open(member) as file:
                nodes[name] = _load(file, member.file_size)
    return nodes


def _load(file: IO[bytes], size: int) -> Any:
    start = file.tell()
    read = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read(file, max_header_size=_MAX_HEADER)
    if dtype.hasobject:
        return Unreadable("holds pickled objects, which are never loaded; save arrays of numbers")
    require_size(0, len(dtype.names or ()))
    left = size - file.tell()
    if math.prod(shape) * dtype.itemsize > left or not dtype.itemsize:
        raise InputError(f"it is cut short: an array of shape {shown(shape)} has only {left} bytes")
    file.seek(start)
    return node_of(npy.read_array(file, allow_pickle=False, max_header_size=_MAX_HEADER))
