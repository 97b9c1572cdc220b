"""The rows of the tables in a text. What is not surely a row is left for `leftovers` to account for."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from hiprec.checking.readers.sheet import Reading, Row, require_size
from hiprec.checking.readers.text.fields import (
    BLANKS,
    SEPARATORS,
    comment_text,
    likeliest_cells,
    numbers_in,
    split,
    trimmed,
    without_remark,
)
from hiprec.checking.readers.text.header import Layout, header_in, names_in
from hiprec.checking.readers.text.page import LONG_NUMBER, Fate, Page
from hiprec.checking.spelling.names import input_named, is_diagnostic, meanings
from hiprec.checking.spelling.numerals import is_numeral
from hiprec.checking.spelling.prose import NUMBER, paired
from hiprec.errors import InputError
from hiprec.wording import listing

MAX_TITLE_LINES = 10_000
_CANDIDATES_KEPT = 20
_FULL_LINE = 60  # Characters. Compilers wrap at 72 or more.

_NUMBER_START = re.compile(r"(?:(?<=[\s:>])|(?<=\.\.\.))[-+]?\.?\d")
_STARTS_WITH_NUMBER = re.compile(rf"\s*{NUMBER}(?:[\s,;]|$)", re.IGNORECASE)
_ENDS_IN_DECIMAL = re.compile(r"\d\.\d\S*\s*$")
_FIRST_CELL = re.compile(r"[\t,;|]| +(?=[-+.\d])")
_LABEL = re.compile(r"[#%!](?![#%!])[^,;|\t]+[,;|\t]")
_ROW_NUMBER = re.compile(r'[\s"]*[-+.\d]+[\s"]*[,;|\t]')


class Tables:
    """One pass over a page, which claims rows under the header in force, or under the user's `columns`."""

    def __init__(self, page: Page, reading: Reading) -> None:
        self._page, self._reading = page, reading
        self.rows: dict[tuple[str, ...], list[Row]] = {}
        # Each layout that had rows, or failing that might have had, with the line from which it holds.
        self.layouts: list[tuple[int, Layout]] = []
        self._layout: Layout | None = None
        self._candidates: deque[tuple[tuple[int, int, int], Layout]] = deque(maxlen=_CANDIDATES_KEPT)
        self._annotated: list[int] = []
        self._after_message: list[int] = []
        self._remarked: list[int] = []
        self._title = ""
        self._row_names: set[str] = set()
        if reading.columns is not None:
            self._candidates.append(((0, 0, 0), Layout(reading.columns, SEPARATORS[0])))

    def claim(self) -> None:
        """Go through the free lines."""
        titles = misfits = 0
        for number, line in self._page.unclaimed():
            comment = comment_text(line)
            if (comment is None or self._has_marked_label(line)) and self._take_row(number, line):
                continue
            if comment is None and _STARTS_WITH_NUMBER.match(line):
                self._title = line
                if (misfits := misfits + 1) > MAX_TITLE_LINES:
                    break
                continue
            is_header = self._consider_header(
                number, line if comment is None else comment, comment is not None
            )
            self._title = line
            if not self.rows and not is_header and (comment is not None or not LONG_NUMBER.search(line)):
                titles += comment is not None or "=" not in line
                if titles > MAX_TITLE_LINES:
                    raise InputError(
                        f"more lines stand above the first row than the limit of {MAX_TITLE_LINES}"
                    )
        if not self.rows and self._candidates:
            layout = max(self._candidates, key=lambda ranked: ranked[0])[1]
            self.layouts.append((min(layout.lines, default=0), layout))
        self._report()

    def _has_marked_label(self, line: str) -> bool:
        """In `#2,0.5,1.5` the mark starts a cell, if that column is one of labels, and not of row numbers."""
        layout = self._layout or (self._candidates[-1][1] if self._candidates else None)
        if layout is None or layout.separator == BLANKS or 0 in layout.known or not _LABEL.match(line):
            return False
        return not self._has_row_numbers or bool(layout.names[0] and line[1] != " ")

    @cached_property
    def _has_row_numbers(self) -> bool:
        return any(map(_ROW_NUMBER.match, self._page.lines))

    def _take_row(self, number: int, line: str) -> bool:
        if self._reading.columns and not self.rows and not line.strip(" *"):  # A banner, and not an overflow.
            return False
        for read in (self._plain_row, self._wrapped_row, self._row_after_message):
            if self._candidates:
                ranked = sorted(self._candidates, key=lambda ranked: ranked[0], reverse=True)
                for layout in (v for _, c in ranked for v in c.variants(self._may_be_numbered(c, line))):
                    if found := read(layout, number, line):
                        self._open(found[0], number, line)
                        return self._add(number, line, found[1])
            if self._layout is not None and (found := read(self._layout, number, line)):
                self._candidates.clear()
                return self._add(number, line, found[1])
        return False

    def _may_be_numbered(self, layout: Layout, line: str) -> bool:
        if layout.lines or line.lstrip().startswith('"'):
            return True
        replaced = likeliest_cells(self._title)  # The header that `columns` takes the place of.
        return len(replaced) == len(layout.names) and any(map(meanings, replaced))

    def _plain_row(self, layout: Layout, number: int, line: str) -> tuple[Layout, list[str]] | None:
        cells = layout.row(line)
        if cells is None:
            return None
        # A word before a row names it only in R's quotes, or in a field of its own. Else it is a message.
        if layout.numbered and layout.separator == BLANKS and not re.match(r'\s*["\d]', line):
            return None
        if layout.numbered and layout is self._layout and not self._is_new_name(line):
            return None
        if 0 in layout.known and not is_numeral(cells[0]) and self._row_after_message(layout, number, line):
            return None
        if any(margin := cells[len(layout.names) :]):
            header = self._page.lines[layout.lines[0]] if layout.lines else ""
            if header.count(layout.separator) + 1 < len(cells):
                return None
            self._annotated.append(number)
            self._page.asides.append((number, " ".join(margin)))
        return layout, cells[: len(layout.names)]

    def _is_new_name(self, line: str) -> bool:
        """Rows have different names. A first cell that repeats is a column which the header leaves out."""
        name = _FIRST_CELL.split(line.strip(), 1)[0]
        is_new = name.startswith('"') or name not in self._row_names
        self._row_names.add(name)
        return is_new

    def _wrapped_row(self, layout: Layout, number: int, line: str) -> tuple[Layout, list[str]] | None:
        is_settled = layout is self._layout and not layout.wrapped and len(line) < _FULL_LINE
        if layout.separator not in (BLANKS, ",") or layout.numbered or is_settled:
            return None
        cells: list[str] = []
        last = number - 1
        while len(cells) < len(layout.names):
            more = trimmed(split(self._page.free_line(last := last + 1) or "", layout.separator) or [])
            if not more or not all(map(is_numeral, more)):
                return None
            cells += more
        if len(cells) > len(layout.names):
            return None
        self._page.claim(range(number, last + 1), Fate.ROW)
        return replace(layout, wrapped=True), cells

    def _row_after_message(self, layout: Layout, number: int, line: str) -> tuple[Layout, list[str]] | None:
        if len(layout.names) < 2 or layout.numbered or _STARTS_WITH_NUMBER.match(line):
            return None
        if paired(line) != line:  # It names its own values.
            return None
        for start in _NUMBER_START.finditer(line, 0, 250):
            message, rest = line[: start.start()], line[start.start() :]
            cells = trimmed(split(rest, layout.separator) or []) if _is_message(message) else []
            if len(cells) == len(layout.names) and numbers_in(rest) == cells and LONG_NUMBER.search(rest):
                self._after_message.append(number)
                self._page.asides.append((number, message))
                return layout, cells
        return None

    def _open(self, layout: Layout, number: int, line: str) -> None:
        require_size(0, len(layout.names))
        self._layout, self._row_names = layout, set()
        self._is_new_name(line)
        self._candidates.clear()
        self.layouts.append((min(layout.lines, default=number - 1), layout))
        self._page.claim(layout.lines, Fate.HEADER)
        self._page.asides += [(n, self._remark(n)) for n in layout.lines]
        guesses = {
            "The first column has no name, and was taken as the names of the rows.": layout.numbered,
            f"Each row of {len(layout.names)} was taken to be wrapped over lines.": layout.wrapped,
        }
        for guess, is_made in guesses.items():
            if is_made and guess not in self._reading.notes:
                is_sure = line.lstrip().startswith('"')
                (self._reading.notes.append if is_sure else self._reading.doubt)(guess)

    def _add(self, number: int, line: str, cells: Sequence[str]) -> bool:
        assert self._layout is not None
        rows = self.rows.setdefault(tuple(self._layout.names), [])
        rows.append((number, cells))
        require_size(len(rows), 0)
        self._page.fates[number] = Fate.ROW
        if remark := self._remark(number):
            self._page.asides.append((number, remark))
            self._remarked += [number] * bool(LONG_NUMBER.search(remark))
        return True

    def _remark(self, number: int) -> str:
        line = self._page.lines[number]
        start = len(line) - len(line.lstrip()) + 1
        return line[start + len(without_remark(line[start:])) :]

    def _consider_header(self, number: int, text: str, is_comment: bool) -> bool:
        if self._reading.columns is not None or (
            not is_comment and LONG_NUMBER.search(text) and "(" not in text
        ):
            return False
        layout = self._continued_header(number, text) or header_in(text, number)
        if layout is None:
            return False
        # Amid rows, a remark that names a quantity must not pass for a header.
        is_new = self._layout is not None and layout.names != self._layout.names
        if is_new and len(layout.known) < (len(layout.names) if is_comment else min(2, len(layout.names))):
            return False
        # The same header again must not turn the spoilt rows under the first into titles.
        earlier = (
            other for (place, _, _), other in self._candidates if place and other.names == layout.names
        )
        layout = replace(layout, lines=(*next(earlier, Layout((), "")).lines[:1], *layout.lines))
        # A line that is no comment outranks all before it, as it could not stand among their rows.
        self._candidates.append(((0 if is_comment else number, len(layout.known), number), layout))
        return True

    def _continued_header(self, number: int, text: str) -> Layout | None:
        """Join a header that Fortran wrapped, or one under which pandas names the index."""
        names = names_in(text, BLANKS)
        above = names_in(self._title.lstrip("#%! "), BLANKS) if self._page.free_line(number - 1) else []
        last = self._candidates[-1][1] if self._candidates else None
        lines: tuple[int, ...] = (number - 1,)
        if last is not None and last.lines[-1] == number - 1:
            above, lines = list(last.names), last.lines
        both = [*names, *above] if all(map(input_named, names)) else [*above, *names]
        if not (names and above and all(map(meanings, both))) or len(set(map(meanings, both))) < len(both):
            return None
        layout = header_in(" ".join(both), number)
        if layout is not None and last is not None and lines is last.lines:
            self._candidates.pop()
        elif alone := header_in(text, number):  # The line above may be a title, such as "alpha beta".
            self._candidates.append(((number, 0, number), alone))
        return layout and replace(layout, lines=(*lines, number))

    def _report(self) -> None:
        if self._annotated:
            note = f"Ignored text in columns that have no name, on lines {listing(self._annotated)}."
            self._reading.notes.append(note)
        if self._remarked:
            self._reading.notes.append(
                f"Numbers in comments were not checked, on lines {listing(self._remarked)}."
            )
        if self._after_message:
            self._reading.notes.append(f"A row follows a message on lines {listing(self._after_message)}.")


def _is_message(text: str) -> bool:
    """Say whether text before numbers is no part of them, nor their name. A prompt names an input."""
    words = text.replace(":", " ").split()
    if not words or LONG_NUMBER.search(text) or text.rstrip().endswith("="):
        return False
    last = words[-1]
    if "=" in last or (len(words) > 1 and input_named(last)):
        return True
    return not (meanings(last) or is_diagnostic(last) or _ENDS_IN_DECIMAL.search(text))
