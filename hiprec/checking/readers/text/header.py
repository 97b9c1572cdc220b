"""Whether a line can be a header, and whether a line is a row under it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from hiprec.checking.readers.text.fields import BLANKS, SEPARATORS, split, trimmed, without_remark
from hiprec.checking.spelling.names import input_named, is_quantity, is_value_column, meanings
from hiprec.checking.spelling.numerals import is_numeral, is_whole

_PLAIN = r"-?[0-9]{1,99}+(?:\.[0-9]{1,99}+)?+(?:[eE][-+]?[0-9]{1,8}+)?+"
_LABEL = re.compile(r"\s*(?:columns?|fields|variables)\s*[:=]", re.IGNORECASE)
_ATTACHED = re.compile(
    r"(?<!\S)(?P<number>\d++:|\[\d++\]) ++(?=[^\W\d])|(?<! ) ++(?P<unit>[\[(])(?!\d++\] +[^\W\d])"
)
_ARGUMENTS = re.compile(r"(?<=\w)\([^()]*\)")
_PROSE = frozenset({"against", "and", "as", "at", "for", "of", "the", "versus", "vs", "vs.", "with", "="})
_WORDS_OF_A_ROW = re.compile(
    r"|conformal|minimal|dirichlet|neumann|diverges|null|none|.*(?:z\^|z\*\*|\(z).*", re.IGNORECASE
)


@dataclass(frozen=True)
class Layout:
    """The columns of a text table, and the lines that name them."""

    names: Sequence[str]
    separator: str
    lines: tuple[int, ...] = ()
    # Whether each row has one cell more than `names`, in front, as R and pandas write their row names.
    numbered: bool = False
    wrapped: bool = False

    @cached_property
    def known(self) -> list[int]:
        """The positions of the names that mean something."""
        return [index for index, name in enumerate(self.names) if meanings(name) or is_value_column(name)]

    @cached_property
    def _plain_row(self) -> re.Pattern[str]:
        gap = " +" if self.separator == BLANKS else f" *{re.escape(self.separator)} *"
        is_plain = self.known and not self.numbered
        return re.compile(rf" *{_PLAIN}(?:{gap}{_PLAIN}){{{len(self.names) - 1}}} *" if is_plain else "(?!)")

    def row(self, line: str) -> list[str] | None:
        """Return the cells of the line, with those of any margin, if it is a row."""
        if self._plain_row.fullmatch(line):  # Most lines of a large file.
            return line.replace(self.separator, BLANKS).split()
        cells = split(line, self.separator) or []
        if len(trimmed(cells)) > len(self.names) + self.numbered:
            cells = split(without_remark(line), self.separator) or []
        if self.numbered:
            if not cells or (is_numeral(cells[0]) and not is_whole(cells[0])):
                return None
            cells = cells[1:]
        return cells if self.holds(cells) else None

    def holds(self, cells: Sequence[str]) -> bool:
        """Say whether cells are a row. Most are numbers, or else all are such as a row may hold."""
        width = len(self.names)
        if len(cells) < width or "=" in cells:
            return False
        if any(cells[width:]) and (self.separator == BLANKS or any(map(is_numeral, cells[width:]))):
            return False
        found = [cells[index] for index in self.known]
        numbers = sum(is_numeral(cell) and bool(cell.strip("*")) for cell in found)
        if 2 * numbers > len(found):
            return True
        rest = [cell for cell in found if not is_numeral(cell)]
        is_sound = all(_WORDS_OF_A_ROW.fullmatch(cell) and not meanings(cell) for cell in rest)
        return is_sound and any(found) and (numbers > 0 or len(found) == 1)

    def variants(self, may_be_numbered: bool) -> Iterator[Layout]:
        """Yield the ways in which rows may stand under these names. numpy lets the separators differ."""
        for numbered in (False, True) if may_be_numbered else (False,):
            for separator in dict.fromkeys((self.separator, *SEPARATORS)):
                yield replace(self, separator=separator, numbered=numbered, wrapped=False)


def header_in(text: str, number: int) -> Layout | None:
    """Return the layout that the text names, if it can be a header with a quantity."""
    if label := _LABEL.match(text):
        text = text[label.end() :]
    found = []
    for separator in sorted(SEPARATORS, key=BLANKS.__eq__):
        names = names_in(text, separator)
        prose = separator == BLANKS and not _PROSE.isdisjoint(name.lower() for name in names)
        is_long_form = any(map(is_value_column, names)) and any(map(input_named, names))
        if (any(map(is_quantity, names)) or is_long_form) and not prose:
            found.append(Layout(names, separator, (number,)))
    best = max(found, key=lambda layout: len(layout.known), default=None)
    return None if best is None or any(map(is_numeral, best.names)) else best


def names_in(text: str, separator: str) -> list[str]:
    """Split a header. "z [m]", "1: z" and "g(kappa, z)" are one name each."""
    if separator == BLANKS:
        text = _ATTACHED.sub(lambda match: match["unit"] or match["number"], text)
        text = _ARGUMENTS.sub(lambda match: match[0].replace(" ", ""), text)
    elif separator == ",":
        text = _ARGUMENTS.sub(lambda match: match[0].replace(",", ";"), text)
    return trimmed(split(text, separator) or [])
