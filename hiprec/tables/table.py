"""A table of results in memory."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from hiprec.files.atomic import FileName
from hiprec.pickles import portable
from hiprec.tables.format.contents import Row, Stored
from hiprec.tables.format.write import choose_format, write_file
from hiprec.tables.schema import cell_types
from hiprec.tables.show import screen

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ROWS_IN_REPR = 4


@portable
@dataclass(frozen=True, repr=False)
class Table:
    """Rows of exact inputs and their values, as `tabulate`, `load_table` and `reference_table` return them.

    A row is a dict. An input is a `Fraction`, an `int` or text. A value is a `flint.arb`, a float if it
    is not certified, or None if it diverges.
    """

    _stored: Stored

    @property
    def kind(self) -> str:
        """What the table holds: `green`, `stress`, `coefficients` and so on."""
        return self._stored.layout.kind_name

    @property
    def provenance(self) -> dict[str, Any]:
        """The method, the digits, the versions of hiprec and FLINT, and the SHA-256 of the rows."""
        return dict(self._stored.provenance)

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names of the input columns."""
        return self._stored.layout.inputs

    @property
    def quantities(self) -> tuple[str, ...]:
        """The names of the other columns."""
        return self._stored.layout.values

    def to_numpy(self) -> NDArray[Any]:
        """Return a structured array of floats, which are not certified. A divergent value is NaN."""
        import numpy as np

        columns = self._stored.layout.columns.items()
        types = [
            (name, object if cell.is_text or isinstance(cell, cell_types.Several) else float)
            for name, cell in columns
        ]
        rows = (tuple(cell.approximate(row[name]) for name, cell in columns) for row in self._stored.rows())
        return np.fromiter(rows, types, len(self))

    def save(self, path: FileName, *, format: str | None = None) -> None:
        """Write the table as `json`, `csv` or `table` (text to read); by default, as the extension says.

        An existing file stays as it was until the new one is whole.
        """
        write_file(self._stored, path, choose_format(format, path))

    def plot(self, path: FileName) -> None:
        """Draw each value against the input that varies most, into a .png, .svg or .pdf file."""
        from hiprec.tables.show.plot import save_plot

        save_plot(self._stored, path)

    def __len__(self) -> int:
        return len(self._stored.lines)

    def __getitem__(self, index: int) -> dict[str, Any]:
        return _restore(self._stored.layout.columns, json.loads(self._stored.lines[index]))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        columns = self._stored.layout.columns
        return (_restore(columns, row) for row in self._stored.rows())

    def __hash__(self) -> int:
        return hash(self._stored.lines)

    def __repr__(self) -> str:
        head = replace(self._stored, lines=self._stored.lines[:_ROWS_IN_REPR])
        lines = list(screen.lines(head, self._stored.varying))
        if len(self) > _ROWS_IN_REPR:
            lines.append(f"… {len(self)} rows in all")
        return "\n".join(lines)


def stored_form(table: Table) -> Stored:
    """Return what a file would hold, for the modules of this package."""
    return table._stored


def _restore(columns: Mapping[str, cell_types.Cell], row: Row) -> dict[str, Any]:
    return {name: cell.restore(row[name]) for name, cell in columns.items()}
