"""The options of the approximations: the paper's values, and the limits (docs/approximations.md)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from hiprec.balls.exact import Number, exact_text
from hiprec.errors import refuse
from hiprec.limits import ORDER, WKB_TERMS, Count, Domain

EndpointOption: TypeAlias = "Number | Sequence[Number | None] | None"

PAPER_ORDER, PAPER_TERMS, PAPER_SPLINE_ORDER, PAPER_CUTOFF = 30, 5, 8, 10

MAX_SPLINE_ORDER = 64
MAX_PIECES = 64
# The error of a longer WKB sum takes minutes to bound for all κ.
MAX_BOUNDED_TERMS = 20
_MAX_COEFFICIENT = 100_000

DIGITS = Count("digits", 1, 1000)
TOL = Domain("tol", "1e-1000", "1e100")
CUTOFF = Domain("cutoff", "1e-20", "1e20")
KNOT = Domain("knots", "1e-20", "1e20")
_SPLINE_ORDER = Count("spline_order", 2, MAX_SPLINE_ORDER)
_KAPPA_LEFT = Domain("kappa_left", "1e-20", "1e20")
_KAPPA_RIGHT = Domain("kappa_right", "1e-20", "1e20")


class Orders(NamedTuple):
    """The highest power of κ², the number of Fröman terms, and the number of coefficients of the spline."""

    order: int = PAPER_ORDER
    terms: int = PAPER_TERMS
    spline_order: int = PAPER_SPLINE_ORDER


class Fixed(NamedTuple):
    """The endpoints that the caller has fixed for one quantity. None leaves the choice open."""

    left: Fraction | None = None
    right: Fraction | None = None


def SPLINE_ORDER(value: object) -> int:
    """Return the number of coefficients of a spline, or raise InputError."""
    order = _SPLINE_ORDER(value)
    if order % 2:
        raise refuse("spline_order", value, "must be even, since half of the conditions hold at each end")
    return order


def bounded_terms(terms: int) -> int:
    """Return the number of WKB terms, or raise InputError if their error cannot be bounded for all κ."""
    if terms > MAX_BOUNDED_TERMS:
        reason = f"is past the limit of {MAX_BOUNDED_TERMS} for choosing endpoints and bounding their error"
        raise refuse("terms", terms, reason)
    return terms


def coefficient(value: object) -> Decimal:
    """Return a stored coefficient of a spline, or raise InputError."""
    try:
        number = Decimal(str(value))
    except ArithmeticError:
        number = Decimal("nan")
    if (
        not number.is_finite()
        or len(str(value)) > _MAX_COEFFICIENT
        or abs(number.adjusted()) > _MAX_COEFFICIENT
    ):
        raise refuse(
            "coefficients",
            value,
            f"must be a decimal whose length and exponent are {_MAX_COEFFICIENT} at most",
        )
    return number


def given_orders(order: object, terms: object, spline_order: object) -> dict[str, int]:
    """Return the checked fields of `Orders` that are not None."""
    checks: list[Callable[[object], int]] = [ORDER, WKB_TERMS, SPLINE_ORDER]
    given = zip(Orders._fields, checks, (order, terms, spline_order), strict=True)
    return {name: check(value) for name, check, value in given if value is not None}


def fixed_endpoints(kappa_left: EndpointOption, kappa_right: EndpointOption) -> tuple[Fixed, Fixed]:
    """Return what is fixed for g and for g''. Each option is None, one number for both, or a pair."""
    for_g, for_g_zz = map(Fixed, _pair(kappa_left, _KAPPA_LEFT), _pair(kappa_right, _KAPPA_RIGHT))
    for left, right in (for_g, for_g_zz):
        if left and right and left >= right:
            raise refuse(
                "kappa_left", exact_text(left), f"must be below the right endpoint, {exact_text(right)}"
            )
    return for_g, for_g_zz


def _pair(value: object, domain: Domain) -> list[Fraction | None]:
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
    values = list(value) if is_list else [value]  # type: ignore[call-overload]
    if len(values) not in (1, 2):
        raise refuse(domain.argument, value, "must be one number, or two: for g and for g''")
    return [None if item is None else domain(item) for item in (values[0], values[-1])]
