"""Where the table starts in a text: its header, among titles and comments, and its separator."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from hiprec.checking.fields import BLANKS, SEPARATORS, comment_text, is_empty, split, trimmed
from hiprec.checking.names import INPUTS, is_quantity, meanings
from hiprec.checking.numerals import is_numeral
from hiprec.checking.plan import nothing_to_compare
from hiprec.checking.sheet import MAX_COLUMNS, NAMING_HINT, renamed
from hiprec.errors import InputError
from hiprec.wording import shown

MAX_PREAMBLE_LINES = 10_000
_CANDIDATES_KEPT = 20
_LABEL = re.compile(r"\s*(?:columns?|fields|variables)\s*[:=]", re.IGNORECASE)
_ATTACHED = re.compile(
    r"(?<!\S)(?P<number>\d++:|\[\d++\]) ++(?=[^\W\d])|(?<! ) ++(?P<unit>[\[(])(?!\d++\] +[^\W\d])"
)
_ARGUMENTS = re.compile(r"(?<=\w)\([^()]*\)")
_PROSE = frozenset({"against", "and", "as", "at", "for", "of", "the", "versus", "vs", "vs.", "with", "="})


@dataclass(frozen=True)
class Layout:
    """The columns of a text table, whose rows come after line `start`."""

    names: Sequence[str]
    separator: str
    start: int
    # Whether each row has one cell more than `names`, in front, as R and pandas write their row numbers.
    numbered: bool = False


def find_layout(lines: Sequence[str], columns: Sequence[str] | None) -> Layout:
    """Find the header that fits the first row. With `columns`, a header is only a title."""
    return _from_header(lines) if columns is None else _from_columns(lines, columns)


def header_in(text: str) -> tuple[list[str], str] | None:
    """Return the names and the separator, if the text can be a header that names a quantity."""
    if label := _LABEL.match(text):
        text = text[label.end() :]
    found = []
    for separator in sorted(SEPARATORS, key=lambda separator: separator == BLANKS):
        names = _names(text, separator)
        prose = separator == BLANKS and not _PROSE.isdisjoint(name.lower() for name in names)
        if len(names) <= MAX_COLUMNS and any(map(is_quantity, names)) and not prose:
            found.append((names, separator))
    best = max(found, key=lambda header: _known(header[0]), default=None)
    return None if best is None or any(map(is_numeral, best[0])) else best


def _names(text: str, separator: str) -> list[str]:
    if separator == BLANKS:  # "z [m]", "1: z" and "g(kappa, z)" are one name each.
        text = _ATTACHED.sub(lambda match: match["unit"] or match["number"], text)
        text = _ARGUMENTS.sub(lambda match: match[0].replace(" ", ""), text)
    return trimmed(split(text, separator) or [])


def _known(names: Sequence[str]) -> int:
    return sum(bool(meanings(name)) for name in names)


def _preamble(lines: Sequence[str]) -> Iterator[tuple[int, str, bool]]:
    """Yield the number and text of the first lines that hold something, and whether each is a comment."""
    for number, line in enumerate(islice(lines, MAX_PREAMBLE_LINES), 1):
        if not is_empty(line):
            comment = comment_text(line)
            yield number, line if comment is None else comment, comment is not None


def _from_header(lines: Sequence[str]) -> Layout:
    # A line that is no comment outranks all before it, as it could not stand among their rows.
    candidates: deque[tuple[tuple[int, int, int], Layout]] = deque(maxlen=_CANDIDATES_KEPT)
    title: tuple[int, str] | None = None
    first_numbers = None
    for number, text, is_comment in _preamble(lines):
        if not is_comment:
            for _, candidate in sorted(candidates, key=lambda ranked: ranked[0], reverse=True):
                if layout := _fit(candidate, text):
                    _refuse_rows_above(lines, layout)
                    return layout
        if header := header_in(text):
            rank = (0 if is_comment else number, _known(header[0]), number)
            # The same header again must not turn the spoilt rows under the first into titles.
            if not any(_is_repeat(header[0], other.names) for (place, _, _), other in candidates if place):
                candidates.append((rank, Layout(*header, number)))
        elif first_numbers is None:
            numbers, others = _count_numbers(text)
            if not numbers:
                title = number, text
            elif numbers > others and not is_comment:
                first_numbers = number
    if candidates:  # No row fits, and reading them will say why.
        return max(candidates, key=lambda ranked: ranked[0])[1]
    if title is not None:
        names = max((trimmed(split(title[1], separator) or []) for separator in SEPARATORS[::-1]), key=len)
        raise InputError(f"line {title[0]}: {nothing_to_compare(names)}")
    if first_numbers is not None:
        raise InputError(f"line {first_numbers}: no header comes before these numbers; {NAMING_HINT}")
    raise InputError(
        f"no line names the columns (the limit is {MAX_PREAMBLE_LINES} lines from the top); {NAMING_HINT}"
    )


def _is_repeat(names: Sequence[str], earlier: Sequence[str]) -> bool:
    return len(names) > 1 and names == earlier


def _from_columns(lines: Sequence[str], columns: Sequence[str]) -> Layout:
    for number, text, is_comment in _preamble(lines):
        numbers, others = _count_numbers(text)
        if is_comment or not numbers:
            continue
        if layout := _fit(Layout(columns, SEPARATORS[0], number - 1), text, lenient=False):
            return layout
        if numbers > others or _is_spoilt_row(text, columns, numbers):
            cells = max((trimmed(split(text, mark) or []) for mark in SEPARATORS), key=_count_numerals)
            try:
                renamed(cells, columns)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
            return Layout(columns, max(SEPARATORS, key=lambda mark: split(text, mark) == cells), number - 1)
    raise InputError("it has no rows of numbers")


def _is_spoilt_row(text: str, columns: Sequence[str], numbers: int) -> bool:
    """Say whether a line that does not fit is more like a row than like a title with numbers in it."""
    width = len(columns)
    first = next((index for index, name in enumerate(columns) if meanings(name)), 0)
    assigns = bool({*text} & {"=", ":"})
    for separator in SEPARATORS:
        cells = trimmed(split(text, separator) or [])
        if 1 < len(cells) <= width and is_numeral(cells[0]):
            return True
        if assigns:
            continue
        if len(cells) == width and 2 * numbers >= width:
            return True
        # Blanks also part the words of a title, so only another separator makes one number enough.
        telling = cells if len(cells) == width else cells[first : first + 1]
        if separator != BLANKS and 1 < len(cells) <= width and any(map(is_numeral, telling)):
            return True
    return False


def _fit(header: Layout, row: str, lenient: bool = True) -> Layout | None:
    """Return the layout with which `row` is a row under `header`. numpy lets their separators differ."""
    width = len(header.names)
    known = [index for index, name in enumerate(header.names) if meanings(name)]
    for numbered in (False, True) if lenient else (False,):
        for separator in dict.fromkeys((header.separator, *SEPARATORS)):
            cells = (split(row, separator) or [])[numbered:]
            fits = len(trimmed(cells)) <= width <= len(cells)
            if fits and 2 * sum(is_numeral(cells[index]) for index in known) >= len(known) + (not lenient):
                return Layout(header.names, separator, header.start, numbered)
    # The values of a row may all be empty, as where they diverge, or spoilt. Its inputs give it away.
    inputs = [index for index in known if meanings(header.names[index])[0] in INPUTS]
    for separator in SEPARATORS if inputs and not lenient else ():
        cells = split(row, separator) or []
        fits = len(trimmed(cells)) <= width <= len(cells) and "=" not in cells
        if fits and all(is_numeral(cells[index]) for index in inputs):
            return Layout(header.names, separator, header.start)
    return None


def _count_numerals(cells: Sequence[str]) -> int:
    return sum(map(is_numeral, cells[:MAX_COLUMNS]))


def _count_numbers(text: str) -> tuple[int, int]:
    """Count the numbers and the other cells of a line, with the separator that suits it best."""
    counts = []
    for separator in SEPARATORS:
        cells = [cell for cell in split(text, separator) or [] if cell.strip("*")]
        numbers = _count_numerals(cells)
        counts.append((numbers, len(cells) - numbers))
    return max(counts, key=lambda count: (count[0], -count[1]))


def _refuse_rows_above(lines: Sequence[str], layout: Layout) -> None:
    for number, text, is_comment in _preamble(lines[: layout.start - 1]):
        numbers, others = _count_numbers(text)
        cells = split(text, layout.separator) or []
        used = [cell for cell, name in zip(cells, layout.names, strict=False) if meanings(name)]
        is_row = len(cells) == len(layout.names) and len(used) > 1 and all(map(is_numeral, used))
        if not is_comment and (is_row or (numbers > others and numbers >= _known(layout.names))):
            raise InputError(
                f"line {number}: {shown(text.strip())} looks like a row, but the header is on line "
                f"{layout.start}; put # before it if it is not one"
            )
