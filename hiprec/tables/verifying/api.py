"""Verifying a stored table, and the report of what was found."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple

from hiprec.errors import AccuracyError, InputError
from hiprec.files.atomic import FileName
from hiprec.pickles import portable
from hiprec.tables.format.contents import Layout, Stored, describe
from hiprec.tables.format.read import read_stored
from hiprec.tables.run.plan import task_size
from hiprec.tables.schema.catalogue import TABULATED
from hiprec.tables.schema.cell_types import BALL
from hiprec.tables.schema.inputs import Point, groups, wall_of
from hiprec.tables.table import Table, stored_form
from hiprec.tables.verifying.balls import Entry, ball_verdicts, lacks_digits
from hiprec.wording import counted
from hiprec.workers import JOBS, stream_locally

_REPEATED_INPUTS = 4096


@portable
class Failure(NamedTuple):
    """A stored value that is not confirmed. Rows count from 1."""

    row: int
    inputs: str
    quantity: str
    reason: str

    def __str__(self) -> str:
        return f"row {self.row} ({self.inputs}): {self.quantity} {self.reason}"


@portable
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
        facts = [f"{counted(self.confirmed, 'value')} confirmed in {counted(self.rows, 'row')}"]
        if self.cross_checked:
            facts.append(f"{self.cross_checked} agree with mpmath")
        if self.failures:
            facts.append(counted(len(self.failures), "failure"))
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

    if layout.kind_name not in TABULATED and stored.lines:
        return _summary(stored, _examine_whole(stored, cross_check, progress))

    total = _Tally()
    tasks = _tasks(stored, workers, cross_check)
    with closing(stream_locally(partial(_examine, layout, cross_check), tasks, workers)) as tallies:
        for tally in tallies:
            total.add(tally)
            if progress is not None:
                progress(total.rows, len(stored.lines))
    if stored.is_intact and not total.confirmed and not total.failures:
        lack = "no value has a finite radius" if stored.lines else "there is no row"
        raise InputError(f"the checksum matches, but {lack}, so nothing can be verified")
    return _summary(stored, total)


@dataclass
class _Tally:
    rows: int = 0
    confirmed: int = 0
    cross_checked: int = 0
    unbounded: int = 0
    failures: list[Failure] = field(default_factory=list)
    out_of_reach: list[tuple[int, str]] = field(default_factory=list)
    partly_checked: list[tuple[int, str]] = field(default_factory=list)

    def add(self, other: _Tally) -> None:
        for name, value in vars(other).items():
            vars(self)[name] += value


def _tasks(stored: Stored, workers: int, cross_check: bool) -> Iterator[list[tuple[int, Point, str]]]:
    """Yield rows that one call computes. The cross-check goes row by row, so it gains nothing from more."""
    points = list(_points(stored))
    method = stored.layout.kind.methods[0]
    dense = method.along and not cross_check
    size = task_size(method, len(points), workers) if dense else len(points)
    for batch in method.batches(points) if dense else groups(points, method.together):
        for start in range(0, len(batch), size):
            yield [(index + 1, points[index], stored.lines[index]) for index in batch[start : start + size]]


def _points(stored: Stored) -> Iterator[Point]:
    columns = [column for column in stored.layout.kind.inputs if column.name in stored.layout.inputs]
    checks = {column.name: lru_cache(_REPEATED_INPUTS)(column.check) for column in columns}
    for number, row in enumerate(stored.rows(), 1):
        try:
            point = {name: check(row[name]) for name, check in checks.items()}
            wall_of(point)
        except InputError as error:
            raise InputError(f"row {number} cannot be computed: {error}") from None
        yield point


def _examine(layout: Layout, cross_check: bool, rows: Sequence[tuple[int, Point, str]]) -> Iterator[_Tally]:
    """Verify the rows of one task, and yield what is found as it comes."""
    names = [name for name, cell in layout.columns.items() if cell is BALL]
    entries = []
    for number, point, line in rows:
        row = json.loads(line)
        entries.append(Entry(number, point, row, [name for name in names if _claims(layout, row[name])]))
    for entry, verdicts in ball_verdicts(layout, entries) if names else map(_spline_verdicts, entries):
        failures = [_failure(layout, entry, name, reason) for name, reason in verdicts.items() if reason]
        unbounded = len(names) - len(entry.claims)
        yield _Tally(rows=1, confirmed=len(verdicts) - len(failures), unbounded=unbounded, failures=failures)
    if cross_check:
        yield _cross_checked(layout, entries)


def _examine_whole(
    stored: Stored, cross_check: bool, progress: Callable[[int, int], object] | None
) -> _Tally:
    """Verify a fit or zeros, whose rows are proved together."""
    from hiprec.tables.fits.rows import fit_verdicts
    from hiprec.tables.fits.zero_rows import zero_verdicts

    verdicts = (fit_verdicts if stored.layout.kind_name == "fit" else zero_verdicts)(stored, progress)
    tally = _Tally(rows=len(stored.lines))
    for number, (place, name, reason) in enumerate(verdicts, 1):
        if reason:
            tally.failures.append(Failure(number, place, name, reason))
        if cross_check:
            tally.out_of_reach.append((number, "mpmath gives values at points, and no bound over a range"))
    tally.confirmed = tally.rows - len(tally.failures)
    return tally


def _cross_checked(layout: Layout, entries: Sequence[Entry]) -> _Tally:
    from hiprec.tables.verifying.second_opinion import opinion

    found = opinion(layout, entries)
    return _Tally(
        cross_checked=found.agreed,
        failures=[_failure(layout, *failure) for failure in found.failures],
        out_of_reach=found.left_out,
        partly_checked=found.partly,
    )


def _failure(layout: Layout, entry: Entry, name: str, reason: str) -> Failure:
    return Failure(entry.number, describe(entry.row, layout.inputs), name, reason)


def _claims(layout: Layout, cell: dict[str, str] | None) -> bool:
    """An infinite radius says nothing of the true value, and nor does an approximation that diverges."""
    return layout.is_truth if cell is None else cell["rad"] != "inf"


def _spline_verdicts(entry: Entry) -> tuple[Entry, dict[str, str | None]]:
    from hiprec.tables.verifying.spline import verdicts

    try:
        return entry, dict(verdicts(entry.point, entry.row))
    except (AccuracyError, InputError) as error:
        raise type(error)(f"row {entry.number} cannot be computed: {error}") from None


def _too_wide(stored: Stored) -> list[tuple[int, str]]:
    """A ball may hold the true value only because it is wide. That of an approximation promises no digits."""
    layout = stored.layout
    if not layout.is_truth:
        return []
    names = [name for name, cell in layout.columns.items() if cell is BALL]
    return [
        (number, name)
        for number, row in enumerate(stored.rows(), 1)
        for name in names
        if lacks_digits(row, name, stored.provenance["digits"])
    ]


def _summary(stored: Stored, tally: _Tally) -> Verification:
    notes = []
    if tally.unbounded:
        notes.append(
            f"{counted(tally.unbounded, 'value')} with no finite radius could not be put to the test"
        )
    if wide := _too_wide(stored):
        number, name = wide[0]
        notes.append(
            f"{counted(len(wide), 'value')} with fewer than the {stored.provenance['digits']} digits "
            f"that the provenance gives; the first is {name} in row {number}"
        )
    for rows, extent in ((tally.out_of_reach, "not"), (tally.partly_checked, "partly")):
        if rows:
            number, reason = min(rows)
            notes.append(f"{counted(len(rows), 'row')} {extent} cross-checked; row {number}: {reason}")
    return Verification(
        rows=len(stored.lines),
        checksum_matches=stored.is_intact,
        confirmed=tally.confirmed,
        cross_checked=tally.cross_checked,
        failures=tuple(sorted(tally.failures)),
        notes=tuple(notes),
    )
