"""Covering a box with proved models, each as accurate as its user asks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import NamedTuple, TypeAlias

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude
from hiprec.balls.exact import ball
from hiprec.balls.precision import LN2, ROUGH_BITS, round_up, working_precision
from hiprec.errors import AccuracyError
from hiprec.fits import plan
from hiprec.fits.chebyshev import Box, Series, Smoothness, lebesgue, nodes
from hiprec.fits.piecewise import Span
from hiprec.fits.sampling import Columns, Point, grid_values, nats_between, rough_values
from hiprec.fits.subject import Subject

MAX_MODELS = 2000

Seen: TypeAlias = Sequence[tuple[Point, arb]]
Goal: TypeAlias = Callable[[str, Box, Seen], arb]
"""The error that the model of a quantity may have on a box, judged from some of its values there."""
Progress: TypeAlias = Callable[[int, int], object]


class Model(NamedTuple):
    """The series of one quantity. With one input, `slope_error` bounds the error of its derivative."""

    series: Series
    slope_error: arb


@dataclass(frozen=True)
class Draft:
    """A box, and how it is to be sampled. `goals` and `largest` go by quantity."""

    subject: Subject
    box: Box
    goals: dict[str, arb]
    largest: dict[str, arb]

    @property
    def counts(self) -> list[float]:
        """The number of nodes in each input."""
        return [self.count(axis) for axis in range(len(self.box))]

    @property
    def samples(self) -> float:
        """The number of points at which values are needed."""
        return math.prod(self.counts)

    def count(self, axis: int) -> float:
        """Return the number of nodes in one input, which is infinite if none will do."""
        options = self.subject.smoothness(self.box, axis)
        return max(
            min(
                (plan.node_count(option[name], self._share(name, axis)) for option in options),
                default=math.inf,
            )
            for name in self.goals
        )

    def too_costly(self, axis: int) -> list[str]:
        """Return the quantities that need too many nodes in one input."""
        alone = {name: replace(self, goals={name: goal}) for name, goal in self.goals.items()}
        with working_precision(ROUGH_BITS):
            return [name for name, draft in alone.items() if draft.count(axis) > plan.MOST_NODES]

    def on(self, box: Box) -> Draft:
        """Return the draft of a part of the box."""
        return Draft(self.subject, box, self.goals, self.largest)

    def sample(self, tick: Callable[[int], object] = int) -> tuple[dict[str, Model], dict[str, Seen]]:
        """Return the models, and the values that they interpolate."""
        with working_precision(ROUGH_BITS):
            counts = [int(count) for count in self.counts]
            chosen = [self._choose(axis, count) for axis, count in enumerate(counts)]
            magnified = math.prod(float(lebesgue(count)) for count in counts)
            allowed = {name: goal / (4 * magnified) for name, goal in self.goals.items()}
        nats = max(nats_between(self.largest[name], allowed[name]) for name in self.goals)
        axes = [
            [span.middle + span.radius * x for x in nodes(count, bits)]
            for span, count, (_, bits) in zip(self.box, counts, chosen, strict=True)
        ]
        columns: Columns = {name: [] for name in self.goals}
        for run in grid_values(self.subject, self.box, axes, nats, allowed):
            for name, values in run.items():
                columns[name] += values
            tick(len(values))

        models, width, points = {}, counts[-1], list(product(*axes))
        for name, values in columns.items():
            with working_precision(ROUGH_BITS):
                errors = [best[name].error(n, bits) for (best, bits), n in zip(chosen, counts, strict=True)]
                bits = round_up(nats_between(max(map(magnitude, values)), allowed[name]) / LN2 + 40, 64)
                rows = [values[start : start + width] for start in range(0, len(values), width)]
                series = Series.through(self.box, rows, errors, bits)
                slope = chosen[-1][0][name].slope_error(width, series.error) / ball(self.box[-1].radius)
                models[name] = Model(series, magnitude(slope) if len(self.box) == 1 else INFINITE)
        return models, {name: list(zip(points, values, strict=True)) for name, values in columns.items()}

    def _share(self, name: str, axis: int) -> arb:
        """The error in the second input is magnified by the interpolation in the first."""
        return self.goals[name] / (2 if len(self.box) == 1 else (4, 16)[axis])

    def _choose(self, axis: int, count: int) -> tuple[dict[str, Smoothness], int]:
        """Return the best statement for each quantity, and the bits of the nodes."""
        options = self.subject.smoothness(self.box, axis)
        best = {
            name: min((option[name] for option in options), key=lambda one: one.error(count, 1 << 20))
            for name in self.goals
        }
        return best, max(plan.node_bits(best[name], self._share(name, axis), count) for name in best)


def halves(box: Box, axis: int, cut: Fraction) -> tuple[Box, Box]:
    """Cut a box in two."""
    lower, upper = box[axis]
    cut = cut if lower < cut < upper else box[axis].middle
    return (*box[:axis], Span(lower, cut), *box[axis + 1 :]), (
        *box[:axis],
        Span(cut, upper),
        *box[axis + 1 :],
    )


def drafts(
    subject: Subject,
    box: Box,
    quantities: Sequence[str],
    goal: Goal,
    wanted: Callable[[Box], bool] = lambda box: True,
) -> Iterator[Draft]:
    """Tile a box with drafts that are cheap to sample, rising. Parts that are not `wanted` are left out."""
    pending, made = subject.unbroken(box)[::-1], 0
    while pending:
        part = pending.pop()
        if not wanted(part):
            continue
        draft, axis = None, next((n for n in range(len(part)) if not subject.smoothness(part, n)), None)
        if axis is None:
            draft, scales = _scouted(subject, part, quantities, goal)
            if (axis := _axis_to_cut(draft, scales)) is None:
                made += 1
                yield draft
                continue
        if part[axis].radius < plan.NARROWEST or made + len(pending) > MAX_MODELS:
            names = quantities if draft is None else draft.too_costly(axis) or quantities
            raise _not_proved(subject, part, axis, names)
        pending += _split(subject, part, axis)[::-1]


def _not_proved(subject: Subject, box: Box, axis: int, names: Sequence[str]) -> AccuracyError:
    span, beside = box[axis], subject.singular(axis)
    if span.radius >= plan.NARROWEST:
        cause = f"that would take more than the limit of {MAX_MODELS} models"
    elif any(abs(x - span.middle) < 4 * span.radius for x in beside):
        cause = "the values jump there, or change too steeply even in the narrowest cell"
    else:
        cause = "the values are too far below the bound of g in the complex plane"
    return AccuracyError(
        f"no bound is proved for {', '.join(names)} at {subject.describe(box)}: {cause}; "
        "a shorter range, other quantities or a larger atol may serve"
    )


def _split(subject: Subject, box: Box, axis: int) -> tuple[Box, Box]:
    return halves(box, axis, plan.cut(box[axis], subject.singular(axis)))


@lru_cache(maxsize=4096)
def _scout(subject: Subject, point: Point, quantities: tuple[str, ...]) -> dict[str, arb]:
    return rough_values(subject, point, quantities)


def _scouted(subject: Subject, box: Box, quantities: Sequence[str], goal: Goal) -> tuple[Draft, float]:
    """Look at a few values. Also return the nats between the largest and the least of their own goals."""
    points = list(product(*([x.lower + 2 * x.radius * share for share in plan.SCOUTS] for x in box)))
    values = [_scout(subject, point, tuple(quantities)) for point in points]
    goals, largest, scales = {}, {}, 0.0
    with working_precision(ROUGH_BITS):
        for name in quantities:
            seen = [(point, found[name]) for point, found in zip(points, values, strict=True)]
            goals[name] = goal(name, box, seen).abs_lower()
            largest[name] = max(magnitude(value) for _, value in seen)
            own = [magnitude(goal(name, box, [one])) for one in seen]
            scales = max(scales, nats_between(max(own), min(own)))
    return Draft(subject, box, goals, largest), scales


def _axis_to_cut(draft: Draft, scales: float) -> int | None:
    with working_precision(ROUGH_BITS):
        counts = draft.counts
        by_count = sorted(range(len(counts)), key=lambda axis: -counts[axis])
        if max(counts) > plan.MOST_NODES or scales > plan.WIDEST_SCALES:
            return by_count[0]
        for axis in by_count:
            if counts[axis] > plan.FEW_NODES:
                parts = _split(draft.subject, draft.box, axis)
                if sum(draft.on(part).count(axis) for part in parts) < counts[axis] * plan.WORTH_A_CUT:
                    return axis
    return None


def cover(
    subject: Subject, box: Box, quantities: Sequence[str], goal: Goal, progress: Progress | None = None
) -> Iterator[dict[str, Model]]:
    """Yield the models of boxes that tile a box, rising. `progress(done, total)` counts values."""
    pending = list(drafts(subject, box, quantities, goal))[::-1]
    done, total = 0, int(sum(draft.samples for draft in pending))

    def tick(count: int) -> None:
        nonlocal done
        done += count
        if progress is not None:
            progress(done, total)

    while pending:
        draft = pending.pop()
        models, seen = draft.sample(tick)
        with working_precision(ROUGH_BITS):
            goals = {name: goal(name, draft.box, seen[name]).abs_lower() for name in quantities}
            short = [name for name in quantities if models[name].series.error > plan.GOAL_SLACK * goals[name]]
        if not any(plan.GOAL_SLACK * goals[name] < draft.goals[name] for name in short):
            yield models
            continue

        def stricter(name: str, part: Box, some: Seen, known: dict[str, Seen] = seen) -> arb:
            inside = [
                one for one in known[name] if all(a <= x <= b for x, (a, b) in zip(one[0], part, strict=True))
            ]
            return goal(name, part, [*some, *inside])

        again = list(drafts(subject, draft.box, quantities, stricter))
        pending += again[::-1]
        total += int(sum(one.samples for one in again))
