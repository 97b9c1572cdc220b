"""Verifying balls: each is computed again, tighter, and must lie inside the stored one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from statistics import mode
from typing import NamedTuple

from flint import arb

from hiprec.balls.precision import bits_for, round_up, working_precision
from hiprec.balls.rounding import rounded_ball
from hiprec.balls.text import EXTRA_FIGURES, figures_of, leading_exponent
from hiprec.errors import AccuracyError, InputError
from hiprec.limits import Working
from hiprec.tables.format.contents import Layout, Row
from hiprec.tables.schema.cell_types import BALL
from hiprec.tables.schema.inputs import Point

_TIGHTER_BY = 2
_SAMPLE = 20  # Rows, from which the digits of the first pass are guessed.
_PAST_THE_LIMIT = 20  # Digits, with which a ball that was computed at the limit can be decided.


class Entry(NamedTuple):
    """A row: its number from 1, its checked inputs, its stored form, and the balls that claim something."""

    number: int
    point: Point
    row: Row
    claims: Sequence[str]


def ball_verdicts(layout: Layout, entries: Sequence[Entry]) -> Iterator[tuple[Entry, dict[str, str | None]]]:
    """Yield each row of one batch with the reason why each claim fails, if it does.

    The precision rises until that is proved.
    """
    yield from ((entry, {}) for entry in entries if not entry.claims)
    pending = [(entry, dict[str, str | None]()) for entry in entries if entry.claims]
    if not pending:
        return
    sample = [_digits_wanted(entry) for entry, _ in pending[:: len(pending) // _SAMPLE + 1]]
    usual, limit = mode(sample), layout.kind.most_digits(entries[0].point)
    asked, most = max(1, min(usual - EXTRA_FIGURES, limit)), limit + _PAST_THE_LIMIT
    digits = min(usual + _TIGHTER_BY, most)
    while pending:
        undecided = []
        for (entry, verdicts), truths in _computed(layout, pending, Working(digits, asked)):
            for name in entry.claims:
                if truths[name] is None and layout.kind.may_lack_rows:
                    verdicts[name] = "does not exist: the potential has fewer levels"
                elif name not in verdicts:
                    inside = _lies_inside(truths[name], entry.row[name], digits)
                    if inside is not None or digits >= min(4 * _digits_wanted(entry) + 100, most):
                        verdicts[name] = (
                            None if inside else _miss(truths[name], entry.row[name], inside, digits)
                        )
            if len(verdicts) == len(entry.claims):
                yield entry, verdicts
            else:
                undecided.append((entry, verdicts))
        least = min((_digits_wanted(entry) for entry, _ in undecided), default=0) + _TIGHTER_BY
        pending, digits = undecided, min(round_up(max(1.25 * digits, least), 5), most)


def lacks_digits(row: Row, name: str, digits: int) -> bool:
    """Say whether a radius is certainly more than 10^−digits of its midpoint.

    A value that cannot be told from 0 may have 10^(−2·digits) of the row's largest, or of 1.
    """
    cell = row[name]
    if cell is None or _known_figures(cell) >= digits:
        return False
    with working_precision(64):
        size = abs(arb(cell["mid"].lower()))
        if size.is_zero():
            sizes = [abs(arb(other["mid"].lower())) for other in row.values() if isinstance(other, dict)]
            size = max((size for size in sizes if size > 0), default=arb(1)) * arb(f"1e{-digits}")
        return bool(arb(cell["rad"].lower()) > size * arb(f"1e{-digits}"))


def _computed(
    layout: Layout, pending: Sequence[tuple[Entry, dict[str, str | None]]], digits: int
) -> Iterator[tuple[tuple[Entry, dict[str, str | None]], Mapping[str, arb | None]]]:
    names = sorted({name for entry, _ in pending for name in entry.claims})
    due = 0
    try:
        for index, truths in layout.kind.stream([entry.point for entry, _ in pending], digits, names):
            yield pending[index], truths
            due = min(index + 1, len(pending) - 1)
    except (AccuracyError, InputError) as error:
        raise type(error)(f"row {pending[due][0].number} cannot be computed: {error}") from None


def _miss(truth: arb | None, cell: dict[str, str] | None, inside: bool | None, digits: int) -> str:
    verb = "is not proved to hold" if inside is None else "misses"
    return f"{verb} the true value: stored {BALL.show(cell)}, true {BALL.show(BALL.store(truth, digits))}"


def _known_figures(cell: dict[str, str]) -> int:
    """Return a number of digits that the ball has, or 0."""
    figures, last = figures_of(cell["mid"])
    if not figures or cell["rad"] == "inf":
        return 0
    if not figures_of(cell["rad"])[0]:
        return len(figures)
    return last + len(figures) - leading_exponent(cell["rad"]) - 2


def _digits_wanted(entry: Entry) -> int:
    """Guess from the balls themselves, never from the provenance, how many digits will decide them."""
    cells = filter(None, map(entry.row.get, entry.claims))
    return max([1, *(min(len(cell["mid"]), _known_figures(cell) + 1) for cell in cells)])


def _lies_inside(truth: arb | None, cell: dict[str, str] | None, digits: int) -> bool | None:
    """Return whether the true value is within the decimal radius of the decimal midpoint, if that is sure."""
    if truth is None or cell is None:
        return truth is None and cell is None
    if rounded_ball(truth, max(1, digits - _TIGHTER_BY - EXTRA_FIGURES)) == (cell["mid"], cell["rad"]):
        return True
    with working_precision(64 + bits_for(digits + len(cell["mid"]) + len(cell["rad"]))):
        distance, radius = abs(truth - arb(cell["mid"].lower())), arb(cell["rad"].lower())
        if distance <= radius:
            return True
        return False if distance > radius else None
