"""The lines that nothing has claimed. Each is skipped for a reason, or may hold a result and is refused."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from hiprec.checking.readers.sheet import NAMING_HINT, NoTable, nothing_to_compare, renamed, require_size
from hiprec.checking.readers.text.fields import (
    BLANKS,
    comment_text,
    likeliest_cells,
    numbers_in,
    split,
    trimmed,
)
from hiprec.checking.readers.text.header import Layout
from hiprec.checking.readers.text.page import LONG_NUMBER, Fate, Page
from hiprec.checking.spelling.names import input_named, is_diagnostic, meanings, resembles_quantity
from hiprec.checking.spelling.numerals import is_numeral, is_whole
from hiprec.checking.spelling.prose import NUMBER, parameter_named, statements_in
from hiprec.checking.spelling.statements import Statement, statement
from hiprec.errors import InputError
from hiprec.wording import listing, shown

_ASSIGNMENT = re.compile(
    rf"""([^\W\d][\w'"]*+)\s*+(?P<link>[=:]?)[\s,;|"]*+{NUMBER}(?:/\d+|,\d+(?![.\d]))?+
    (?![\w.]|[\s,;|]*+[-+]?\.?\d)""",
    re.IGNORECASE | re.VERBOSE,
)
_CALL_OR_ADDRESS = re.compile(
    r"(?<==) *(?:linspace|range|arange|seq|Range|Table)[(\[].*|(?:doi|https?):? ?[^\s,;]+", re.IGNORECASE
)
_SIZE_OR_TIME = re.compile(
    r"\W*\d+(?:\.\d+)? ?(?:(?:rows?|points?|lines?|values|records|s|ms|sec\w*|min\w*)\b|[×x] ?\d|-element)"
)
_STARTS_AS_NUMBER = re.compile(r"(?!\[1\]|\(1\)|\W?\d+[-/:]\d+[-/:]\d)\W{0,2}\d")
_NAMED_BEHIND = re.compile(rf"\s*{NUMBER}\s*(?:[!#%=]|//)\s*[^\W\d]\D*", re.IGNORECASE)
_MOST_UNSETTLED = 200  # Of a text that is refused, only so many lines are searched for inputs.
_FAILED_RESULT = re.compile(
    r"\.\d++[^\s,;|]{0,20}+[\s,;|]++[-+]?(?:nan|inf|infinity|indeterminate)\b", re.IGNORECASE
)
_DECIMAL = re.compile(r"\d\.\d")


def settle(page: Page, layouts: Sequence[tuple[int, Layout]]) -> None:
    """Give each free line its fate. `layouts` are the tables', each with the line below which it holds."""
    rows = page.taken_as(Fate.ROW)
    starts = [start for start, _ in layouts]
    above: set[str] = set()
    for number, line in page.unclaimed():
        layout = layouts[max(bisect_right(starts, number - 1) - 1, 0)][1] if layouts else None
        is_title = not rows or number < rows[0]
        if (comment := comment_text(line)) is not None:
            if layout is not None and _is_header_and_row(comment, layout):
                raise InputError(
                    f"line {number}: a row follows the header in this comment; put a line end between"
                )
            texts = (
                (comment, line) if line.startswith("###") else (comment,)
            )  # That may be a cell too narrow.
            is_row = layout is not None and any(_is_row(text, layout) for text in texts)
            is_row = is_row or (
                LONG_NUMBER.search(_unexplained(comment)) is not None and not is_diagnostic(line)
            )
            page.fates[number] = Fate.COMMENTED_OUT if is_row else Fate.COMMENT
            continue
        is_under = layout is not None and min(layout.lines, default=0) < number
        is_known = line in above or _parameters(page, number) or (is_title and _is_count(line, len(rows)))
        if not is_known and _may_hold_result(line, layout, is_under, not is_title):
            raise _refusal(page, number, layout, is_under)
        page.fates[number] = Fate.TITLE if is_title else Fate.REMARK
        above |= {line} if is_title else set()


def statements_of(page: Page) -> Iterator[Statement]:
    """Yield what the skipped lines, and the remarks on the others, say of the inputs."""
    skipped = (Fate.COMMENT, Fate.COMMENTED_OUT, Fate.TITLE, Fate.REMARK, Fate.SETTING, None)
    for number, text in page.asides:
        yield from statements_in(text, number) if text else ()
    for number, fate in enumerate(page.fates):
        if fate in skipped and (fate is not None or number <= _MOST_UNSETTLED):
            yield from _parameters(page, number) or statements_in(page.lines[number], number)


def _parameters(page: Page, number: int) -> list[Statement]:
    """Read a line of numbers that stands under a line with their names, among which are inputs."""
    text, heading = (comment_text(line) or line for line in (page.lines[number], page.lines[number - 1]))
    cells = numbers_in(text) if page.fates[number - 1] not in (Fate.ROW, Fate.HEADER) else None
    names = [name for name in likeliest_cells(heading) if name] if cells else []
    if not cells or len(names) != len(cells) or any(map(resembles_quantity, names)):
        return []
    if any(is_numeral(name) or name == "=" for name in names):
        return []
    pairs = [(parameter_named(name), cell) for name, cell in zip(names, cells, strict=True)]
    unnamed = [
        cell for (name, cell), text in zip(pairs, names, strict=True) if not (name or is_diagnostic(text))
    ]
    is_table = unnamed and any(name in ("z", "kappa", "n", "gap") for name, _ in pairs)
    if is_table or any(map(LONG_NUMBER.search, unnamed)):
        return []
    return [statement(name, cell, number, f"{name} = {cell}") for name, cell in pairs if name]


def _is_row(text: str, layout: Layout) -> bool:
    cells = split(text, layout.separator) or []
    used = [cells[index] for index in layout.known if index < len(cells)]
    return len(cells) >= len(layout.names) and 2 * sum(map(is_numeral, used)) > len(used)


def _is_header_and_row(text: str, layout: Layout) -> bool:
    start = re.search(r"(?:(?<=[a-z])|\s)[-+]?\d*\.\d", text)
    if start is None or not LONG_NUMBER.search(text):
        return False
    names, cells = likeliest_cells(text[: start.start()]), numbers_in(text[start.start() :]) or []
    return len(names) == len(cells) == len(layout.names) > 1 and all(map(meanings, names))


def _is_count(line: str, rows: int) -> bool:
    """Say whether a line gives the size of the table, as many programs do first."""
    cells = numbers_in(line) or []
    return 0 < len(cells) <= 2 and all(map(str.isdigit, cells)) and str(rows) in cells


def _unexplained(line: str, links: Sequence[str] = ("=", ":")) -> str:
    """Take out the numbers that the line itself names as something other than a result."""

    def kept(match: re.Match[str]) -> str:
        is_assigned = match["link"] in links
        is_setting = parameter_named(match[1]) or is_diagnostic(match[1])
        return match[1] if is_setting or (is_assigned and not resembles_quantity(match[1])) else match[0]

    return _ASSIGNMENT.sub(kept, _CALL_OR_ADDRESS.sub("", line))


def _may_hold_result(line: str, layout: Layout | None, is_under: bool, is_below_rows: bool) -> bool:
    width, separator = (len(layout.names), layout.separator) if layout else (1, BLANKS)
    # The nearer a line is to being a row, the more it takes to give a number another name.
    links = ("=", ":", "") if layout and not is_under else ("=",) if layout and width == 1 else ("=", ":")
    text = _unexplained(line, links)
    found = [cell for cell in likeliest_cells(text) if cell.strip("*#")]
    numbers = sum(map(is_numeral, found))
    if (numbers < 2 and _SIZE_OR_TIME.match(line)) or _NAMED_BEHIND.fullmatch(line):
        return False
    starts_as_number = bool(found) and is_numeral(found[0])
    if is_diagnostic(line) and numbers < max(width, 2) and not starts_as_number:
        return False
    if LONG_NUMBER.search(text) or _FAILED_RESULT.search(text):
        return True
    if layout is None or not is_under:
        is_row = layout is not None and len(layout.known) > 1 and layout.row(line) is not None
        return is_row or (2 * numbers > len(found) and numbers >= (len(layout.known) if layout else 1))
    cells = trimmed(split(text, separator) or [])
    if 2 * numbers > len(found) or (numbers and split(line, separator) is None):
        return True
    is_sentence = numbers == 1 and len(found) > width and found[1].isalpha() and not layout.lines
    if starts_as_number and (is_below_rows or not is_sentence):
        return True
    if len(found) > width > 1 and all(map(is_numeral, found[-width:])):
        return True
    known = [cells[index] for index in layout.known] if len(cells) == width else []
    if known and (2 * numbers >= width or _STARTS_AS_NUMBER.match(cells[0]) or _DECIMAL.match(known[0])):
        return True
    if separator != BLANKS and len(cells) > 1 and any(map(is_numeral, cells)):
        return True
    if width == 1:
        return bool(_DECIMAL.search(text)) and (
            len(found) == 1 or (is_numeral(found[-1]) and not is_whole(found[-1]))
        )
    # A row of words may be a header that is not understood, or a row that is spoilt.
    is_like_header = any(map(meanings, cells)) and ":" not in line and "=" not in line
    return is_below_rows and len(cells) == width and (separator != BLANKS or is_like_header)


def _refusal(page: Page, number: int, layout: Layout | None, is_under: bool) -> InputError:
    line = page.lines[number]
    if layout is None:
        return _no_header(page, number)
    if not is_under:
        return InputError(
            f"line {number}: {shown(line.strip())} looks like a row, but the header is on line "
            f"{layout.lines[0]}; put # before it if it is not one"
        )
    width = len(layout.names) + layout.numbered
    cells = split(line, layout.separator)
    if cells is None:
        return InputError(f"line {number}: a quote is not closed, or text follows it")
    cells = trimmed(cells if len(cells) > 1 else likeliest_cells(line))
    way_out = "put # before it if it is no row"
    if not layout.lines and len(cells) != width and not page.taken_as(Fate.ROW):
        try:
            renamed(cells, layout.names)
        except InputError as error:
            return InputError(f"line {number}: {error}")
    if len(cells) < width:
        return InputError(
            f"line {number} is cut short: it has {len(cells)} of {width} cells ({listing(cells)}); {way_out}"
        )
    if len(cells) > width:
        if layout.separator == "," and numbers_in(line):
            way_out = "with decimal commas, separate the cells by semicolons"
        return InputError(f"line {number} has {len(cells)} cells for {width} names; {way_out}")
    if not any(map(is_numeral, cells)) and any(map(meanings, cells)):
        return InputError(
            f"line {number}: a second header ({listing(cells)}) differs from the first; "
            "give each table a file of its own"
        )
    index = next((i for i in layout.known if not is_numeral(cells[i + layout.numbered])), None)
    if index is None:  # Its first cell is no name of a row.
        return InputError(f"line {number} has {len(cells)} cells for {len(layout.names)} names; {way_out}")
    name, cell = layout.names[index], cells[index + layout.numbered]
    return InputError(f"line {number}: {shown(name)} = {shown(cell)}: is not a number; {way_out}")


def _no_header(page: Page, number: int) -> InputError:
    titles = [
        n for n in range(1, number + 1) if page.fates[n] is not Fate.EMPTY and not numbers_in(page.lines[n])
    ]
    if not titles or page.taken_as(Fate.ROW):
        if page.taken_as(Fate.ROW):
            text = shown(page.lines[number].strip())
            return InputError(
                f"line {number}: {text} may hold a result, but has no name; put # before it if not"
            )
        require_size(0, len(likeliest_cells(page.lines[number])))
        return NoTable(f"line {number}: no header comes before these numbers; {NAMING_HINT}")
    return nothing_named(page, titles[-2] if titles[-1] == number and len(titles) > 1 else titles[-1])


def nothing_named(page: Page, number: int) -> NoTable:
    """Build the error for a line that should have been a header."""
    names = likeliest_cells(comment_text(page.lines[number]) or page.lines[number])

    is_grid = len(names) > 1 and (input_named(names[0]) or not names[0]) and _DECIMAL.search(names[-1])
    hint = "if it is a grid, name its value with --columns, such as g" if is_grid else NAMING_HINT
    return NoTable(f"line {number}: {nothing_to_compare(names, hint)}")
