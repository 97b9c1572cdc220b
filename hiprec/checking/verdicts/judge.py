"""Rows against their true values, with the precision raised until each verdict is proved."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from fractions import Fraction
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from flint import arb

from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_for, working_precision
from hiprec.balls.text import decimal_ball
from hiprec.checking.columns.entries import Entries, Entry
from hiprec.checking.columns.inputs import input_text
from hiprec.checking.spelling.names import EQUAL_TO
from hiprec.checking.spelling.numerals import Numeral, Span, is_finite
from hiprec.checking.verdicts import plan
from hiprec.checking.verdicts.advice import causes
from hiprec.checking.verdicts.shipped import shipped_values
from hiprec.checking.verdicts.tally import GRAVITY, Finding, Tally, Verdict
from hiprec.checking.verdicts.tolerance import Errors, Tolerance, measure
from hiprec.errors import AccuracyError, InputError
from hiprec.tables.reference import DIGITS as SHIPPED_DIGITS
from hiprec.tables.schema.catalogue import KINDS, Kind
from hiprec.tables.schema.inputs import WALL_NAMES, groups
from hiprec.tables.schema.solvers import Values
from hiprec.wording import listing
from hiprec.workers import stream_locally

_DIGITS_FOR_A_TIE = 320
_NO_ERROR = Errors(0.0, None, None, 0.0)
_NO_NUMBER = Errors(math.inf, None, None, math.inf)


class _Outcome(NamedTuple):
    value: Numeral
    verdict: Verdict
    errors: Errors


def judge(
    entries: Entries,
    tolerance: Tolerance,
    jobs: int = 1,
    progress: Callable[[int, int], object] | None = None,
) -> dict[str, Tally]:
    """Return the tally of each quantity. It does not depend on `jobs`."""
    tallies = {name: Tally() for name in entries.quantities}
    work = partial(_judge_task, entries.kind.name, tolerance, entries.reading.unit)
    total = sum(len(entry.values) for entry in entries.entries)
    tasks = _tasks(entries, plan.first_digits(tolerance.digits))
    with closing(stream_locally(work, tasks, jobs)) as results:
        for result in results:
            for name, tally in result.items():
                tallies[name].merge(tally)
            if progress is not None:
                progress(sum(tally.count for tally in tallies.values()) * entries.rows // total, entries.rows)
    return tallies


def _tasks(entries: Entries, digits: int) -> Iterator[list[list[Entry]]]:
    """Yield batches of rows that share their work, wall by wall, since few set-ups stay in the caches.

    The jobs have no say in them, so that they have none in the route to a true value and its last digits.
    """
    kind, rows = entries.kind, entries.entries
    method = kind.methods[0]
    along = () if {*kind.extras} & {*entries.quantities} else method.along  # No model gives the extras.
    others = [column.name for column in kind.inputs if column.name not in WALL_NAMES]
    task: list[list[Entry]] = []
    size, full = 0, plan.task_size(len(rows))
    for positions in groups([entry.point for entry in rows], others):
        same_wall = [rows[position] for position in positions]
        same_wall.sort(key=lambda entry: [float(entry.point[name]) for name in method.along])
        points = [entry.point for entry in same_wall]
        for group in groups(points, (*method.together, *along, *method.neighbours)):
            parts = plan.batch_count([points[index] for index in group], along, digits)
            for part in range(parts):
                indices = group[len(group) * part // parts : len(group) * (part + 1) // parts]
                task.append([same_wall[index] for index in indices])
                size += len(indices)
                if size >= full:
                    yield task
                    task, size = [], 0
    if task:
        yield task


def _judge_task(
    kind: str, tolerance: Tolerance, unit: str, task: Sequence[Sequence[Entry]]
) -> Iterator[dict[str, Tally]]:
    """Yield the tallies of a task in parts. The kind goes by name, which is cheap to send to a process."""
    tallies: dict[str, Tally] = defaultdict(Tally)
    for batch in task:
        for count in _Batch(KINDS[kind], tolerance, unit, batch).settle(tallies):
            if count == plan.ROWS_PER_REPORT:
                yield dict(tallies)
                tallies.clear()
    yield tallies


class _Batch:
    """Rows of one wall that are computed together."""

    def __init__(self, kind: Kind, tolerance: Tolerance, unit: str, rows: Sequence[Entry]) -> None:
        self._kind, self._tolerance, self._unit, self._rows = kind, tolerance, unit, rows
        quantities = dict.fromkeys(chain.from_iterable(entry.quantities for entry in rows))
        self._names = list(dict.fromkeys(EQUAL_TO.get(name, name) for name in quantities))
        texts = (value for entry in rows for value in entry.values if isinstance(value, str))
        self._longest = max(map(len, texts), default=0)

    def settle(self, tallies: dict[str, Tally]) -> Iterator[int]:
        """Tally every value, and yield how many rows each step took."""
        limit = self._kind.most_digits(self._rows[0].point)
        digits = min(plan.first_digits(self._tolerance.digits), limit)
        cap = min(max(_DIGITS_FOR_A_TIE, 2 * digits, 2 * self._longest), limit)
        pending = self._rows
        if self._tolerance.digits < SHIPPED_DIGITS:
            shipped = shipped_values(self._kind, [entry.point for entry in pending], self._names)
            pending = self._decide(zip(pending, shipped, strict=True), tallies, SHIPPED_DIGITS, False)
        while pending:
            computed, pending = self._computed(pending, digits), []
            while part := list(islice(computed, plan.ROWS_PER_REPORT)):
                pending += self._decide(part, tallies, digits, digits == cap)
                yield len(part)
            digits = min(2 * digits, cap)

    def _computed(self, rows: Sequence[Entry], digits: int) -> Iterator[tuple[Entry, Values]]:
        left = dict(enumerate(rows))
        try:
            for index, truths in self._kind.stream([entry.point for entry in rows], digits, self._names):
                yield left.pop(index), truths
        except (AccuracyError, InputError) as error:
            lines = sorted({entry.number for entry in left.values()})
            place = f"one of the {self._unit}s" if len(lines) > 1 else self._unit
            raise type(error)(f"{place} {listing(lines, 4)} cannot be computed: {error}") from None

    def _decide(
        self, rows: Iterable[tuple[Entry, Values | None]], tallies: dict[str, Tally], digits: int, last: bool
    ) -> list[Entry]:
        """Tally the values whose verdict these balls prove, and return the rows with the others alone."""
        left = []
        with working_precision(bits_for(max(digits, self._longest)) + 64):
            for entry, truths in rows:
                if truths is None:
                    left.append(entry)
                    continue
                undecided = []
                for name, value in zip(entry.quantities, entry.values, strict=True):
                    truth = truths[EQUAL_TO.get(name, name)]
                    outcome = _outcome(value, truth, self._tolerance)
                    if outcome.verdict == "undecided" and not last:
                        undecided.append((name, value))
                    else:
                        _record(tallies[name], entry, name, truth, outcome)
                if undecided:
                    left.append(Entry(entry.number, entry.point, *zip(*undecided, strict=True)))
        return left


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
    if verdict == "fail" or (verdict == "undecided" and errors.relative is None):
        tally.blame(entry.number, causes(value, truth, errors, entry.point))


def _text(value: Numeral) -> str:
    if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) > 10**9:
        return decimal_ball(ball(value), 34)[0]
    return "empty" if value is None else str(value)
