"""What MATLAB, Octave, R and others do to an array to show it on a screen, undone where nothing is lost."""

from __future__ import annotations

import re
from decimal import MAX_PREC, Context, Decimal

from hiprec.checking.readers.text.fields import numbers_in
from hiprec.checking.readers.text.page import Fate, Page
from hiprec.checking.spelling.numerals import as_fraction, read_numeral
from hiprec.errors import InputError

_SIGNS = re.compile(
    r"\.\.\.|[…⋮⋱⋯]|omitted|more rows|<<\d|Column|\*\s*$|scale factor|\[\d+,?\] ", re.MULTILINE
)
_DOTS = r"(?<![^\s\[{,|])(?:\.\.\.?|[…⋮⋱⋯]|<<\d+>>)(?![^\s\]},|;])"
_ELIDED = re.compile(rf"(?:[-+\d.eE\s\[\]{{}},|;]|array\(|NaN)*?{_DOTS}(?:[-+\d.eE\s\[\]{{}},|;()…⋮⋱⋯])*")
_OMITTED = re.compile(r"\d+ (?:more (?:rows?|variables?)|(?:rows?|columns?) omitted)|max\.print")
_R_LABEL = re.compile(r"\s*\[\d+,?\](?= +(?:[-+]?\.?\d|NaN|NA\b|-?Inf))")
_R_HEADER = re.compile(r"(?:\s*\[,\d+\])+\s*")
_COLUMNS = re.compile(r"\s*Columns? (\d+)(?: (?:through|and|to) \d+)?:?\s*")
_FACTOR = re.compile(
    r"\s*(?:(\d\.\d+e[-+]\d{1,3}) +\*|Common scale factor is (\d[\d.]*(?:e[-+]\d{1,3})?))\s*"
)
_EXACT = Context(prec=MAX_PREC)


def undo_displays(page: Page, text: str) -> None:
    """Drop R's labels, apply common factors, and put blocks of columns side by side again."""
    if not _SIGNS.search(text):
        return
    factor: Decimal | None = None
    first_block: list[int] = []
    place: int | None = None  # In a later block of columns, the row that comes next.
    is_first, has_numbers = False, False
    for number, line in page.unclaimed():
        if len(line) < 10_000:
            _refuse_elision(number, line, has_numbers)
        if _R_HEADER.fullmatch(line):
            page.claim([number], Fate.HEADER)
        elif label := _R_LABEL.match(line):
            line = page.lines[number] = line[label.end() :]
        heading, scale = _COLUMNS.fullmatch(line), _FACTOR.fullmatch(line)
        in_display = factor is not None or is_first or place is not None
        cells = numbers_in(line) if in_display and not (heading or scale) else None
        has_numbers = has_numbers or bool(re.search(r"\d\.\d", line))
        if cells is None and place not in (None, len(first_block)):
            raise InputError(f"line {number}: the block of columns above has fewer rows than the first")
        if heading:
            is_first = heading[1] == "1"
            first_block, place = ([], None) if is_first else (first_block, 0)
        elif scale:
            factor = Decimal(scale[1] or scale[2])
        elif cells is None:
            factor, is_first, place = None, False, None
            continue
        else:
            page.lines[number] = "  ".join(_scaled(cell, factor) for cell in cells)
            if place is None:
                first_block += [number] * is_first
                continue
            if place == len(first_block):
                raise InputError(f"line {number}: this block of columns has more rows than the first")
            page.lines[first_block[place]] += f"  {page.lines[number]}"
            place += 1
        page.claim([number], Fate.EMPTY)
    if place not in (None, len(first_block)):
        raise InputError("it is cut short: the last block of columns has fewer rows than the first")


def _refuse_elision(number: int, line: str, has_numbers: bool) -> None:
    is_continued = line.rstrip().endswith("...") and any(map(str.isdigit, line)) and line.count("...") == 1
    has_dots = _ELIDED.fullmatch(line) and not is_continued and (has_numbers or any(map(str.isdigit, line)))
    if has_dots or _OMITTED.search(line):
        raise InputError(
            f"line {number}: it is a screen display in which rows or columns are elided; save the whole table"
        )


def _scaled(cell: str, factor: Decimal | None) -> str:
    try:
        numeral = read_numeral(cell)
        if factor is None or not isinstance(numeral, str) or not as_fraction(numeral):
            return cell
    except ValueError:
        return cell
    return f"{_EXACT.multiply(Decimal(numeral), factor.normalize(_EXACT)):e}"
