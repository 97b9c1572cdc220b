"""Inputs that a file states outside its columns, and the rows for which each statement holds."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Literal, NamedTuple, TypeAlias, get_args

from hiprec.checking.spelling.numerals import Cell, NotANumber, as_fraction, figures, last_place, read_numeral
from hiprec.wording import shown

CONFORMAL = Fraction(-1, 12)
XI_MINUS_BETA = Fraction(1, 4)
# A spreadsheet keeps 15 digits, so this much may part an input from its more exact form.
SAME_INPUT = Fraction(1, 10**14)
FACTOR = "factor"  # The 2 of a stated V = 2 z^6.

Strength: TypeAlias = Literal["mentioned", "implied", "stated"]
_STRENGTHS = get_args(Strength)


class Statement(NamedTuple):
    """What a file says of one input. A value of None says that there is one, but not plainly which.

    An "implied" value is a likely reading, and a "mentioned" input has none.
    """

    name: str
    value: Fraction | str | None
    line: int
    text: str
    strength: Strength = "stated"

    def __str__(self) -> str:
        return f"{f'line {self.line}' if self.line else 'the file'} ({shown(self.text.strip())})"


def agree(rounded: object, exact: object) -> bool:
    """Say whether two values of an input are the same to 14 digits."""
    if isinstance(rounded, Fraction | int) and isinstance(exact, Fraction | int):
        return abs(Fraction(rounded) - exact) <= SAME_INPUT * abs(Fraction(exact))
    return rounded == exact


def statement(name: str, cell: Cell | None, line: int, text: str) -> Statement:
    """State that the input `name` has the value of a cell. A ξ becomes a β."""
    value, slack = printed_value(cell)
    if value in ("conformal", "minimal"):
        return Statement("beta", CONFORMAL if value == "conformal" else -XI_MINUS_BETA, line, text)
    if name == "xi":
        name, value = "beta", value - XI_MINUS_BETA if isinstance(value, Fraction) else None
    if name == "beta" and isinstance(value, Fraction) and abs(value - CONFORMAL) < slack:
        return Statement(name, CONFORMAL, line, text, "implied")
    return Statement(name, value, line, text)


def printed_value(cell: Cell | None) -> tuple[Fraction | str | None, Fraction]:
    """Return the value of a cell, and by how much it may have been rounded for printing."""
    try:
        numeral = read_numeral(cell) if isinstance(cell, str) else cell
        value = None if numeral is None else as_fraction(numeral)
    except NotANumber:
        return str(cell).lower(), Fraction(0)
    except (ValueError, OverflowError):  # NaN or infinity
        return None, Fraction(0)
    if value and isinstance(numeral, str) and 3 <= len(figures(numeral)) < 15:
        return value, Fraction(10) ** last_place(numeral)
    return value, Fraction(0)


class Stated:
    """The statements of one text or one part of a tree. Each holds for the rows below it, until the next.

    `rows` are the lines that hold results, in order. What is not stated here is looked up in `outer`.
    """

    def __init__(
        self, statements: Iterable[Statement] = (), rows: Sequence[int] = (), outer: Stated | None = None
    ) -> None:
        self._outer = outer
        self._by_name: dict[str, list[Statement]] = {}
        ordered = sorted(statements, key=lambda found: (found.name, found.line))
        for name, same_name in groupby(ordered, lambda found: found.name):
            found = list(same_name)
            runs = groupby(found, lambda found: bisect_left(rows, found.line))
            merged = [(place, _merged(list(run))) for place, run in runs]
            valued = [item for item in merged if item[1].strength != "mentioned"] or merged[:1]
            (place, last), first = valued[-1], valued[0][1]
            if place == len(rows):  # Below all rows, it can only speak of them all.
                is_sole = all(agree(other.value, last.value) for _, other in valued)
                valued = [(0, first if is_sole else last._replace(value=None))]
            self._by_name[name] = [found for _, found in valued]
            if valued[0][0] and first.strength != "mentioned":  # The rows above it have no statement.
                self._by_name[name].insert(0, first._replace(value=None))

    def inherit(self, outer: Stated) -> None:
        """Put the outermost part within a further one."""
        if self._outer is None:
            self._outer = outer
        elif self._outer is not outer:
            self._outer.inherit(outer)

    def of(self, name: str) -> Sequence[Statement]:
        """Return the statements of an input, from the innermost part that gives it a value."""
        own = self._by_name.get(name, [])
        is_weak = not own or own[0].strength == "mentioned"
        return (self._outer.of(name) or own) if is_weak and self._outer else own


def in_force(statements: Sequence[Statement], line: int) -> Statement:
    """Return the one of `Stated.of` that holds for a line."""
    return statements[max(0, bisect_right(statements, line, key=lambda found: found.line) - 1)]


def _merged(run: Sequence[Statement]) -> Statement:
    """Make one of statements that have no row between them."""
    best = max(run, key=lambda found: _STRENGTHS.index(found.strength))
    peers = (found for found in run if found.strength == best.strength)
    other = next((found for found in peers if not agree(found.value, best.value)), None)
    return best if other is None else other._replace(value=None)
