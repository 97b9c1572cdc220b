"""The lines of a text, and what became of each."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from enum import Enum

from hiprec.checking.readers.text.fields import comment_text, is_empty, likeliest_cells
from hiprec.checking.spelling.numerals import is_numeral, is_whole
from hiprec.errors import InputError

MAX_LINES = 5_000_000
MAX_LINE_LENGTH = 1_000_000
# So many figures after a decimal mark are seldom anything but a result.
LONG_NUMBER = re.compile(r"(?<!\d:\d\d)[.,](?:0*+\d{5,}[1-9]|(?<=[1-9].)\d{5,}[1-9])")

_UNICODE_LINE_END = re.compile("[\x85\u2028\u2029]")
_BARS = str.maketrans(dict.fromkeys("│┃┆", "|"))
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t| ])"(?:[^"]|"")*+\Z')
_MOST_BREAKS = 200


class Fate(Enum):
    """What a line was taken for. All after the header are skipped, and the value is the reason."""

    ROW = "rows"
    HEADER = "a header"
    EMPTY = "empty"
    COMMENT = "comments"
    TITLE = "Lines above the table, taken as titles"
    REMARK = "Lines within or below the table, taken as remarks"
    SETTING = "Lines taken as settings, and not as results"
    COMMENTED_OUT = "Comments that look like rows were not checked, on lines"


class Page:
    """A text whose lines are claimed one by one. They count from 1."""

    def __init__(self, text: str) -> None:
        if text.count("\n") > MAX_LINES:
            raise InputError(f"it has more lines than the limit of {MAX_LINES}")
        if not text.isascii():
            text = _UNICODE_LINE_END.sub("\n", text)
        lines = text.split("\n")
        if not text.isascii():  # One bar alone parts the row numbers of Julia from cells parted by blanks.
            lines = [(line.replace("│", " ") if line.count("│") == 1 else line) for line in lines]
            lines = [line.translate(_BARS) for line in lines]
        self.lines = ["", *lines]
        self.fates: list[Fate | None] = [Fate.EMPTY if is_empty(line) else None for line in self.lines]
        # Text on claimed lines that is not part of their cells, and may state inputs.
        self.asides: list[tuple[int, str]] = []
        if '"' in text:
            self._join_quoted_breaks()

    def unclaimed(self, start: int = 1) -> Iterator[tuple[int, str]]:
        """Yield the lines that are still free when their turn comes."""
        for number in range(start, len(self.lines)):
            if self.fates[number] is None:
                yield number, self.lines[number]

    def free_line(self, number: int) -> str | None:
        """Return a line, if it exists and is free."""
        return self.lines[number] if 0 < number < len(self.lines) and self.fates[number] is None else None

    def claim(self, numbers: Iterable[int], fate: Fate | None) -> None:
        """Settle what some lines are."""
        for number in numbers:
            self.fates[number] = fate

    def taken_as(self, fate: Fate) -> list[int]:
        """Return the lines that have this fate."""
        return [number for number, found in enumerate(self.fates) if found is fate]

    def require_short_lines(self) -> None:
        """Refuse a free line that is past the limit."""
        for number, line in self.unclaimed():
            if len(line) > MAX_LINE_LENGTH:
                raise InputError(f"line {number} is past the limit of {MAX_LINE_LENGTH} characters")

    def _join_quoted_breaks(self) -> None:
        """Make one line of a row whose quoted cell has line breaks, unless stray quotes swallow rows so."""
        for number, line in self.unclaimed():
            if line.count('"') % 2 == 0 or not _OPEN_QUOTE.search(line):
                continue
            if not line.lstrip().startswith('"') and comment_text(line) is not None:
                continue
            for last, part in enumerate(self.lines[number + 1 : number + _MOST_BREAKS], number + 1):
                quoted = [cell for cell in likeliest_cells(part.partition('"')[0]) if cell]
                numbers = sum(map(is_numeral, quoted))
                is_row = 2 * numbers >= len(quoted) and not all(map(is_whole, quoted))
                if numbers > 1 and (is_row or LONG_NUMBER.search(" ".join(quoted))):
                    break
                if part.count('"') % 2:
                    self.lines[number] = " ".join(self.lines[number : last + 1])
                    self.claim(range(number + 1, last + 1), Fate.EMPTY)
                    break
