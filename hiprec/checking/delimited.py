"""Text tables. Below the header, each line is a row, a comment, empty, or an error: none is passed over."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from hiprec import limits
from hiprec.checking.fields import BLANKS, comment_text, is_empty, split, trimmed
from hiprec.checking.header import Layout, find_layout, header_in
from hiprec.checking.names import meanings
from hiprec.checking.numerals import is_numeral
from hiprec.checking.records import from_lists
from hiprec.checking.sheet import MAX_LINE_LENGTH, MAX_LINES, Sheet, require_size
from hiprec.errors import InputError
from hiprec.wording import listing, shown

_MOST_BREAKS = 20
_UNIT = re.compile(r"[\[(](?![-+−.]*\d).+[\])]|\[1\]|\(1\)|-*")
_LIST_START = re.compile(r"(?:\s|\(\*.*\*\))*+\{(?=\s*\{)")
_LIST_ROW = re.compile(r"\s*+\{(?P<cells>[^{}]*+)\}\s*+(?P<then>,|\}\s*+;?\s*+\Z)")
_BRACED_LINE = re.compile(r"^ *\{(.*)\},? *$", re.MULTILINE)


def read_delimited(text: str, columns: Sequence[str] | None) -> Sheet:
    """Read text whose line ends are all \\n."""
    if start := _LIST_START.match(text):
        return from_lists(list(_list_rows(text, start.end())), columns, "line")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"it has more lines than the limit of {MAX_LINES}")
    lines = (_BRACED_LINE.sub(r"\1", text) if "{" in text else text).split("\n")
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        number = next(number for number, line in enumerate(lines, 1) if len(line) > MAX_LINE_LENGTH)
        raise InputError(f"line {number} is past the limit of {MAX_LINE_LENGTH} characters")
    layout = find_layout(lines, columns)
    if len(lines) > limits.MAX_ROWS:
        require_size(sum(map(_is_text, lines[layout.start :])), 0)
    above = lines[: layout.start - (columns is None)]
    titles = [number for number, line in enumerate(above, 1) if _is_text(line)]
    notes = [f"Lines above the table, taken as titles: {listing(titles)}."] if titles else []
    return Sheet(layout.names, _rows(lines, layout, notes), "line", notes, len(lines) if lines[-1] else None)


def _is_text(line: str) -> bool:
    return not is_empty(line) and comment_text(line) is None


def _list_rows(text: str, position: int) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows of Mathematica's {{…}, {…}}, each with the line on which it begins."""
    number, counted = 1, 0
    while True:
        match = _LIST_ROW.match(text, position)
        begin = match.start("cells") if match else len(text) - len(text[position:].lstrip())
        number, counted = number + text.count("\n", counted, begin), begin
        cells = split(match["cells"].replace("\\\n", "").replace("\n", " "), ",") if match else None
        if match is None or cells is None:
            raise InputError(f"line {number}: the list is cut short, or is not of the form {{{{…}}, {{…}}}}")
        yield number, cells
        if match["then"] != ",":
            return
        position = match.end()


def _rows(lines: Sequence[str], layout: Layout, notes: list[str]) -> Iterator[tuple[int, list[str]]]:
    above = enumerate(map(comment_text, lines[: layout.start]), 1)
    commented_out = [number for number, comment in above if comment and _is_like_a_row(comment, layout)]
    annotated = []
    counter = _RowNumbers(layout)
    first = True
    body = islice(enumerate(lines, 1), layout.start, None)
    for number, line in body:
        if is_empty(line):
            continue
        if (comment := comment_text(line)) is not None:
            if _is_like_a_row(comment, layout) or _is_like_a_row(line, layout):
                commented_out.append(number)
            elif _repeats_header(comment, True, layout, number):
                counter = _RowNumbers(layout)
            continue
        cells = split(line, layout.separator) or _continued(line, body, layout, number)
        if not any(map(is_numeral, cells)):
            if _repeats_header(line, False, layout, number):
                counter = _RowNumbers(layout)
                continue
            if first and all(map(_UNIT.fullmatch, cells)):
                notes.append(f"Line {number} was taken as units, which are not applied.")
                continue
        first = False
        if len(cells) > len(layout.names) and _has_margin_note(cells, lines[layout.start - 1], layout):
            annotated.append(number)
            cells = cells[: len(layout.names)]
        yield number, _of_width(counter.strip(cells, number) if layout.numbered else cells, layout, number)
    if layout.numbered:
        notes.append("Ignored the first column, which has no name and numbers the rows.")
    if annotated:
        notes.append(f"Ignored text in columns that have no name, on lines {listing(annotated)}.")
    if commented_out:
        notes.append(f"Comments that look like rows were not checked, on lines {listing(commented_out)}.")


