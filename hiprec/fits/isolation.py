"""Cutting a range into parts on which a quantity has no zero, or just one (Lemma “all the zeros”)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import magnitude, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.errors import AccuracyError
from hiprec.fits import plan
from hiprec.fits.chebyshev import Box, Series
from hiprec.fits.cover import Model, Progress, Seen, cover, halves
from hiprec.fits.dyadic import simplest
from hiprec.fits.piecewise import Span
from hiprec.fits.subject import Subject

# These are continuous across a break. Elsewhere, two runs that meet at one are kept apart.
_CONTINUOUS = ("g", "g_z")


class Run(NamedTuple):
    """A span on which the derivative is further from 0 than `slope`. `ends` hold the values at its ends."""

    span: Span
    slope: arb
    ends: tuple[arb, arb]


def runs(subject: Subject, name: str, span: Span, progress: Progress | None = None) -> list[Run]:
    """Return runs, rising, outside which the quantity has no zero. Raise AccuracyError if that is open."""
    found: list[Run] = []
    for run in _runs(subject, name, (span,), 0, progress):
        last, start = found[-1] if found else None, run.span.lower
        joined = name in _CONTINUOUS or start not in subject.singular(0)
        if last and last.span.upper == start and joined and (last.slope > 0) == (run.slope > 0):
            slope = (min if run.slope > 0 else max)(last.slope, run.slope)
            found[-1] = Run(Span(last.span.lower, run.span.upper), slope, (last.ends[0], run.ends[1]))
        else:
            found.append(run)
    return found


def unresolved(name: str, box: Box) -> AccuracyError:
    """Build the error for a part whose zeros are not known."""
    (span,) = box
    ends = (f"{float(end):.17g}" for end in span)
    return AccuracyError(
        f"the zeros of {name} in z = {':'.join(ends)} cannot be separated or excluded: it may have "
        "a multiple zero there, two close ones, one at an end or a break, or be 0 throughout"
    )


def _runs(subject: Subject, name: str, box: Box, remakes: int, progress: Progress | None) -> Iterator[Run]:
    def goal(name: str, part: Box, seen: Seen) -> arb:
        largest = max(magnitude(value) for _, value in seen)
        if all(value.contains(0) for _, value in seen) and len(seen) > 1:
            raise unresolved(name, part)
        return largest * plan.zero_accuracy(remakes)

    for models in cover(subject, box, [name], goal, progress):
        for part in _parts(models[name]):
            if isinstance(part, Run):
                yield part
            elif remakes == plan.ZERO_REMAKES or part[0].radius < plan.NARROWEST:
                raise unresolved(name, part)
            else:
                yield from _runs(subject, name, part, remakes + 1, None)


def _parts(model: Model) -> list[Run | Box]:
    """Return the runs of a model, and the boxes on which it is too rough to tell, with neighbours joined."""
    pending, found = [model.series], list[Run | Box]()
    while pending:
        series = pending.pop()
        (span,), (row,) = series.box, series.rows
        with working_precision(ROUGH_BITS):
            if not series.values.contains(0):
                continue
            slope = _slope(series, model.slope_error)
            if not slope.contains(0):
                ends = (sum(c * side**n for n, c in enumerate(row)) for side in (-1, 1))
                first, last = (widen(arb(end), series.error, "fit-run-ends") for end in ends)
                found.append(Run(span, slope.abs_lower() if slope > 0 else -slope.abs_lower(), (first, last)))
                continue
            is_rough = not series.variation > series.error
        if not is_rough:
            pending += map(series.part, halves(series.box, 0, simplest(span.middle, span.radius / 3))[::-1])
        elif found and not isinstance(before := found[-1], Run) and before[0].upper == span.lower:
            found[-1] = (Span(before[0].lower, span.upper),)
        else:
            found.append(series.box)
    return found


def _slope(series: Series, error: arb) -> arb:
    """Enclose the derivative, by |T_n'| ≤ n²."""
    (row,), (sizes,) = series.rows, series.sizes
    rest = sum((n * n * size for n, size in enumerate(sizes) if n > 1), arb(0))
    radius = series.box[0].radius
    return widen(
        (row[1] if len(row) > 1 else arb(0)) / ball(radius), rest / ball(radius) + error, "fit-run-slope"
    )
