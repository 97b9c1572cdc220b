"""Parquet."""

from __future__ import annotations

import io
import json
from typing import Any

from hiprec.checking.readers.binary.numpy_values import cell_of
from hiprec.checking.readers.sheet import require_size, require_unpacked_size
from hiprec.checking.readers.trees.arrays import Array

_BATCH = 1024
_OF_LIBRARIES = (b"pandas", b"ARROW:schema", b"r")


def load(content: bytes) -> dict[str, Any]:
    """Return the columns by name, and beside them what the file's metadata say."""
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
    facts = file.metadata
    require_size(facts.num_rows, facts.num_columns)
    declared = sum(facts.row_group(group).total_byte_size for group in range(facts.num_row_groups))
    require_unpacked_size(max(declared, 8 * facts.num_rows * facts.num_columns))
    names = file.schema_arrow.names
    columns: list[list[Any]] = [[] for _ in names]
    size = 0
    for batch in file.iter_batches(_BATCH, use_threads=False):
        require_unpacked_size(size := size + batch.nbytes)
        for cells, column in zip(columns, batch.columns, strict=True):
            cells += map(cell_of, column.to_pylist())
    tree: dict[str, Any] = {}
    for index, (name, cells) in enumerate(zip(names, columns, strict=True)):
        tree[f"{name}.{index}" if name in tree else name] = Array((len(cells),), cells)
    metadata = {key: value for key, value in (facts.metadata or {}).items() if key not in _OF_LIBRARIES}
    said = {str(cell_of(key)): _node(value) for key, value in metadata.items()}
    return {"file metadata": said} | tree if said else tree


def _node(value: bytes) -> Any:
    try:
        return json.loads(value, parse_float=str, parse_int=str, parse_constant=str)
    except ValueError:
        return cell_of(value)
