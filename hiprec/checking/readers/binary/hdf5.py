"""HDF5, with the conventions of MATLAB 7.3, Octave, netCDF-4 and pandas. No other file is ever opened."""

from __future__ import annotations

import io
from typing import Any

import numpy as np

from hiprec.checking.readers.binary.numpy_values import node_of
from hiprec.checking.readers.sheet import require_unpacked_size
from hiprec.checking.readers.trees.arrays import Array, Unreadable

_ELSEWHERE = Unreadable("lies in another file, which is not opened")
_BOOKKEEPING = ("MATLAB_", "OCTAVE_", "DIMENSION_", "REFERENCE_", "_", "#", "CLASS", "NAME", "H5PATH")


def load(content: bytes) -> Any:
    """Return groups as dictionaries. Attributes stand beside the arrays of their group."""
    import h5py

    with h5py.File(io.BytesIO(content), "r") as file:
        sizes: list[int] = []
        file.visititems(lambda _, item: sizes.append(getattr(item, "nbytes", 0)))
        require_unpacked_size(sum(sizes))
        return _group(file, {})


def _group(group: Any, seen: dict[Any, Any]) -> Any:
    import h5py

    members: dict[str, Any] = {}
    for name in group:
        link = group.get(name, getlink=True)
        if name.startswith("#") or isinstance(link, h5py.SoftLink):  # Its target is read in its own place.
            continue
        if isinstance(link, h5py.ExternalLink):
            members[name] = _ELSEWHERE
        elif isinstance(item := group[name], h5py.Group):
            if item.id not in seen:
                seen[item.id] = None
                members[name] = _group(item, seen)
        elif isinstance(item, h5py.Dataset):
            if item.id not in seen:
                seen[item.id] = _dataset(item)
            members[name], attributes = seen[item.id], _attributes(item)
            if "columns" in attributes:
                members[name] = {**attributes, name: members[name]}
            elif attributes:
                members[f"attributes {len(members)}"] = attributes
    if "pandas_type" in group.attrs:
        return _frame(members)
    if members.keys() == {"type", "value"}:  # One of Octave's variables.
        return members["value"]
    return _attributes(group) | members


def _dataset(dataset: Any) -> Any:
    if dataset.external or dataset.is_virtual:
        return _ELSEWHERE
    matlab_class = dataset.attrs.get("MATLAB_class")
    if matlab_class in (b"cell", b"table"):
        return Unreadable("is a MATLAB table or cell array; save arrays of numbers, or use writetable")
    array = np.asarray([] if dataset.shape is None else dataset[()])
    if matlab_class == b"char":
        return "".join(map(chr, array.flat))
    return node_of(array if matlab_class is None else array.T)


def _attributes(item: Any) -> dict[str, Any]:
    names = [name for name in item.attrs if not name.startswith(_BOOKKEEPING)]
    return {name: node_of(np.asarray(item.attrs[name])) for name in names}


def _frame(members: dict[str, Any]) -> Any:
    """pandas keeps the columns of each type in one block."""
    columns = {}
    for key in [key for key in members if key.endswith("_items")]:
        names, values = (_bare(members[k], k) for k in (key, key.replace("_items", "_values")))
        for index, name in enumerate(names.cells):
            cells = [values.cells[i] for i in range(index, len(values.cells), len(names.cells))]
            columns[str(name)] = Array((len(cells),), cells)
    return columns or Unreadable("is not in the fixed format of pandas; save it so, or as Parquet or CSV")


def _bare(node: Any, name: str) -> Any:
    return node[name] if isinstance(node, dict) else node
