"""Rows against their true values, with the precision raised until each verdict is proved."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import arb

from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_for, round_up, working_precision
from hiprec.balls.text import decimal_ball
from hiprec.checking.columns.entries import Entries, Entry
from hiprec.checking.columns.inputs import input_text
from hiprec.checking.spelling.names import EQUAL_TO
from hiprec.checking.spelling.numerals import Numeral, Span, is_finite
from hiprec.checking.verdicts.advice import causes
from hiprec.checking.verdicts.plan import batch_count, task_size
from hiprec.checking.verdicts.shipped import shipped_values
from hiprec.checking.verdicts.tally import GRAVITY, Finding, Tally, Verdict
from hiprec.checking.verdicts.tolerance import Errors, Tolerance, measure
from hiprec.errors import AccuracyError, InputError
from hiprec.tables.reference import DIGITS as SHIPPED_DIGITS
from hiprec.tables.run.pool import run_locally
from hiprec.tables.schema.catalogue import KINDS, Kind
from hiprec.tables.schema.inputs import WALL_NAMES, groups
from hiprec.tables.schema.solvers import Values
from hiprec.wording import listing

_LEAST_DIGITS = 20  # Enough to measure a thousandth of an ULP.
_SPARE_DIGITS = 5
_DIGITS_FOR_A_TIE = 320
_NO_ERROR = Errors(0.0, None, None, 0.0)
_NO_NUMBER = Errors(math.inf, None, None, math.inf)


class _Outcome(NamedTuple):
    value: Numeral
    verdict: Verdict
    errors: Errors


@dataclass(frozen=True)
class _Case:
    """What all rows share. It holds names alone, so that it is cheap to send to another process."""

    kind_name: str
    quantities: tuple[str, ...]
    tolerance: Tolerance
    unit: str

    @property
    def kind(self) -> Kind:
        return KINDS[self.kind_name]

    @property
    def first_digits(self) -> int:
        return round_up(max(_LEAST_DIGITS, self.tolerance.digits + _SPARE_DIGITS), _SPARE_DIGITS)


def judge(
    entries: Entries,
    tolerance: Tolerance,
    jobs: int = 1,
    progress: Callable[[int, int], object] | None = None,
) -> dict[str, Tally]:
    """Return the tally of each quantity. It does not depend on `jobs`."""
    case = _Case(entries.kind.name, entries.quantities, tolerance, entries.reading.unit)
    tallies = {name: Tally() for name in case.quantities}
    tasks = _tasks(case.kind, entries.entries)
    total = sum(len(entry.values) for entry in entries.entries)
    with closing(run_locally(partial(_judge_task, case), tasks, jobs)) as results:
        for result in results:
            for name, tally in result.items():
                tallies[name].merge(tally)
            if progress is not None:
                progress(sum(tally.count for tally in tallies.values()) * entries.rows // total, entries.rows)
    return tallies


def _tasks(kind: Kind, rows: Sequence[Entry]) -> Iterator[list[list[Entry]]]:
    """Yield batches of rows that share their work, wall by wall, since few set-ups stay in the caches.

    The jobs have no say in them, so that they have none in the route to a true value and its last digits.
    """
    walls: dict[tuple[object, ...], list[Entry]] = {}
    for entry in rows:
        walls.setdefault(tuple(map(entry.point.get, WALL_NAMES)), []).append(entry)
    method = kind.methods[0]
    shared = (*method.together, *method.along, *method.neighbours)
    task: list[list[Entry]] = []
    size, full = 0, task_size(len(rows))
    for same_wall in walls.values():
        same_wall.sort(key=lambda entry: [entry.point[name] for name in method.along])
        for group in groups([entry.point for entry in same_wall], shared):
            parts = batch_count(len(group)) if method.along else 1
            for part in range(parts):
                indices = group[len(group) * part // parts : len(group) * (part + 1) // parts]
                task.append([same_wall[index] for index in indices])
                size += len(indices)
                if size >= full:
                    yield task
                    task, size = [], 0
    if task:
        yield task


def _judge_task(case: _Case, task: Sequence[Sequence[Entry]]) -> dict[str, Tally]:
    tallies = {name: Tally() for name in case.quantities}
    for group in task:
        _judge_group(case, group, tallies)
    return tallies


def _judge_group(case: _Case, group: Sequence[Entry], tallies: dict[str, Tally]) -> None:
    names = list(dict.fromkeys(EQUAL_TO.get(name, name) for name in case.quantities))
    limit = case.kind.most_digits(group[0].point)
    digits = min(case.first_digits, limit)
    longest = max(
        (len(value) for entry in group for value in entry.values if isinstance(value, str)), default=0
    )
    cap = min(max(_DIGITS_FOR_A_TIE, 2 * digits, 2 * longest), limit)

    def settle(entry: Entry, columns: Sequence[int], truths: Values, digits: int, last: bool) -> list[int]:
        """Tally the values whose verdict these balls prove, and return the columns of the others."""
        left = []
        with working_precision(bits_for(max(digits, longest)) + 64):
            for column in columns:
                name = entry.quantities[column]
                truth = truths[EQUAL_TO.get(name, name)]
                outcome = _outcome(entry.values[column], truth, case.tolerance)
                if outcome.verdict == "undecided" and not last:
                    left.append(column)
                else:
                    _record(tallies[name], entry, name, truth, outcome)
        return left

    shipped_may_decide = case.tolerance.digits < SHIPPED_DIGITS
    pending: list[tuple[Entry, Sequence[int]]] = []
    for entry in group:
        columns: Sequence[int] = range(len(entry.values))
        if shipped_may_decide and (truths := shipped_values(case.kind, entry.point, names)):
            columns = settle(entry, columns, truths, SHIPPED_DIGITS, False)
        if columns:
            pending.append((entry, columns))
    while pending:
        try:
            computed = case.kind.compute([entry.point for entry, _ in pending], digits, names)
        except (AccuracyError, InputError) as error:
            lines = sorted({entry.number for entry, _ in pending})
            place = f"one of the {case.unit}s" if len(lines) > 1 else case.unit
            raise type(error)(f"{place} {listing(lines, 4)} cannot be computed: {error}") from None
        pending = [
            (entry, left)
            for (entry, columns), truths in zip(pending, computed, strict=True)
            if (left := settle(entry, columns, truths, digits, digits == cap))
        ]
        digits = min(2 * digits, cap)


def _outcome(value: Numeral | Span, truth: arb | None, tolerance: Tolerance) -> _Outcome:
    """The values that pass form an interval, so a span is as good as its worse end."""
    if not isinstance(value, Span):
        return _Outcome(value, *_compare(value, truth, tolerance))
    ends = [_outcome(end, truth, tolerance) for end in value]
    return max(ends, key=lambda end: (GRAVITY[end.verdict], end.errors.absolute))


def _compare(value: Numeral, truth: arb | None, tolerance: Tolerance) -> tuple[Verdict, Errors]:
    if value is None and truth is None:
        return "pass", _NO_ERROR
    if value is None or truth is None or not is_finite(value):
        return "fail", _NO_NUMBER
    admitted = tolerance.admits(value, truth)
    verdict: Verdict = "undecided" if admitted is None else "pass" if admitted else "fail"
    return verdict, measure(value, truth, tolerance)


def _record(tally: Tally, entry: Entry, quantity: str, truth: arb | None, outcome: _Outcome) -> None:
    value, verdict, errors = outcome

    def finding() -> Finding:
        written = _text(value)
        digits = max(17, min(len(written), 60) - 4)
        return Finding(
            line=entry.number,
            quantity=quantity,
            inputs={name: input_text(exact) for name, exact in entry.point.items()},
            value=written,
            truth="diverges" if truth is None else decimal_ball(truth, digits)[0],
            verdict=verdict,
            absolute_error=errors.absolute,
            relative_error=errors.relative,
            ulps=errors.ulps,
        )

    tally.add(entry.number, verdict, errors, truth is not None and is_finite(value), finding)
    if verdict == "fail":
        tally.blame(entry.number, causes(value, truth, errors, entry.point))


def _text(value: Numeral) -> str:
    if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) > 10**9:
        return decimal_ball(ball(value), 34)[0]
    return "empty" if value is None else str(value)
