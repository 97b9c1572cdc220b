"""Some rows of a table: the unit of work that a process takes."""

from __future__ import annotations

import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hiprec.errors import HiprecWarning, InputError
from hiprec.tables.format.contents import Layout, versions
from hiprec.tables.run.rows import solved_rows
from hiprec.tables.schema.inputs import Point
from hiprec.tables.schema.solvers import WARNINGS_LOCK

# Rows are handed on after so many seconds, for the progress bar and the journal.
REPORT_SECONDS = 0.1


class Finished(NamedTuple):
    """Rows as JSON text, and the warnings that came with them, both with positions in the table.

    The text is empty for a row that does not exist.
    """

    lines: list[tuple[int, str]]
    notes: list[tuple[int, str]]


@dataclass(frozen=True)
class Task:
    """The inputs of some rows, by their position in the table."""

    layout: Layout
    digits: int | None
    points: Mapping[int, Point]
    versions: dict[str, str]

    def run(self) -> Iterator[Finished]:
        """Compute the rows, and yield them a few at a time."""
        if self.versions != (installed := versions(self.layout.method_name)):
            raise InputError(f"a worker has {installed}, but the table was asked for with {self.versions}")
        lines = self._lines()
        while (finished := _some_of(lines)).lines:
            yield finished

    def _lines(self) -> Iterator[tuple[int, str]]:
        layout, digits = self.layout, self.digits or 0
        shared = _shared_inputs(list(self.points.values()))
        writers = [(name, cell.json_text) for name, cell in layout.columns.items() if name not in shared]
        texts = {name: layout.columns[name].json_text(shared[name], 0).replace("%", "%%") for name in shared}
        template = "{" + ", ".join(f'"{name}": {texts.get(name, "%s")}' for name in layout.columns) + "}"
        may_lack_rows = layout.kind.may_lack_rows
        for position, values in solved_rows(layout, self.points, digits):
            if may_lack_rows and all(value is None for value in values.values()):
                yield position, ""
            else:
                cells = {**self.points[position], **values}
                yield position, template % tuple([write(cells[name], digits) for name, write in writers])


def _shared_inputs(points: Sequence[Point]) -> Point:
    """Return the inputs that are the same object in all rows, and so need to be spelt only once."""
    return {name: value for name, value in points[0].items() if all(row[name] is value for row in points)}


def _some_of(lines: Iterator[tuple[int, str]]) -> Finished:
    finished, deadline = Finished([], []), time.monotonic() + REPORT_SECONDS
    with WARNINGS_LOCK, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", HiprecWarning)
        for position, line in lines:
            finished.lines.append((position, line))
            if caught:
                finished.notes.extend((position, str(warning.message)) for warning in caught)
                caught.clear()
            if time.monotonic() >= deadline:
                break
    return finished
