"""Some rows of a table: the unit of work that a process takes, and that a journal records."""

from __future__ import annotations

import json
import threading
import warnings
from dataclasses import dataclass, field
from typing import NamedTuple

from hiprec.errors import AccuracyError, HiprecWarning, InputError
from hiprec.tables.format.contents import Layout, describe, versions
from hiprec.tables.schema.inputs import Point, groups
from hiprec.tables.schema.solvers import Batch

# The filters of `warnings` are shared by all threads, and a Dask worker has several.
_WARNINGS_LOCK = threading.RLock()


class Finished(NamedTuple):
    """Rows as JSON text, and the warnings that came with them, both with positions in the table."""

    lines: list[tuple[int, str]]
    notes: list[tuple[int, str]]


@dataclass(frozen=True)
class Task:
    """The inputs of some rows, by their position in the table."""

    layout: Layout
    digits: int | None
    points: dict[int, Point]
    versions: dict[str, str] = field(default_factory=versions)

    def run(self, jobs: int = 1) -> Finished:
        """Compute the rows. Only a method that is `parallel` by itself makes use of `jobs`."""
        if self.versions != versions():
            raise InputError(f"a worker has {versions()}, but the table was asked for with {self.versions}")
        layout, digits = self.layout, self.digits or 0
        columns, method = layout.columns, layout.method
        positions, points = list(self.points), list(self.points.values())
        finished = Finished([], [])
        with _WARNINGS_LOCK, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", HiprecWarning)
            for group in groups(points, method.together):
                try:
                    solved = list(
                        method.solve(Batch([points[i] for i in group], digits, layout.values, jobs))
                    )
                except AccuracyError as error:
                    raise AccuracyError(f"at {self._name(points[group[0]])}: {error}") from None
                for index, values in zip(group, solved, strict=True):
                    cells = {**points[index], **values}
                    row = {name: cell.store(cells[name], digits) for name, cell in columns.items()}
                    finished.lines.append((positions[index], json.dumps(row)))
                finished.notes.extend((positions[group[0]], str(warning.message)) for warning in caught)
                caught.clear()
        return finished

    def _name(self, point: Point) -> str:
        columns = self.layout.columns
        names = [name for name in self.layout.inputs if name not in self.layout.method.together]
        return describe({name: columns[name].store(point[name], 0) for name in names}, names)
