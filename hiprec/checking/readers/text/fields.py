"""One line of text: whether it is a comment, and its cells."""

from __future__ import annotations

import csv
import re

from hiprec.checking.spelling.names import meanings
from hiprec.checking.spelling.numerals import SPREADSHEET_ERROR, is_numeral

BLANKS = " "
# In the order in which they are tried. The comma comes late, since it may be a decimal one.
SEPARATORS = ("\t", ";", "|", BLANKS, ",", "&")

_EMPTY = re.compile(r'[\s,;|"]*|(?=[-=─-╿_\s|:+,;]*+\Z).*?[-=─━═_]{2}.*|\s*(?:```|~~~)\w*\s*|"?sep=."?[,;]*')
_MARK = rf"(?!{SPREADSHEET_ERROR})(?:#+|%+|!+|//+|\(\*)"
# A spreadsheet quotes a comment, and pads it. A quoted mark with other cells beside it is a cell.
_COMMENT = re.compile(rf'\s*(?:"(?=(?:[^"]|"")*+"?[\s,;]*\Z))?{_MARK}')
_QUOTED_OR_REMARK = re.compile(rf'"[^"]*"|(?P<remark>[ \t](?!{SPREADSHEET_ERROR})(?:#(?![\d,;|\t])|!|//|% ))')
_WORD = re.compile(r"""\[[^\s\[\]]+ (?:\+/-|±) [^\s\[\]]+\]|"((?:[^"]|"")*)"(?!\S)|'([^']*)'(?!\S)|\S+""")
# In a fixed-width Fortran format, a minus sign may take the only blank between two numbers.
_RUN_TOGETHER = re.compile(r"(?<=[0-9])(?=-[0-9]*\.[0-9](?![\d.eE+-]*[ijI]))")
_PADDED_QUOTE = re.compile(r'" +(?=[,;|\t]|$)')
_ZERO = r"[-+]?0*\.?0+\.?(?:[eEdD][-+]?\d+)?"
_FORTRAN_COMPLEX = re.compile(rf"(?<![\w)])\( *([-+]?[\d.][^\s(),]*) *, *{_ZERO} *\)")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.`]) +([-+])(?: +|(?=\S+[ijm]\b))([\d.][\d.`eE+-]*)[ *]?(im|[ijI])\b")
_END_MARKS = re.compile(r"^(\s*\d+):(?=\s+[-+.\d])|(?<=\d);\s*$")
_REPEAT = re.compile(r"([1-9]\d{0,2})\*(?!10\^)([-+]?[\d.].*)")


def is_empty(line: str) -> bool:
    """Say whether a line holds no cell: it is blank, bare separators, a rule or a code fence."""
    return _EMPTY.fullmatch(line) is not None


def comment_text(line: str) -> str | None:
    """Return what a comment line says, or None for another line."""
    match = _COMMENT.match(line)
    return match and line[match.end() :].removesuffix("*)")


def without_remark(line: str, separator: str = BLANKS) -> str:
    """Cut off a closing remark. Between blanks any mark starts one; in `run #a,1` it is part of a cell."""
    if "#" in line or "!" in line or "//" in line or "%" in line:
        for match in _QUOTED_OR_REMARK.finditer(line):
            if match["remark"] and (separator == BLANKS or match[0][0] != separator):
                cell = line[: match.start()].rpartition(separator)[2].strip()
                rest = line[match.end() :]
                is_last = separator not in rest and (rest.startswith(" ") or is_numeral(cell))
                if separator == BLANKS or is_last or meanings(cell):
                    return line[: match.start()]
    return line


def split(line: str, separator: str) -> list[str] | None:
    """Return the cells of a line, without quotes, padding or a closing remark; None if a quote is open.

    >>> split('"z" 0.1E+01-0.3E-01 2*0.5 ! remark', BLANKS), split('0,5; "a;b";run #a', ";")
    (['z', '0.1E+01', '-0.3E-01', '0.5', '0.5'], ['0,5', 'a;b', 'run #a'])
    """
    line = without_remark(line, separator)
    if "(" in line:
        line = _FORTRAN_COMPLEX.sub(r"\1", line)
    if separator == BLANKS:
        line = _END_MARKS.sub(r"\1", line) if ":" in line or ";" in line else line
        words = _WORD.finditer(_RUN_TOGETHER.sub(" ", _SPACED_COMPLEX.sub(r"\1\2\3", line)))
        cells = [word[word.lastindex or 0] for word in words]
    elif '"' not in line:
        row = (
            line.rstrip().removesuffix("\\hline").rstrip().removesuffix("\\\\") if separator == "&" else line
        )
        cells = [cell.strip() for cell in row.split(separator)]
    else:
        padded = [_PADDED_QUOTE.sub('"', line)]
        try:
            cells = next(csv.reader(padded, delimiter=separator, skipinitialspace=True, strict=True))
        except csv.Error:
            return None
        return [cell.strip() for cell in cells]
    return [copy for cell in cells for copy in repeated(cell)] if "*" in line else cells


def repeated(cell: str) -> list[str]:
    """Spell out a repeat count of Fortran, such as 2*0.5."""
    match = _REPEAT.fullmatch(cell)
    return [match[2]] * int(match[1]) if match and is_numeral(match[2]) else [cell]


def trimmed(cells: list[str]) -> list[str]:
    """Drop the empty cells with which a spreadsheet pads a row."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def numbers_in(line: str) -> list[str] | None:
    """Return the cells of a line that holds numbers and nothing else, but for empty cells between them."""
    for separator in SEPARATORS:
        cells = trimmed(split(line, separator) or [])
        if cells and cells[0].strip("*#") and all(is_numeral(cell) for cell in cells if cell):
            return cells
    return None


def likeliest_cells(line: str) -> list[str]:
    """Return the cells of a line by the separator that finds the most numbers, and then the most cells."""
    line = line.replace('"', "") if line.count('"') % 2 else line
    splits = (trimmed(split(line, separator) or []) for separator in sorted(SEPARATORS, key=BLANKS.__eq__))
    return max(splits, key=lambda cells: (sum(map(is_numeral, cells)), len(cells)))
