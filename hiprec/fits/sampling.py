"""The values of a subject on a grid, each about as narrow as a model needs it."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import TypeAlias

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.precision import accuracy, bits_for
from hiprec.errors import AccuracyError
from hiprec.fits import plan
from hiprec.fits.along_z import AlongZ
from hiprec.fits.chebyshev import Box
from hiprec.fits.piecewise import Span
from hiprec.fits.subject import QUANTITIES, Subject
from hiprec.potentials.profile import line_of

Point: TypeAlias = tuple[Fraction, ...]
Columns: TypeAlias = dict[str, list[arb]]


def point_box(point: Point) -> Box:
    """Return the box that holds just this point."""
    return tuple(Span(x, x) for x in point)


def nats_between(size: arb, error: arb) -> float:
    """Return about ln(size/error), or 0 if that is negative or the error is 0."""
    return 0 if size <= error or error.is_zero() else rough_log(size) - rough_log(error)


def finite_values(subject: Subject, point: Point, digits: int, names: Collection[str]) -> dict[str, arb]:
    """Return some values at a point, or raise AccuracyError if one has none."""
    values, found = subject.sample(point, digits), {}
    for name in names:
        value = values[name]
        if value is None or not value.is_finite():
            raise AccuracyError(f"{name} has no finite value at {subject.describe(point_box(point))}")
        found[name] = value
    return found


def rough_values(subject: Subject, point: Point, names: Collection[str]) -> dict[str, arb]:
    """Return values that tell their sizes and signs, unless they cannot be told from 0."""
    found = finite_values(subject, point, plan.ROUGH_DIGITS, names)
    if all(accuracy(value) >= bits_for(1) for value in found.values()):
        return found
    sharp = subject.values(point, plan.ROUGH_DIGITS)
    return {name: value if (better := sharp[name]) is None else better for name, value in found.items()}


def grid_values(
    subject: Subject, box: Box, axes: Sequence[Sequence[Fraction]], nats: float, allowed: Mapping[str, arb]
) -> Iterator[Columns]:
    """Yield the values in runs, with the last input fastest. `nats` guesses the accuracy needed."""
    along = None
    if subject.kind == "green" and subject.inputs[-1] == "z":
        along = AlongZ(line_of(subject.wall), box[-1], axes[-1])
    for start in product(*axes[:-1]):
        if along is not None and (run := _by_series(subject, start, along, nats, allowed)):
            yield run
            continue
        digits = subject.usual_digits if subject.kind == "stress" else plan.sample_digits(nats)
        for last in axes[-1]:
            for _ in range(plan.SAMPLE_TRIES):
                run = {
                    name: [value]
                    for name, value in finite_values(subject, (*start, last), digits, allowed).items()
                }
                if not (missing := _missing(run, allowed)):
                    break
                digits += plan.more_digits(missing)
            assert run is not None
            yield run


def _by_series(
    subject: Subject, start: Point, along: AlongZ, nats: float, allowed: Mapping[str, arb]
) -> Columns | None:
    kappa, names = start[0] if start else dict(subject.fixed)["kappa"], QUANTITIES["green"]
    lost = along.lost_nats(kappa)
    if lost > plan.MOST_LOST_NATS:
        return None
    for _ in range(plan.SAMPLE_TRIES):
        jet = finite_values(subject, (*start, along.anchor), plan.sample_digits(nats + lost + 10), names)
        goal = max(nats_between(jet["g"], error) for error in allowed.values())
        found = along.values(kappa, list(jet.values()), max(nats, goal) + 4)
        run = {name: column for name, column in zip(names, found, strict=True) if name in allowed}
        if not (missing := _missing(run, allowed)):
            return run
        nats += min(missing, plan.MOST_LOST_NATS) + 4
    return None


def _missing(run: Columns, allowed: Mapping[str, arb]) -> float:
    return max(nats_between(max(value.rad() for value in run[name]), allowed[name]) for name in allowed)
