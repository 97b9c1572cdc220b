"""The piecewise approximations of g and g'' at one z: their endpoints, coefficients and proved errors."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from flint import arb

from hiprec import limits
from hiprec.approx import options
from hiprec.approx.error_bound import QUANTITIES, Target, series_at, total_error
from hiprec.approx.matching import exact_pieces
from hiprec.approx.options import EndpointOption, Fixed, Orders
from hiprec.approx.search import best_endpoints, position_in_reach, warn_near_radius
from hiprec.approx.spline import Piece, decimals
from hiprec.approx.tolerance import Plan, plans
from hiprec.balls.exact import Number, ball, exact_text
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.balls.text import decimal_bound
from hiprec.errors import AccuracyError, refuse
from hiprec.series.wkb_monomials import monomials
from hiprec.walls import Wall, require_wall


@dataclass(frozen=True, kw_only=True, repr=False)
class Endpoints:
    """A piecewise approximation whose absolute error is at most `error_bound` for all κ > 0.

    docs/approximations.md shows how to evaluate it from these fields.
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

    Orders left as None are the paper's, or with `tol` are chosen so that the bound meets it. Where one spline
    cannot, there are several. `kappa_left` and `kappa_right` fix an endpoint: one number, or a pair for g
    and g''. Raises AccuracyError, with the best bound, if `tol` cannot be met.

    >>> from hiprec import PowerWall
    >>> endpoints(PowerWall(2), "0.5", kappa_left=1, kappa_right=(6, 8))[0]
    Endpoints(V = z^2, z = 0.5, quantity = g)
      knots = 1, 6
      order = 30, terms = 5, spline_order = 8
      error_bound = ...e-5
    """
    require_wall(wall)
    digits = options.DIGITS(digits)
    x = position_in_reach(wall, digits, z)
    tolerance = None if tol is None else options.TOL(tol)
    given = options.given_orders(order, terms, spline_order)
    fixed = options.fixed_endpoints(kappa_left, kappa_right)
    warn_near_radius(wall, fixed)

    def build(quantity: str, ends: Fixed) -> Endpoints:
        target = Target(wall, x, quantity)
        if tolerance is not None:
            return _meeting(target, tolerance, given, ends, digits)
        orders = Orders(**given)
        return _proved(target, Plan(orders, best_endpoints(target, orders, ends)), digits)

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
    with working_precision(ROUGH_BITS):
        return total_error(
            Target(wall, position_in_reach(wall, 1, z), quantity),
            pieces,
            limits.ORDER(order),
            limits.WKB_TERMS(terms),
        )


def _meeting(target: Target, tol: Fraction, given: Mapping[str, int], fixed: Fixed, digits: int) -> Endpoints:
    best = Decimal("inf")
    for plan in plans(target, ball(tol), given, fixed):
        found = _proved(target, plan, digits)
        if found.error_bound <= tol:
            return found
        best = min(best, found.error_bound)
    where = f"{target.quantity} at z = {exact_text(target.z)}"
    raise AccuracyError(f"tol = {exact_text(tol)} cannot be met for {where}: the best bound is {_text(best)}")


def _proved(target: Target, plan: Plan, digits: int) -> Endpoints:
    orders = plan.orders
    pieces, digits = exact_pieces(target, orders, plan.knots, digits)
    bound = total_error(target, pieces, orders.order, orders.terms)
    series = series_at(target.wall, target.z, orders.order, digits * math.log(10)).kept._asdict()
    q = monomials(target.wall, orders.terms)
    rows = [(term.coefficient, term.z_power, term.Q_power) for q_n in q for term in q_n]
    return Endpoints(
        wall=target.wall,
        z=target.z,
        quantity=target.quantity,
        **orders._asdict(),
        error_bound=Decimal(decimal_bound(bound)),
        knots=plan.knots,
        pieces=tuple(piece.coefficients for piece in pieces),
        perturbation={
            name: decimals([poly[n] for n in range(orders.order + 1)], digits)
            for name, poly in series.items()
        },
        wkb=tuple((str(a), str(e), str(p)) for a, e, p in rows) if len(q) == orders.terms else None,
    )


def _text(number: Decimal) -> str:
    return "inf" if number.is_infinite() else f"{number:e}" if number else "0"
