"""The piecewise approximations of g and g'' at one z: their endpoints, coefficients and proved errors."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from flint import arb

from hiprec import limits
from hiprec.balls.exact import Number, ball, exact_text
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.errors import AccuracyError, HiprecWarning, refuse
from hiprec.paper import options
from hiprec.paper.endpoints.choosing.matching import Plan
from hiprec.paper.endpoints.choosing.search import best_endpoints, warn_near_radius
from hiprec.paper.endpoints.choosing.tolerance import highest_order, plans
from hiprec.paper.endpoints.error_bound import Errors, total_error
from hiprec.paper.endpoints.result import Endpoints, decimal_text
from hiprec.paper.endpoints.spline import Piece
from hiprec.paper.endpoints.storing import proved, warn_of_float64
from hiprec.paper.endpoints.target import QUANTITIES, Target, position_in_reach
from hiprec.paper.options import EndpointOption, Fixed, Orders
from hiprec.potentials.walls import Wall, require_wall
from hiprec.solutions.at_foot.truncation import Growth

__all__ = ["Endpoints", "endpoints", "prove_error_bound"]

# F falls like e^−S, and the exponent of a Decimal has 18 digits.
_MAX_ACTION = 1e17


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
            found, errors = proved(Plan(target, orders, best_endpoints(target, orders, ends)), digits)
            if errors.total > target.unit:
                message = f"the error bound of {target} is larger than its values: let a tolerance"
                warnings.warn(f"{message} choose the orders and the endpoints", HiprecWarning, stacklevel=3)
        warn_of_float64(target, found, errors)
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
        found, errors = proved(plan, digits)
        if found.error_bound <= tol:
            return found, errors
        best = min(best, found.error_bound)
    raise AccuracyError(
        f"tol = {exact_text(tol)} cannot be met for {target}: the best bound reached is {decimal_text(best)}"
    )
