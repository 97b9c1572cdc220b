"""Verifying a stored table: each ball is computed again, tighter, and must lie inside the stored one."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from flint import arb

from hiprec.balls.precision import bits_for, round_up, working_precision
from hiprec.errors import AccuracyError, InputError
from hiprec.tables import cells
from hiprec.tables.atomic import FileName
from hiprec.tables.inputs import Point
from hiprec.tables.kinds import groups
from hiprec.tables.load import read_stored
from hiprec.tables.pool import JOBS, run_locally
from hiprec.tables.stored import Layout, Row, Stored, describe
from hiprec.tables.table import Table, stored_form

_TIGHTER_BY = 4


class Failure(NamedTuple):
    """A stored value that is not confirmed. Rows count from 1."""

    row: int
    inputs: str
    quantity: str
    reason: str

    def __str__(self) -> str:
        return f"row {self.row} ({self.inputs}): {self.quantity} {self.reason}"


@dataclass(frozen=True, kw_only=True)
class Verification:
    """What `verify` found. It is true if the table passed, and prints as a report.

    `confirmed` and `cross_checked` count values. `notes` say what could not be put to the test.
    """

    rows: int
    checksum_matches: bool
    confirmed: int
    cross_checked: int
    failures: tuple[Failure, ...]
    notes: tuple[str, ...]

    @property
    def passed(self) -> bool:
        """Whether the checksum matches and no value failed."""
        return self.checksum_matches and not self.failures

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        facts = [f"{_count(self.confirmed, 'value')} confirmed in {_count(self.rows, 'row')}"]
        if self.cross_checked:
            facts.append(f"{self.cross_checked} agree with mpmath")
        if self.failures:
            facts.append(_count(len(self.failures), "failure"))
        facts.append("the checksum matches" if self.checksum_matches else "the checksum is wrong")
        verdict = f"{'PASS' if self.passed else 'FAIL'}: {'; '.join(facts)}"
        return "\n".join([*map(str, self.failures), *self.notes, verdict])


def verify(
    table: Table | FileName,
    *,
    cross_check: bool = False,
    jobs: int | str = 1,
    progress: Callable[[int, int], object] | None = None,
) -> Verification:
    """Prove that each ball of a table, or of a table file, holds the true value.

    Only the inputs are taken on trust. `cross_check` also compares with the paper's formulas in mpmath.
    `progress(done, total)` is called as rows finish.
    """
    workers = JOBS(jobs)
    stored = stored_form(table) if isinstance(table, Table) else read_stored(table)
    layout = stored.layout
    if not layout.method.certified:
        if stored.is_intact:
            raise InputError(
                f"the checksum matches, but a table by the {layout.method_name} method is not certified and "
                "has no balls to verify; `hiprec check` measures its error"
            )
        return _summary(stored, _Tally())

    points = [_point(layout, number, row) for number, row in enumerate(stored.rows(), 1)]
    together = groups(points, layout.kind.methods[0].together)
    tasks = ([_Entry(i + 1, points[i], json.loads(stored.lines[i])) for i in group] for group in together)
    total = _Tally()
    with closing(run_locally(partial(_examine, layout, cross_check), tasks, workers)) as tallies:
        for tally in tallies:
            total.add(tally)
            if progress is not None:
                progress(total.rows, len(points))
    return _summary(stored, total)


class _Entry(NamedTuple):
    number: int
    point: Point
    row: Row


@dataclass
class _Tally:
    rows: int = 0
    confirmed: int = 0
    cross_checked: int = 0
    unbounded: int = 0
    failures: list[Failure] = field(default_factory=list)
    out_of_reach: list[tuple[int, str]] = field(default_factory=list)

    def add(self, other: _Tally) -> None:
        for name, value in vars(other).items():
            vars(self)[name] += value


def _point(layout: Layout, number: int, row: Row) -> Point:
    try:
        return layout.kind.point(row)
    except InputError as error:
        raise InputError(f"row {number} cannot be computed: {error}") from None


def _examine(layout: Layout, cross_check: bool, entries: Sequence[_Entry]) -> _Tally:
    """Verify rows that one call computes together."""
    tally = _Tally(rows=len(entries))
    names = [name for name, cell in layout.columns.items() if cell is cells.BALL]
    claims = [(entry, name) for entry in entries for name in names if _claims(layout, entry.row[name])]
    tally.unbounded = len(entries) * len(names) - len(claims)

    def fail(entry: _Entry, name: str, reason: str) -> None:
        tally.failures.append(Failure(entry.number, describe(entry.row, layout.inputs), name, reason))

    try:
        for entry, name, reason in _verdicts(layout, claims) if names else _spline_verdicts(entries):
            if reason is None:
                tally.confirmed += 1
            else:
                fail(entry, name, reason)
    except (AccuracyError, InputError) as error:
        raise type(error)(f"row {entries[0].number} cannot be computed: {error}") from None

    if cross_check:
        from hiprec.tables.second_opinion import OutOfReachError, disagreement, estimates

        try:
            found = estimates(layout, [entry.point for entry in entries])
        except OutOfReachError as error:
            tally.out_of_reach = [(entry.number, str(error)) for entry in entries]
            return tally
        by_number = {entry.number: values for entry, values in zip(entries, found, strict=True)}
        for entry, name in claims:
            if reason := disagreement(entry.row[name], by_number[entry.number][name]):
                fail(entry, name, reason)
            else:
                tally.cross_checked += 1
    return tally


def _claims(layout: Layout, cell: dict[str, str] | None) -> bool:
    """An approximation that diverges, or has an infinite radius, says nothing of the true value."""
    return layout.method is layout.kind.methods[0] or (cell is not None and cell["rad"] != "inf")


def _verdicts(
    layout: Layout, claims: Sequence[tuple[_Entry, str]]
) -> Iterator[tuple[_Entry, str, str | None]]:
    """Yield each claim with the reason why it fails, if any, raising the precision until that is proved."""
    limit = layout.kind.digits.largest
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


def _spline_verdicts(entries: Sequence[_Entry]) -> Iterator[tuple[_Entry, str, str | None]]:
    from hiprec.tables.verify_spline import verdicts

    return ((entry, *verdict) for entry in entries for verdict in verdicts(entry.point, entry.row))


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


def _summary(stored: Stored, tally: _Tally) -> Verification:
    notes = []
    if tally.unbounded:
        notes.append(f"{_count(tally.unbounded, 'value')} with no finite radius could not be put to the test")
    if tally.out_of_reach:
        number, reason = min(tally.out_of_reach)
        notes.append(f"{_count(len(tally.out_of_reach), 'row')} not cross-checked; row {number}: {reason}")
    return Verification(
        rows=len(stored.lines),
        checksum_matches=stored.is_intact,
        confirmed=tally.confirmed,
        cross_checked=tally.cross_checked,
        failures=tuple(sorted(tally.failures)),
        notes=tuple(notes),
    )


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
