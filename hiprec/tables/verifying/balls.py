"""Verifying balls: each is computed again, tighter, and must lie inside the stored one."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import arb

from hiprec.balls.precision import bits_for, round_up, working_precision
from hiprec.tables.format.contents import Layout, Row
from hiprec.tables.schema import cell_types as cells
from hiprec.tables.schema.inputs import Point

_TIGHTER_BY = 4


class Entry(NamedTuple):
    """A row: its number from 1, its checked inputs, and its stored form."""

    number: int
    point: Point
    row: Row


def ball_verdicts(
    layout: Layout, claims: Sequence[tuple[Entry, str]]
) -> Iterator[tuple[Entry, str, str | None]]:
    """Yield each claim with the reason why it fails, if any, raising the precision until that is proved."""
    limit = min((layout.kind.most_digits(entry.point) for entry, _ in claims), default=1)
    wanted = max((_digits_shown(entry.row[name]) for entry, name in claims), default=0)
    digits = min(round_up(wanted + _TIGHTER_BY, 5), limit)
    cap = min(4 * digits + 100, limit)
    while claims:
        entries = {entry.number: entry.point for entry, _ in claims}
        computed = layout.kind.compute(list(entries.values()), digits, [name for _, name in claims])
        truths = dict(zip(entries, computed, strict=True))
        undecided = []
        for entry, name in claims:
            cell, truth = entry.row[name], truths[entry.number][name]
            inside = _lies_inside(truth, cell, digits)
            if inside:
                yield entry, name, None
            elif inside is None and digits < cap:
                undecided.append((entry, name))
            else:
                verb = "is not proved to hold" if inside is None else "misses"
                actual = cells.BALL.show(cells.BALL.store(truth, digits))
                yield entry, name, f"{verb} the true value: stored {cells.BALL.show(cell)}, true {actual}"
        claims, digits = undecided, min(round_up(1.5 * digits, 5), cap)


def lacks_digits(cell: dict[str, str] | None, digits: int) -> bool:
    """Say whether the radius is certainly more than 10^−digits of the midpoint."""
    if cell is None:
        return False
    with working_precision(64):
        return bool(arb(cell["rad"].lower()) > abs(arb(cell["mid"].lower())) * arb(f"1e{-digits}"))


def _digits_shown(cell: dict[str, str] | None) -> int:
    """Guess from the ball itself, never from the provenance, how many digits will decide it."""
    if cell is None:
        return 1
    figures = len(cell["mid"].lower().partition("e")[0].lstrip("+-0.").replace(".", ""))
    accuracy = arb(cells.BALL.restore(cell)).rel_accuracy_bits() * math.log10(2)
    return max(1, math.ceil(min(figures, accuracy + 2)))


def _lies_inside(truth: arb | None, cell: dict[str, str] | None, digits: int) -> bool | None:
    """Return whether the true value is within the decimal radius of the decimal midpoint, if that is sure."""
    if truth is None or cell is None:
        return truth is None and cell is None
    with working_precision(64 + bits_for(digits + len(cell["mid"]) + len(cell["rad"]))):
        distance, radius = abs(truth - arb(cell["mid"].lower())), arb(cell["rad"].lower())
        if distance <= radius:
            return True
        return False if distance > radius else None
