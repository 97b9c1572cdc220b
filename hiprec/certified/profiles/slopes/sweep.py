"""Carry u and v to a point from crude brackets far away (Lemma “brackets contract”)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.certified.profiles import plan
from hiprec.certified.profiles.brackets import frontier
from hiprec.certified.profiles.sturm.vacuum import vacuum_of
from hiprec.potentials.line import Line
from hiprec.solutions.transfer.plan import step_around
from hiprec.solutions.transfer.step import Band, Matrix, Step


class Request(NamedTuple):
    """Bands of κ² ≥ 0, and guesses of what each needs and of the size of the slopes at κ = 0."""

    bands: tuple[Band, ...]
    needs: tuple[plan.Need, ...]
    log2_unit: int


@dataclass(frozen=True, eq=False)
class _Trial:
    """Solutions, one for each κ, that set out from 1 with a slope too low by at most `doubt`."""

    y: list[arb]
    slope: list[arb]
    doubt: list[arb]

    def moved(self, matrix: Matrix[list[arb]]) -> _Trial:
        a, b, c, d = matrix
        return _Trial(
            [p * y + q * slope for p, q, y, slope in zip(a, b, self.y, self.slope, strict=True)],
            [p * y + q * slope for p, q, y, slope in zip(c, d, self.y, self.slope, strict=True)],
            self.doubt,
        )

    def true_slopes(self, sign: int) -> list[arb]:
        """Enclose the slopes of the true solutions, along a way that runs towards `sign`."""
        return [
            widen(slope / y if sign > 0 else -slope / y, doubt / (y * y), "sweep-start")
            if y > 0
            else arb(0, INFINITE)
            for y, slope, doubt in zip(self.y, self.slope, self.doubt, strict=True)
        ]


def slopes(line: Line, z: Fraction, request: Request) -> list[tuple[arb, arb]]:
    """Enclose u and v at z for each κ of the bands in turn. Raises InputError unless the vacuum is stable."""
    target = step_around(line, z, plan.demand_of(request.needs, request.log2_unit))
    if target.line is not line:
        raise ValueError("the step about z belongs to another potential")
    trials, to_point = _at_centre(line, target, request), target.to_point(z)
    found: list[tuple[arb, arb]] = []
    with working_precision(target.precision):
        for band, (F, H) in zip(request.bands, trials, strict=True):
            matrix = target.values(to_point, band)
            found += zip(F.moved(matrix).true_slopes(-1), H.moved(matrix).true_slopes(1), strict=True)
    return found


@lru_cache(maxsize=1024)
def band_of(kappa: Fraction, bits: int) -> Band:
    """Return the band of one κ."""
    with working_precision(bits):
        return Band([ball(kappa * kappa)])


@lru_cache(maxsize=32)
def _at_centre(line: Line, target: Step, request: Request) -> list[tuple[_Trial, _Trial]]:
    """Return for each band the trials for F and H at the target's centre, with derivatives in z."""
    from_right, from_left = (_to_edge(line, target, side, request) for side in (1, -1))
    trials, ends = [], (target.to_point(target.upper), target.to_point(target.lower))
    with working_precision(target.precision):
        for band, F, H in zip(request.bands, from_right, from_left, strict=True):
            F = _Trial(F.y, [-slope for slope in F.slope], F.doubt)
            back, on = (_inverse(target.values(matrix, band)) for matrix in ends)
            trials.append((F.moved(back), H.moved(on)))
    return trials


def _to_edge(line: Line, target: Step, side: int, request: Request) -> list[_Trial]:
    """Carry each band inwards to the target's edge on this side, with slopes along the way."""
    bands, needs, log2_unit = request
    bits, edge = plan.tail_bits(needs, log2_unit), target.upper if side > 0 else target.lower
    way = plan.walk(line, edge, side, target.upper - target.lower, needs, log2_unit, vacuum_of(line).is_clear)
    steps = [target]
    for step in way.steps:
        left, right = (steps[-1], step)[::side]
        if left.upper == right.lower and step.line is line:
            steps.append(step)
    trials = []
    for band, count in zip(bands, way.counts, strict=True):
        used = steps[: 1 + max(count, 0)]
        trial = _start(used[-1], side, band, bits)
        for step in used[:0:-1]:
            trial = _carried(trial, step, side, band)
        trials.append(trial)
    return trials


# Ways to different z begin with the same steps, and then share their trials through these two caches.
@lru_cache(maxsize=1024)
def _start(step: Step, side: int, band: Band, bits: int) -> _Trial:
    """Return the trial that sets out from the step's end on this side."""
    start, vacuum = step.upper if side > 0 else step.lower, vacuum_of(step.line)
    known = frontier(step.line, start, side, step.upper - step.lower, bits)
    with working_precision(bits):
        floor = arb(0) if vacuum.is_clear(start) else known.least_if_stable()
        least = [max(known.least(square), floor) for square in band.squares]
        doubt = [known.most(square) - low for square, low in zip(band.squares, least, strict=True)]
    return _Trial([arb(1)] * len(least), least, doubt)


@lru_cache(maxsize=4096)
def _carried(trial: _Trial, step: Step, side: int, band: Band) -> _Trial:
    with working_precision(step.precision):
        matrix = _across(step, band)
        return trial.moved(matrix.mirrored() if side > 0 else matrix)


@lru_cache(maxsize=1024)
def _across(step: Step, band: Band) -> Matrix[list[arb]]:
    with working_precision(step.precision):
        return step.values(step.across, band)


def _inverse(matrix: Matrix[list[arb]]) -> Matrix[list[arb]]:
    a, b, c, d = matrix
    return Matrix(d, [-x for x in b], [-x for x in c], a)
