"""Proving the cells of a fit again, from new models. Nothing of the fit is taken on trust."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from hiprec.balls.exact import ball, exact_text
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.balls.text import decimal_bound
from hiprec.fits import plan
from hiprec.fits.approximation import Approximation, subject_of
from hiprec.fits.chebyshev import Box, Rows, Series, frame, substituted
from hiprec.fits.cover import Progress, Seen, cover, halves
from hiprec.fits.dyadic import fraction
from hiprec.fits.piecewise import Cell, Span


def faults(fit: Approximation, progress: Progress | None = None) -> dict[tuple[str, int], str]:
    """Return why a cell's claims are not proved, by the quantity and the index of each such cell."""
    subject, pieces = subject_of(fit), dict(zip(fit.quantities, fit.pieces, strict=True))
    found = {
        (name, index): "states an error that is more than the tolerance"
        for name, piece in pieces.items()
        for index, cell in enumerate(piece.cells)
        if cell.error > fit.atol + fit.rtol * cell.floor
    }
    edges = [piece.edges for piece in fit.pieces]
    box = tuple(
        Span(min(e[n][0] for e in edges), max(e[n][-1] for e in edges)) for n in range(len(fit.inputs))
    )
    subject.require_finite(box, fit.quantities)

    def goal(name: str, part: Box, seen: Seen) -> arb:
        # An error that is stated absurdly small must fail, and not take for ever.
        least = (fit.atol + fit.rtol * _size(seen)) * plan.LEAST_SHARE
        errors = [cell.error for _, cell, _ in _meeting(pieces[name].cells, part)]
        return ball(max(min(errors, default=fit.atol + fit.rtol), least)) / plan.RECHECK_GAIN

    for models in cover(subject, box, fit.quantities, goal, progress):
        for name, piece in pieces.items():
            series = models[name].series.shortened(models[name].series.error)
            for index, cell, part in _meeting(piece.cells, series.box):
                if (name, index) not in found and (
                    reason := _fault(cell, series.part(part), plan.RECHECK_CUTS)
                ):
                    found[name, index] = reason
    return found


def _size(seen: Seen) -> Fraction:
    return fraction(min(value.abs_lower() for _, value in seen))


def _meeting(cells: tuple[Cell, ...], box: Box) -> Iterator[tuple[int, Cell, Box]]:
    """Yield the cells that share more than an edge with the box, and the part that they share."""
    for index, cell in enumerate(cells):
        if all(
            side.lower < x.upper and x.lower < side.upper for side, x in zip(cell.sides, box, strict=True)
        ):
            part = (
                Span(max(s.lower, x.lower), min(s.upper, x.upper))
                for s, x in zip(cell.sides, box, strict=True)
            )
            yield index, cell, tuple(part)


def _fault(cell: Cell, series: Series, cuts: int) -> str | None:
    """Compare a cell with the series of a part of it, and halve that part while the answer is open."""
    height = max(len(series.rows), len(cell.coefficients))
    width = max(len(series.rows[0]), *map(len, cell.coefficients))
    with working_precision(series.bits + 64):
        frames = [
            frame(span, side.centre, side.scale) for span, side in zip(series.box, cell.sides, strict=True)
        ]
        longest = max(map(len, cell.coefficients))
        stored = substituted(
            _padded([list(map(ball, row)) for row in cell.coefficients], 1, longest), frames, False, True
        )
        pairs = zip(_padded(series.rows, height, width), _padded(stored, height, width), strict=True)
        rows = [[a - b for a, b in zip(*pair, strict=True)] for pair in pairs]
    with working_precision(ROUGH_BITS):
        miss = Series(series.box, rows, series.error, series.bits).values
        if abs(miss) <= ball(cell.error) and (not cell.floor or abs(series.values) >= ball(cell.floor)):
            return None
        if not cuts or abs(miss) > ball(cell.error):
            if abs(miss) <= ball(cell.error):
                return "is not proved to be as large as its floor"
            return f"may be off by {decimal_bound(miss)}, but states an error of {exact_text(cell.error)}"
    axis = cuts % len(series.box)
    parts = halves(series.box, axis, series.box[axis].middle)
    return next(filter(None, (_fault(cell, series.part(part), cuts - 1) for part in parts)), None)


def _padded(rows: Rows, height: int, width: int) -> list[list[arb]]:
    zero = arb(0)
    return [[*row, *[zero] * (width - len(row))] for row in [*rows, *[()] * (height - len(rows))]]
