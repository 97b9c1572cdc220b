"""Many rows for the price of a few: the values of `green` and `stress` from models, where that is cheaper.

A row is None where no model gives it all its digits. The caller then computes it by itself.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from flint import arb

from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, bits_for, working_precision
from hiprec.errors import HiprecError
from hiprec.fits import plan
from hiprec.fits.along_z import AlongZ
from hiprec.fits.bounds.real_axis import Potential
from hiprec.fits.bounds.stress import CONFORMAL
from hiprec.fits.chebyshev import Box
from hiprec.fits.cover import Draft, Seen, drafts, halves
from hiprec.fits.evaluation import evaluated
from hiprec.fits.piecewise import Span
from hiprec.fits.sampling import finite_values, nats_between, rough_values
from hiprec.fits.subject import QUANTITIES, Subject
from hiprec.potentials.profile import line_of

Row: TypeAlias = dict[str, arb]
Job: TypeAlias = tuple[Sequence[int], Callable[[], Iterable[Row]]]
"""The positions of some rows, and what computes them together."""

_OF_STRESS = ("phi2", "phi2_zz", "T00", "Tzz")


def stress_rows(
    wall: Potential,
    z: Sequence[Fraction],
    beta: Sequence[Fraction],
    mu: Fraction,
    digits: int,
    names: Sequence[str],
) -> Iterator[Row | None]:
    """Yield at least the named values of each row. One model of the conformal tensor serves every β."""
    one_beta = all(value is beta[0] or value == beta[0] for value in beta)
    needed = {"T00" if name == "Txx" else name for name in names}
    if "T00" in needed and not one_beta:
        needed.add("phi2_zz")
    subject = Subject("stress", wall, ("z",), (("beta", beta[0] if one_beta else CONFORMAL), ("mu", mu)))
    jobs = _model_jobs(
        subject, _Line(range(len(z)), z), digits, [name for name in _OF_STRESS if name in needed]
    )
    bits = bits_for(digits)
    for row, coupling in zip(_in_order(jobs, len(z)), beta, strict=True):
        if row is not None and "T00" in row:
            if not one_beta:
                with working_precision(bits + 64):
                    row["T00"] -= row["phi2_zz"] * ball(coupling - CONFORMAL)
            row["Txx"] = row["T00"].neg(exact=True)
        yield row if _has_digits(row, names, bits) else None


def green_rows(
    wall: Potential, kappa: Sequence[Fraction], z: Sequence[Fraction], digits: int, names: Sequence[str]
) -> Iterator[Row | None]:
    """Yield at least the named values of each row: by the series along z, or else by models in κ."""
    jobs: list[Job] = []
    for value, line in _lines(range(len(z)), kappa, z, plan.ALONG_ROWS):
        jobs += _series_jobs(Subject("green", wall, ("z",), (("kappa", value),)), line, digits)
    taken = {position for positions, _ in jobs for position in positions}
    left = (position for position in range(len(z)) if position not in taken)
    for value, line in _lines(left, z, kappa, plan.least_rows(digits)):
        jobs += _model_jobs(Subject("green", wall, ("kappa",), (("z", value),)), line, digits, names)
    bits = bits_for(digits)
    return (row if _has_digits(row, names, bits) else None for row in _in_order(jobs, len(z)))


class _Line:
    """Rows that differ in one input, in its order."""

    def __init__(self, positions: Iterable[int], values: Sequence[Fraction]) -> None:
        def order(position: int) -> tuple[float, Fraction]:
            value = values[position]
            return value.numerator / value.denominator, value

        self.positions = sorted(positions, key=order)
        self.values = [values[position] for position in self.positions]

    def within(self, span: Span) -> slice:
        return slice(bisect_left(self.values, span.lower), bisect_right(self.values, span.upper))

    def count(self, span: Span) -> int:
        found = self.within(span)
        return int(found.stop - found.start)

    def distinct(self, span: Span) -> int:
        return len({value.as_integer_ratio() for value in self.values[self.within(span)]})

    def bulk(self, span: Span, spare: int) -> Span:
        """Return a span without so many rows at each end, or without a quarter of them."""
        rows = self.within(span)
        spare = min(spare, (rows.stop - rows.start) // 4)
        return Span(self.values[rows.start + spare], self.values[rows.stop - 1 - spare])

    def hulls(self, singular: Sequence[Fraction]) -> Iterator[Span]:
        """Yield the least spans that hold the rows between the singular points, and none of those."""
        starts = [0, *(bisect_right(self.values, x) for x in singular)]
        stops = [*(bisect_left(self.values, x) for x in singular), len(self.values)]
        for start, stop in zip(starts, stops, strict=True):
            if start < stop and self.values[stop - 1] - self.values[start] > 4 * plan.NARROWEST:
                yield Span(self.values[start], self.values[stop - 1])


def _lines(
    positions: Iterable[int], shared: Sequence[Fraction], varying: Sequence[Fraction], least: int
) -> Iterator[tuple[Fraction, _Line]]:
    groups: dict[tuple[int, int], list[int]] = defaultdict(list)
    for position in positions:
        groups[shared[position].as_integer_ratio()].append(position)
    return ((shared[group[0]], _Line(group, varying)) for group in groups.values() if len(group) >= least)


def _in_order(jobs: Sequence[Job], count: int) -> Iterator[Row | None]:
    """Yield the rows by position, and run each job when its first row is due."""
    job_of: list[Job | None] = [None] * count
    for job in jobs:
        for position in job[0]:
            job_of[position] = job
    ready: dict[int, Row] = {}
    for position, due in enumerate(job_of):
        if due is not None:
            own = [other for other in due[0] if job_of[other] is due]
            # A row that fails fails again by itself, and the message then names it.
            with suppress(HiprecError):
                rows = dict(zip(due[0], due[1](), strict=True))
                ready.update((other, rows[other]) for other in own)
            for other in own:
                job_of[other] = None
        yield ready.pop(position, None)


def _has_digits(row: Row | None, names: Sequence[str], bits: int) -> bool:
    """An exact 0 passes: it is proved, as for Tzz outside a wall."""
    return row is not None and all(row[name].rel_accuracy_bits() >= bits for name in names)


def _model_jobs(subject: Subject, line: _Line, digits: int, names: Sequence[str]) -> list[Job]:
    def goal(name: str, box: Box, seen: Seen) -> arb:
        return plan.dense_goal([value for _, value in seen], digits, len(line.values))

    def wanted(box: Box) -> bool:
        return line.count(box[0]) >= plan.least_rows(digits)

    jobs: list[Job] = []
    subject, singular = subject.sampled_for(digits + math.log10(len(line.values))), subject.singular(0)
    for span in line.hulls(singular) if digits <= plan.MOST_DENSE_DIGITS else ():
        samples = plan.samples_of(line.bulk(span, plan.least_rows(digits) // 8), singular, digits)
        if line.distinct(span) < plan.ROWS_PER_SAMPLE * samples:
            continue
        with suppress(HiprecError):
            for draft in drafts(subject, (span,), names, goal, wanted):
                # Once the solver is set up for the samples, one costs less than a row.
                if line.distinct(draft.box[0]) > draft.samples / plan.ROWS_PER_SAMPLE:
                    rows = line.within(draft.box[0])
                    jobs.append((line.positions[rows], partial(_from_models, draft, line.values[rows])))
    return jobs


def _from_models(draft: Draft, points: Sequence[Fraction]) -> Iterator[Row]:
    models, _ = draft.sample()
    columns = evaluated([model.series for model in models.values()], points)
    return (dict(zip(models, row, strict=True)) for row in zip(*columns, strict=True))


def _series_jobs(subject: Subject, line: _Line, digits: int) -> Iterator[Job]:
    kappa, pending = dict(subject.fixed)["kappa"], list(line.hulls(subject.singular(0)))
    while pending and digits <= plan.MOST_DENSE_DIGITS:
        span = pending.pop()
        rows = line.within(span)
        if line.count(span) < plan.ALONG_ROWS or span.radius < plan.NARROWEST:
            continue
        if line.count(span) <= plan.MOST_ALONG_ROWS:
            along = AlongZ(line_of(subject.wall), span, line.values[rows])
            if along.lost_nats(kappa) <= plan.ALONG_NATS:
                yield line.positions[rows], partial(_from_series, subject, along, digits)
                continue
        pending += [half for (half,) in halves((span,), 0, plan.cut(span, ()))]


def _from_series(subject: Subject, along: AlongZ, digits: int) -> Iterator[Row]:
    kappa, names = dict(subject.fixed)["kappa"], QUANTITIES["green"]
    nats, lost = bits_for(digits) * LN2 + plan.ALONG_SPARE_NATS, along.lost_nats(kappa)
    rough = rough_values(subject, (along.anchor,), names)
    nats += min(
        max(nats_between(abs(rough["g"]), abs(value)) for value in rough.values()), plan.MOST_LOST_NATS
    )
    jet = finite_values(subject, (along.anchor,), plan.sample_digits(nats + lost + 10), names)
    columns = along.values(kappa, list(jet.values()), nats)
    return (dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True))
