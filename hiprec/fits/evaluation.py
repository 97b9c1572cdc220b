"""The values of models at thousands of points, each for the price of a short polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import arb, arb_poly

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, round_up, working_precision
from hiprec.fits import plan
from hiprec.fits.chebyshev import SAME, Series, frame, substituted
from hiprec.fits.piecewise import Span


def evaluated(models: Sequence[Series], points: Sequence[Fraction]) -> list[list[arb]]:
    """Enclose the truth at rising points of the one span that these series share. Each gives a column."""
    (span,) = models[0].box
    polynomials = [_Powers(series.shortened(series.error / 4)) for series in models]
    columns: list[list[arb]] = [[] for _ in models]
    for start in range(0, len(points), plan.RUN_ROWS):
        run = points[start : start + plan.RUN_ROWS]
        part = Span(run[0], run[-1]) if run[0] < run[-1] else span
        with working_precision(max(series.bits for series in models) + plan.position_bits(part)):
            middle, inverse = ball(part.middle), ball(1 / part.radius)
            places = [(ball(z) - middle) * inverse for z in run]
        for polynomial, column in zip(polynomials, columns, strict=True):
            with working_precision(polynomial.series.bits):
                column += map(polynomial.on(part), places)
    return columns


class _Powers:
    """A series in powers. Its terms cancel, which would magnify the radii, so those count as an error."""

    def __init__(self, series: Series) -> None:
        (row,) = series.rows
        self.series, self._bits = series, round_up(series.bits + 2 * len(row), 64)
        with working_precision(self._bits):
            self._polynomial = arb_poly(substituted([[c.mid() for c in row]], [SAME], True, False)[0])
            self._error = widen(arb(0), sum((c.rad() for c in row), series.error), "fit-dense")

    def on(self, part: Span) -> arb_poly:
        """Return a short polynomial whose values on [−1, 1] hold the truth on a part of the span."""
        (span,) = self.series.box
        with working_precision(self._bits):
            slope, offset = frame(part, span.middle, span.radius)
            terms = self._polynomial(arb_poly([ball(offset), ball(slope)])).coeffs()
        with working_precision(ROUGH_BITS):
            dropped, allowance = arb(0), self.series.error / 4
            while terms and (more := dropped + abs(terms[-1])) < allowance:
                dropped = more
                terms.pop()
        return arb_poly([+c for c in terms]) + widen(self._error, dropped, "fit-dense-terms")
