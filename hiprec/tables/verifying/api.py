"""Verifying a stored table, and the report of what was found."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from hiprec.errors import AccuracyError, InputError
from hiprec.files.atomic import FileName
from hiprec.pickles import portable
from hiprec.tables.format.contents import Layout, Row, Stored, describe
from hiprec.tables.format.read import read_stored
from hiprec.tables.run.pool import JOBS, run_locally
from hiprec.tables.schema import cell_types as cells
from hiprec.tables.schema.inputs import Point, groups, read_point
from hiprec.tables.table import Table, stored_form
from hiprec.tables.verifying.balls import Entry, ball_verdicts, lacks_digits
from hiprec.wording import counted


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

    points = [_point(layout, number, row) for number, row in enumerate(stored.rows(), 1)]
    together = groups(points, layout.kind.methods[0].together)
    tasks = ([(i + 1, points[i], stored.lines[i]) for i in group] for group in together)
    total = _Tally()
    with closing(run_locally(partial(_examine, layout, cross_check), tasks, workers)) as tallies:
        for tally in tallies:
            total.add(tally)
            if progress is not None:
                progress(total.rows, len(points))
    if stored.is_intact and not total.confirmed and not total.failures:
        raise InputError("the checksum matches, but no value has a finite radius, so nothing can be verified")
    return _summary(stored, total)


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
        return read_point(layout.kind.inputs, row)
    except InputError as error:
        raise InputError(f"row {number} cannot be computed: {error}") from None


def _examine(layout: Layout, cross_check: bool, rows: Sequence[tuple[int, Point, str]]) -> _Tally:
    """Verify rows that one call computes together."""
    entries = [Entry(number, point, json.loads(line)) for number, point, line in rows]
    tally = _Tally(rows=len(entries))
    names = [name for name, cell in layout.columns.items() if cell is cells.BALL]
    claims = [(entry, name) for entry in entries for name in names if _claims(layout, entry.row[name])]
    tally.unbounded = len(entries) * len(names) - len(claims)

    def fail(entry: Entry, name: str, reason: str) -> None:
        tally.failures.append(Failure(entry.number, describe(entry.row, layout.inputs), name, reason))

    try:
        for entry, name, reason in ball_verdicts(layout, claims) if names else _spline_verdicts(entries):
            if reason is None:
                tally.confirmed += 1
            else:
                fail(entry, name, reason)
    except (AccuracyError, InputError) as error:
        raise type(error)(f"row {entries[0].number} cannot be computed: {error}") from None

    if cross_check:
        from hiprec.tables.verifying.second_opinion import OutOfReachError, disagreement, estimates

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
    """An infinite radius says nothing of the true value, and nor does an approximation that diverges."""
    return layout.method is layout.kind.methods[0] if cell is None else cell["rad"] != "inf"


def _spline_verdicts(entries: Sequence[Entry]) -> Iterator[tuple[Entry, str, str | None]]:
    from hiprec.tables.verifying.spline import verdicts

    return ((entry, *verdict) for entry in entries for verdict in verdicts(entry.point, entry.row))


def _too_wide(stored: Stored) -> list[tuple[int, str]]:
    """A ball may hold the true value only because it is wide. That of an approximation promises no digits."""
    layout = stored.layout
    if layout.method is not layout.kind.methods[0]:
        return []
    names = [name for name, cell in layout.columns.items() if cell is cells.BALL]
    return [
        (number, name)
        for number, row in enumerate(stored.rows(), 1)
        for name in names
        if lacks_digits(row[name], stored.provenance["digits"])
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
    if tally.out_of_reach:
        number, reason = min(tally.out_of_reach)
        notes.append(f"{counted(len(tally.out_of_reach), 'row')} not cross-checked; row {number}: {reason}")
    return Verification(
        rows=len(stored.lines),
        checksum_matches=stored.is_intact,
        confirmed=tally.confirmed,
        cross_checked=tally.cross_checked,
        failures=tuple(sorted(tally.failures)),
        notes=tuple(notes),
    )
