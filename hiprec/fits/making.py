"""From a request to the pieces of a fit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from hiprec.errors import AccuracyError
from hiprec.fits.cells import cells_of
from hiprec.fits.chebyshev import Box
from hiprec.fits.cover import Progress, cover
from hiprec.fits.piecewise import MAX_GRID, Cell, Piecewise, Span
from hiprec.fits.subject import Subject
from hiprec.fits.tolerance import Tolerance

MAX_CELLS = 20_000


def make_pieces(
    tolerance: Tolerance, ranges: Box, quantities: Sequence[str], progress: Progress | None = None
) -> tuple[Piecewise, ...]:
    """Fit each quantity on the ranges."""
    subject = tolerance.subject
    subject.require_finite(ranges, quantities)
    box = tuple(_with_nearest_floats(subject, axis, span) for axis, span in enumerate(ranges))
    cells: dict[str, list[Cell]] = {name: [] for name in quantities}
    for models in cover(subject, box, quantities, tolerance.goal, progress):
        for name, found in cells.items():
            for cell in cells_of(models[name].series, name, tolerance):
                found.append(cell)
                if len(found) > MAX_CELLS:
                    raise AccuracyError(
                        f"{name} needs more than the limit of {MAX_CELLS} cells, reached at "
                        f"{subject.describe(models[name].series.box)}; a larger atol may serve"
                    )
    pieces = tuple(Piecewise(tuple(found)) for found in cells.values())
    if any(math.prod(map(len, piece.edges)) > MAX_GRID for piece in pieces):
        raise AccuracyError(
            f"the cells make a grid past the limit of {MAX_GRID} boxes; a larger atol may serve"
        )
    return pieces


def _with_nearest_floats(subject: Subject, axis: int, span: Span) -> Span:
    """Take in the floats nearest to the ends, so that 0.3 is in a range from 3/10, but cross no break."""
    lower, upper = min(span.lower, Fraction(float(span.lower))), max(span.upper, Fraction(float(span.upper)))
    singular = subject.singular(axis)
    return Span(
        span.lower if any(lower <= z <= span.lower for z in singular) else lower,
        span.upper if any(span.upper <= z <= upper for z in singular) else upper,
    )
