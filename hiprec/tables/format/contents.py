"""A table as format version 1 defines it: its columns, its rows as JSON, and their checksum."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, TypeAlias

import flint

from hiprec._version import __version__
from hiprec.pickles import portable
from hiprec.tables.schema.catalogue import KINDS, Kind, Method
from hiprec.tables.schema.cell_types import Cell

FORMAT_NAME = "hiprec-table"
FORMAT_VERSION = 1
PROVENANCE_ORDER = (
    *("method", "digits", "hiprec_version", "flint_version", "python_flint_version"),
    *("numpy_version", "scipy_version", "sha256"),
)

Row: TypeAlias = dict[str, Any]
"""A row in its JSON form."""

_ROWS_AT_ONCE = 200


@portable
@dataclass(frozen=True)
class Layout:
    """The columns of a table. It holds names alone, so that it is cheap to send to another process."""

    kind_name: str
    method_name: str
    inputs: tuple[str, ...]
    values: tuple[str, ...]

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def kind(self) -> Kind:
        """The kind of table."""
        return KINDS[self.kind_name]

    @cached_property
    def method(self) -> Method:
        """The method of its rows."""
        return next(method for method in self.kind.methods if method.name == self.method_name)

    @property
    def is_truth(self) -> bool:
        """Whether the rows hold the true values, and not an approximation."""
        return self.method_name == "certified"

    @cached_property
    def columns(self) -> Mapping[str, Cell]:
        """The type of each column, in order."""
        cells = {column.name: column.cell for column in (*self.kind.inputs, *self.method.options)}
        cells |= self.kind.cells(self.method)
        return {name: cells[name] for name in (*self.inputs, *self.values)}


@portable
@dataclass(frozen=True)
class Stored:
    """All that a table file holds. Each row is kept as JSON text, a fifth of the size of its objects."""

    layout: Layout
    lines: tuple[str, ...]
    provenance: Mapping[str, Any]

    def rows(self, holding: str = "") -> Iterator[Row]:
        """Yield the rows in their JSON form: all, or those whose text holds this."""
        return (json.loads(line) for line in self.lines if holding in line)

    @cached_property
    def is_intact(self) -> bool:
        """Whether the rows have the checksum that the provenance gives."""
        return bool(checksum(self.lines) == self.provenance["sha256"])

    @cached_property
    def varying(self) -> tuple[str, ...]:
        """The inputs that are not the same in every row."""
        first = next(self.rows(), {})
        cells = {name: f'"{name}": {json.dumps(first[name])}' for name in self.layout.inputs if first}
        return tuple(name for name, cell in cells.items() if not all(cell in line for line in self.lines))


def checksum(lines: Sequence[str]) -> str:
    """Return the SHA-256 of `json.dumps(rows, sort_keys=True, separators=(",", ":"))`, from rows as text."""
    digest = hashlib.sha256(b"[")
    for start in range(0, len(lines), _ROWS_AT_ONCE):
        digest.update(f"{',' if start else ''}{_canonical(lines[start : start + _ROWS_AT_ONCE])}".encode())
    digest.update(b"]")
    return digest.hexdigest()


def _canonical(lines: Sequence[str]) -> str:
    """Join rows that `json.dumps` spelt, with sorted keys and no spaces.

    No text of a cell holds a quote. So rows without lists are sorted as text, in a third of the time.
    """
    text = "\n".join(lines)
    if "[" in text or ', ",' in text:
        return ",".join(json.dumps(json.loads(line), sort_keys=True, separators=(",", ":")) for line in lines)
    rows = text.replace('", "rad": ', '","rad":').replace('": ', '":').split("\n")
    return '{"' + '},{"'.join([',"'.join(sorted(row[2:-1].split(', "'))) for row in rows]) + "}"


def versions(method_name: str) -> dict[str, str]:
    """Return the versions of what computes the rows of a method."""
    found = {
        "hiprec_version": __version__,
        "flint_version": flint.__FLINT_VERSION__,
        "python_flint_version": flint.__version__,
    }
    if method_name == "fd":
        import numpy
        import scipy

        found |= {"numpy_version": numpy.__version__, "scipy_version": scipy.__version__}
    return found


def describe(row: Row, names: Iterable[str]) -> str:
    """Name a row by some of its inputs, leaving out a coupling or a μ of 1."""
    shown = (name for name in names if not (name in ("coupling", "mu") and row[name] == "1"))
    return ", ".join(f"{name} = {row[name]}" for name in shown)
