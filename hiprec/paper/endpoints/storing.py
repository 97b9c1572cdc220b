"""From a plan to the stored decimals, with a bound that is proved for them."""

from __future__ import annotations

import math
import warnings
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, bits_for, working_precision
from hiprec.balls.text import decimal_bound
from hiprec.errors import AccuracyError, HiprecWarning
from hiprec.paper.endpoints.choosing.matching import Plan, exact_pieces
from hiprec.paper.endpoints.error_bound import Errors, total_error
from hiprec.paper.endpoints.result import Endpoints, decimal_text
from hiprec.paper.endpoints.rounding import series_rounding, spline_rounding, wkb_in_range
from hiprec.paper.endpoints.spline import Piece, decimals
from hiprec.paper.endpoints.target import Target, series_at
from hiprec.paper.wkb.monomials import monomials

# The stored bound has room for the rounding of the stored perturbation series.
_ROOM = Fraction(1, 100)
_MAX_EXTRA_DIGITS = 640


def proved(plan: Plan, digits: int) -> tuple[Endpoints, Errors]:
    """Return the approximation that a plan gives, and the bounds of its parts."""
    target, orders = plan.target, plan.orders
    pieces = exact_pieces(plan, digits)
    errors = total_error(target, pieces, orders.order, orders.terms)
    bound = errors.total
    q = monomials(target.wall, orders.terms)
    rows = [(term.coefficient, term.z_power, term.Q_power) for q_n in q for term in q_n]
    found = Endpoints(
        wall=target.wall,
        z=target.z,
        quantity=target.quantity,
        **orders._asdict(),
        error_bound=Decimal(decimal_bound(bound * ball(1 + _ROOM))),
        knots=(pieces[0].lower, *(piece.upper for piece in pieces)),
        pieces=tuple(piece.coefficients for piece in pieces),
        perturbation=_stored_series(target, orders.order, pieces[0].lower, digits, bound * ball(_ROOM)),
        wkb=tuple((str(a), str(e), str(p)) for a, e, p in rows) if len(q) == orders.terms else None,
    )
    return found, errors


def _stored_series(
    target: Target, order: int, kappa: Fraction, digits: int, room: arb
) -> dict[str, tuple[Decimal, ...]]:
    """Round the perturbation series to `digits` digits, or to more if that moves the formula past `room`."""
    extra = 0
    while extra <= _MAX_EXTRA_DIGITS:
        series = series_at(target.wall, target.z, order, (digits + extra + 4) * math.log(10))
        stored = {
            name: decimals([poly[n] for n in range(order + 1)], digits + extra)
            for name, poly in series.kept._asdict().items()
        }
        with working_precision(bits_for(digits + extra) + ROUGH_BITS):
            if not room.is_finite() or series_rounding(target, series, stored, kappa) <= room:
                return stored
        extra = max(2 * extra, 5)
    raise AccuracyError(f"the perturbative formula for {target} is too near a pole to be stored")


def warn_of_float64(target: Target, found: Endpoints, errors: Errors) -> None:
    """Warn unless the stored numbers are proved to keep their bound when they are summed in float64."""
    if found.error_bound.is_infinite():
        return
    with working_precision(target.bits):
        series = series_at(target.wall, target.z, found.order, target.nats)
        below = series_rounding(target, series, found.perturbation, found.kappa_L, in_float64=True)
        pieces = (Piece(*ends, A) for ends, A in zip(pairwise(found.knots), found.pieces, strict=True))
        between = (error + spline_rounding(piece) for error, piece in zip(errors.pieces, pieces, strict=True))
        parts = {
            "perturbation series": magnitude(errors.series + below),
            "spline": max(map(magnitude, between)),
            "WKB sum": arb(0) if wkb_in_range(target, found.wkb or (), found.kappa_R) else INFINITE,
        }
        faults = [
            f"the {part} may be off by {decimal_bound(error) if error.is_finite() else 'any amount'}"
            for part, error in parts.items()
            if not error <= arb(decimal_text(found.error_bound))
        ]
    if faults:
        claim = f"error_bound = {decimal_text(found.error_bound)} of {target}, for V = {target.wall},"
        message = f"{claim} holds only in exact arithmetic: in float64, {' and '.join(faults)}"
        advice = "Sum the stored numbers with more digits, or let `hiprec export` write safe code"
        warnings.warn(f"{message}. {advice}", HiprecWarning, stacklevel=4)
