"""One line of text: whether it is a comment, and its cells."""

from __future__ import annotations

import csv
import re

from hiprec.checking.numerals import SPREADSHEET_ERROR

BLANKS = " "
# In the order in which they are tried. The comma is last, since it may be a decimal one.
SEPARATORS = ("\t", ";", "|", BLANKS, ",")

_EMPTY = re.compile(r'[\s,;|"]*|(?=[-=─-╿_\s|:+,;]*+\Z).*?[-=─━_]{2}.*|\s*(?:```|~~~)\w*\s*|"?sep=."?[,;]*')
_COMMENT = re.compile(rf'\s*"?(?!{SPREADSHEET_ERROR})(?:#+|%+|!+|//+|\(\*)')
_QUOTED_OR_REMARK = re.compile(rf'"[^"]*"|(?P<remark> (?!{SPREADSHEET_ERROR})(?:#(?![\d,;|\t])|!|//))')
_WORD = re.compile(r"""\[[^\s\[\]]+ (?:\+/-|±) [^\s\[\]]+\]|"([^"]*)"(?!\S)|'([^']*)'(?!\S)|\S+""")
# In a fixed-width Fortran format, a minus sign may take the only blank between two numbers.
_RUN_TOGETHER = re.compile(r"(?<=[0-9])(?=-[0-9]*\.[0-9])")
_PADDED_QUOTE = re.compile(r'" +(?=[,;|\t]|$)')


def is_empty(line: str) -> bool:
    """Say whether a line holds no cell: it is blank, bare separators, a rule or a code fence."""
    return _EMPTY.fullmatch(line) is not None


def comment_text(line: str) -> str | None:
    """Return what a comment line says, or None for another line."""
    match = _COMMENT.match(line)
    return match and line[match.end() :].removesuffix("*)")


def split(line: str, separator: str) -> list[str] | None:
    """Return the cells of a line, without quotes, padding or a closing remark; None if a quote is open.

    >>> split('"z" 0.1E+01-0.3E-01  ! remark', BLANKS), split('0,5; "a;b";', ";")
    (['z', '0.1E+01', '-0.3E-01'], ['0,5', 'a;b', ''])
    """
    if " #" in line or " !" in line or " //" in line:
        remarks = (match.start() for match in _QUOTED_OR_REMARK.finditer(line) if match["remark"])
        line = line[: next(remarks, None)]
    if separator == BLANKS:
        words = _WORD.finditer(_RUN_TOGETHER.sub(" ", line))
        return [word[word.lastindex or 0] for word in words]
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    line = _PADDED_QUOTE.sub('"', line)
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return None
    return [cell.strip() for cell in cells]


def trimmed(cells: list[str]) -> list[str]:
    """Drop the empty cells with which a spreadsheet pads a row."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]
