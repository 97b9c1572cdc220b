"""The reciprocal of a power series, by 1/f = h · 1/(hf), which holds for any guess h with h₀ ≠ 0."""

from __future__ import annotations

from flint import arb, arb_poly, ctx

from hiprec.balls.model import jet, midpoints, polynomial
from hiprec.balls.precision import working_precision


def inverse(series: arb_poly, length: int) -> arb_poly:
    """Return the first coefficients of 1/series. They are NaN if the constant one may be zero."""
    if not abs(series[0]) > 0:
        return arb_poly([arb.nan()] * length)

    def plain(series: arb_poly) -> arb_poly:
        with working_precision(ctx.prec):
            return polynomial(jet(series.coeffs()[:length], length).inv(), length)

    # FLINT's radii grow at every coefficient, unless the series is nearly 1.
    guess = midpoints(plain(midpoints(series)))
    return (guess * plain(guess * series)).truncate(length)
