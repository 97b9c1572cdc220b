"""The piecewise approximations of g and g'' at one z: their endpoints, coefficients and proved errors."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import arb

from hiprec import limits
from hiprec.balls.bounds import INFINITE, magnitude
from hiprec.balls.exact import Number, ball, exact_text
from hiprec.balls.precision import ROUGH_BITS, bits_for, working_precision
from hiprec.balls.text import decimal_bound
from hiprec.errors import AccuracyError, HiprecWarning, refuse
from hiprec.paper import options
from hiprec.paper.endpoints.approximand import QUANTITIES, Target, position_in_reach, series_at
from hiprec.paper.endpoints.error_bound import Errors, total_error
from hiprec.paper.endpoints.matching import Plan, exact_pieces
from hiprec.paper.endpoints.rounding import series_rounding, spline_rounding, wkb_in_range
from hiprec.paper.endpoints.search import best_endpoints, warn_near_radius
from hiprec.paper.endpoints.spline import Piece, decimals
from hiprec.paper.endpoints.tolerance import highest_order, plans
from hiprec.paper.options import EndpointOption, Fixed, Orders
from hiprec.paper.wkb.monomials import monomials
from hiprec.pickles import portable
from hiprec.potentials.walls import Wall, require_wall
from hiprec.solutions.at_foot.truncation import Growth

# The stored bound has room for the rounding of the stored perturbation series.
_ROOM = Fraction(1, 100)
_MAX_EXTRA_DIGITS = 640
# F falls like e^−S, and the exponent of a Decimal has 18 digits.
_MAX_ACTION = 1e17


@portable
@dataclass(frozen=True, kw_only=True, repr=False)
class Endpoints:
    """A piecewise approximation whose absolute error is at most `error_bound` for all κ > 0.

    The bound is for exact arithmetic on these fields, which docs/approximations.md shows how to evaluate.
    """

    wall: Wall
    z: Fraction
    quantity: str
    order: int
    terms: int
    spline_order: int
    error_bound: Decimal
    knots: tuple[Fraction, ...]
    pieces: tuple[tuple[Decimal, ...], ...]
    perturbation: Mapping[str, tuple[Decimal, ...]] = field(hash=False)
    wkb: tuple[tuple[str, str, str], ...] | None

    @property
    def kappa_L(self) -> Fraction:
        """Below this κ, the approximation is the perturbative formula."""
        return self.knots[0]

    @property
    def kappa_R(self) -> Fraction:
        """Above this κ, the approximation is the WKB formula."""
        return self.knots[-1]

    @property
    def coefficients(self) -> tuple[Decimal, ...]:
        """A₁ … A_n of the spline Σ A_i/κ^i; with several pieces, those of each in turn."""
        return tuple(A for piece in self.pieces for A in piece)

    def to_dict(self) -> dict[str, Any]:
        """Return everything but the wall and z as plain data for JSON. Exact numbers are strings."""
        return {
            "quantity": self.quantity,
            "kappa_L": exact_text(self.kappa_L),
            "kappa_R": exact_text(self.kappa_R),
            "order": self.order,
            "terms": self.terms,
            "spline_order": self.spline_order,
            "error_bound": _text(self.error_bound),
            "coefficients": list(map(_text, self.coefficients)),
            "knots": list(map(exact_text, self.knots)),
            "perturbation": {name: list(map(_text, series)) for name, series in self.perturbation.items()},
            "wkb": self.wkb and list(map(list, self.wkb)),
        }

    def __repr__(self) -> str:
        return (
            f"Endpoints(V = {self.wall}, z = {exact_text(self.z)}, quantity = {self.quantity})\n"
            f"  knots = {', '.join(map(exact_text, self.knots))}\n"
            f"  order = {self.order}, terms = {self.terms}, spline_order = {self.spline_order}\n"
            f"  error_bound = {_text(self.error_bound)}"
        )


def endpoints(
    wall: Wall,
    z: Number,
    *,
    tol: Number | None = None,
    order: int | None = None,
    terms: int | None = None,
    spline_order: int | None = None,
    kappa_left: EndpointOption = None,
    kappa_right: EndpointOption = None,
    digits: int = 30,
) -> tuple[Endpoints, Endpoints]:
    """Return the approximations of g and of g'', with endpoints chosen to make the largest error small.

    Orders left as None are the paper's, or with `tol` are chosen so that the bound meets it. Where the
    paper's spline cannot, one or several are fitted to the certified values. `kappa_left` and `kappa_right`
    fix an endpoint: one number, or a pair for g and g''. Raises AccuracyError, with the best bound, if `tol`
    cannot be met. Warns unless the bound is proved for sums in float64 too.

    >>> from hiprec import PowerWall
    >>> endpoints(PowerWall(2), "0.5", kappa_left=1, kappa_right=(6, 8))[0]
    Endpoints(V = z^2, z = 0.5, quantity = g)
      knots = 1, 6
      order = 30, terms = 5, spline_order = 8
      error_bound = 4.9e-5
    """
    require_wall(wall)
    digits = options.DIGITS(digits)
    tolerance = None if tol is None else options.TOL(tol)
    given = options.given_orders(order, terms, spline_order)
    orders = Orders(**given)
    options.bounded_terms(orders.terms)
    x = position_in_reach(wall, orders.order if tolerance is None else highest_order(given), digits, z)
    _require_storable(wall, x)
    fixed = options.fixed_endpoints(kappa_left, kappa_right)
    warn_near_radius(wall, fixed)

    def build(quantity: str, ends: Fixed) -> Endpoints:
        target = Target(wall, x, quantity)
        if tolerance is not None:
            found, errors = _meeting(target, tolerance, given, ends, digits)
        else:
            found, errors = _proved(Plan(target, orders, best_endpoints(target, orders, ends)), digits)
            if errors.total > target.unit:
                message = f"the error bound of {_name(target)} is larger than its values: let a tolerance"
                warnings.warn(f"{message} choose the orders and the endpoints", HiprecWarning, stacklevel=3)
        _warn_of_float64(target, found, errors)
        return found

    with working_precision(ROUGH_BITS):
        return build("g", fixed[0]), build("g_zz", fixed[1])


def prove_error_bound(
    wall: Wall,
    z: Number,
    quantity: str,
    *,
    knots: Sequence[Number],
    coefficients: Sequence[Decimal | str],
    order: int,
    terms: int,
) -> arb:
    """Bound the error, for all κ > 0, of a stored approximation, given by the fields of `Endpoints`."""
    require_wall(wall)
    if quantity not in QUANTITIES:
        raise refuse("quantity", quantity, "must be g or g_zz")
    ends = [options.KNOT(knot) for knot in knots]
    if not 2 <= len(ends) <= options.MAX_PIECES + 1 or any(a >= b for a, b in pairwise(ends)):
        raise refuse("knots", knots, f"must be 2 to {options.MAX_PIECES + 1} rising numbers")
    n = options.SPLINE_ORDER(Fraction(len(coefficients), len(ends) - 1))
    values = [options.coefficient(A) for A in coefficients]
    pieces = [Piece(a, b, tuple(values[i * n : (i + 1) * n])) for i, (a, b) in enumerate(pairwise(ends))]
    order, terms = limits.ORDER(order), options.bounded_terms(limits.WKB_TERMS(terms))
    target = Target(wall, position_in_reach(wall, order, 1, z), quantity)
    with working_precision(ROUGH_BITS):
        return total_error(target, pieces, order, terms).total


def _require_storable(wall: Wall, z: Fraction) -> None:
    with working_precision(ROUGH_BITS):
        if z > 0 and Growth.of_solution(wall, arb(0), ball(z)).wall > _MAX_ACTION:
            reason = f"the stored F_n fall like e^-S, and S is past the limit of {_MAX_ACTION:g}"
            raise refuse("z", exact_text(z), reason)


def _meeting(
    target: Target, tol: Fraction, given: Mapping[str, int], fixed: Fixed, digits: int
) -> tuple[Endpoints, Errors]:
    best = Decimal("inf")
    for plan in plans(target, ball(tol), given, fixed):
        found, errors = _proved(plan, digits)
        if found.error_bound <= tol:
            return found, errors
        best = min(best, found.error_bound)
    raise AccuracyError(
        f"tol = {exact_text(tol)} cannot be met for {_name(target)}: the best bound reached is {_text(best)}"
    )


def _warn_of_float64(target: Target, found: Endpoints, errors: Errors) -> None:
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
            if not error <= arb(_text(found.error_bound))
        ]
    if faults:
        claim = f"error_bound = {_text(found.error_bound)} of {_name(target)}, for V = {target.wall},"
        message = f"{claim} holds only in exact arithmetic: in float64, {' and '.join(faults)}"
        warnings.warn(f"{message}. Sum the stored numbers with more digits", HiprecWarning, stacklevel=4)


def _proved(plan: Plan, digits: int) -> tuple[Endpoints, Errors]:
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
        knots=plan.knots,
        pieces=tuple(piece.coefficients for piece in pieces),
        perturbation=_stored_series(target, orders.order, plan.knots[0], digits, bound * ball(_ROOM)),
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
    raise AccuracyError(f"the perturbative formula for {_name(target)} is too near a pole to be stored")


def _name(target: Target) -> str:
    return f"{target.quantity} at z = {exact_text(target.z)}"


def _text(number: Decimal) -> str:
    return "inf" if number.is_infinite() else f"{number:e}" if number else "0"
