"""The lines of a grid: a block of numbers that are all one quantity, but for its axes."""

from __future__ import annotations

import re

from hiprec.checking.readers.sheet import Row, require_size
from hiprec.checking.readers.text.fields import SEPARATORS, comment_text, numbers_in, split, trimmed
from hiprec.checking.readers.text.page import Fate, Page
from hiprec.checking.spelling.names import axis_label, input_named

_CORNER = re.compile(r" ([\\/]) ")  # As in kappa \ z.


def claim_grid(page: Page) -> list[Row]:
    """Return the lines of numbers, under the line that labels their columns; none if they are one column."""
    rows: list[tuple[int, list[str]]] = []
    for number, line in page.unclaimed():
        if comment_text(line) is None and (cells := numbers_in(line)):
            rows.append((number, cells))
            require_size(len(rows), 0)
    if all(len(cells) == 1 for _, cells in rows):
        return []
    if len(rows[-1][1]) == 2 and "." in rows[-1][1][-1]:  # Then 1,2 is two cells, and no decimal.
        rows = [(number, cells[0].split(",") if len(cells) == 1 else cells) for number, cells in rows]
    page.claim((number for number, _ in rows), Fate.ROW)
    return [*_labels(page, rows[0][0], len(rows[0][1])), *rows]


def _labels(page: Page, below: int, width: int) -> list[Row]:
    above = [number for number in range(max(below - 4, 1), below) if page.free_line(number)][-2:]
    row_axis = ""
    for number in reversed(above):
        text = _CORNER.sub(r"\1", comment_text(page.lines[number]) or page.lines[number])
        for separator in SEPARATORS:
            cells = trimmed(split(text, separator) or [])
            if len(cells) in (width - 1, width) and all(map(axis_label, cells[1 - width :])):
                corner = cells[0] if len(cells) == width else ""
                page.claim(above[above.index(number) :], Fate.HEADER)
                # pandas names the axis of the columns in the corner, and that of the rows below it.
                return [(number, [f"{row_axis}\\{corner}" if row_axis else corner, *cells[1 - width :]])]
        row_axis = text.strip(' \t,;"')
        if not input_named(row_axis):
            break
    return []