def _has_margin_note(cells: Sequence[str], header: str, layout: Layout) -> bool:
    """Say whether a row of a spreadsheet has words, but no number, in the padding to its right."""
    margin = [cell for cell in cells[len(layout.names) :] if cell]
    padded = layout.separator != BLANKS and header.count(layout.separator) + 1 >= len(cells)
    return bool(margin) and padded and not layout.numbered and not any(map(is_numeral, margin))


def _is_like_a_row(text: str, layout: Layout) -> bool:
    cells = split(text, layout.separator) or []
    used = [cell for cell, name in zip(cells, layout.names, strict=False) if meanings(name)]
    return len(cells) >= len(layout.names) and 2 * sum(map(is_numeral, used)) > len(used)


def _continued(line: str, body: Iterator[tuple[int, str]], layout: Layout, number: int) -> list[str]:
    """Split a row whose quoted cell has line breaks, unless stray quotes may have swallowed other rows."""
    parts = [line]
    for _, part in islice(body, _MOST_BREAKS):
        parts.append(part)
        if (cells := split(" ".join(parts), layout.separator)) is not None:
            if sum(part.count(layout.separator) + 1 >= len(layout.names) for part in parts) <= 1:
                return cells
            break
    raise InputError(f"line {number}: a quote is not closed, or text follows it")


def _repeats_header(text: str, is_comment: bool, layout: Layout, number: int) -> bool:
    """Say whether a line is the header again, as in files that were joined. Another header is an error."""
    header = header_in(text)
    if header is None:
        return False
    found, expected = ([meanings(name) for name in names] for names in (header[0], layout.names))
    if found != expected and len(found) > 1 and (all(found) or not is_comment):
        raise InputError(
            f"line {number}: a second header ({listing(header[0])}) differs from the first; "
            "give each table a file of its own"
        )
    return found == expected


def _of_width(cells: list[str], layout: Layout, number: int) -> list[str]:
    width = len(layout.names)
    if len(cells) == width:
        return cells
    if len(cells) < width:
        raise InputError(
            f"line {number} is cut short, or is no row: "
            f"it has {len(cells)} of {width} cells ({listing(cells)})"
        )
    if len(trimmed(cells)) > width:
        hint = "; with decimal commas, separate the cells by semicolons" if layout.separator == "," else ""
        raise InputError(f"line {number} has {len(trimmed(cells))} cells for {width} names{hint}")
    return cells[:width]


class _RowNumbers:
    """A cell that has no name is an index only if it counts the rows, from 0 or 1, and n could not."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._expected: tuple[str, ...] = () if meanings(layout.names[0]) == ("n",) else ("0", "1")

    def strip(self, cells: list[str], number: int) -> list[str]:
        if len(cells) <= len(self._layout.names):
            raise InputError(f"line {number} is cut short: it has fewer cells than the first row")
        if cells[0] not in self._expected:
            _of_width(cells, self._layout, number)
            raise InputError(f"line {number}: {shown(cells[0])} does not continue the row numbers")
        self._expected = (str(int(cells[0]) + 1),)
        return cells[1:]
