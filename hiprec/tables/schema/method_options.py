"""The options of the methods as input columns, and the options that stand for other columns."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from hiprec import limits
from hiprec.errors import refuse
from hiprec.paper import options
from hiprec.tables.schema.cell_types import INDEX, TEXT
from hiprec.tables.schema.inputs import Choice, Input, Point

Given = dict[str, object]

ORDER = Input("order", limits.ORDER, str(options.PAPER_ORDER), cell=INDEX)
TERMS = Input("terms", limits.WKB_TERMS, str(options.PAPER_TERMS), cell=INDEX)
SPLINE_ORDER = Input("spline_order", options.SPLINE_ORDER, str(options.PAPER_SPLINE_ORDER), cell=INDEX)
CUTOFF = Input("cutoff", options.CUTOFF, optional=True)
QUANTITY = Input("quantity", Choice("quantity", ("g", "g_zz")), "g,g_zz", cell=TEXT)
TOL = Input("tol", options.TOL, optional=True)

ENDS = tuple(
    Input(side + quantity, replace(options.KNOT, argument=side), optional=True)
    for side in ("kappa_left", "kappa_right")
    for quantity in ("", "_zz")
)
PIECEWISE = (ORDER, TERMS, SPLINE_ORDER, *ENDS)
# In a table of endpoints the orders are results, so those that the request fixes go by other names.
FIXED_ORDERS = tuple(
    Input(f"fixed_{order.name}", order.check, optional=True, cell=INDEX)
    for order in (ORDER, TERMS, SPLINE_ORDER)
)
GRID = (
    Input("solver", Choice("solver", ("cholesky", "banded", "ivp")), "cholesky", cell=TEXT),
    *(
        Input(name, limits.Domain(name, "1e-30", "1e30"), optional=True)
        for name in ("step", "f_end", "g_end")
    ),
)


def _count(value: object) -> int:
    from hiprec.certified.spectrum.api import COUNT

    return COUNT(value)


COUNT = Input("count", _count, "10", cell=INDEX)
BOUNDARY = Input(
    "boundary", Choice("boundary", ("dirichlet", "neumann")), "dirichlet", cell=TEXT, at_foot=True
)


def split_pairs(given: Given) -> Given:
    """Turn an endpoint that is a pair, for g and for g'', into two columns."""
    for side in "kappa_left", "kappa_right":
        value = given.get(side)
        listed = value.split(",") if isinstance(value, str) else value
        items = list(listed) if isinstance(listed, Iterable) else [listed]
        if len(items) not in (1, 2) or any(":" in str(item) for item in items):
            raise refuse(side, value, "must be one number, or two: for g and for g''")
        if len(items) == 2:
            given = given | {side: items[0], f"{side}_zz": items[1]}
    return given


def fix_orders(given: Given) -> Given:
    """Rename the orders of a request for endpoints, and split its pairs."""
    orders = {order.name.removeprefix("fixed_"): order.name for order in FIXED_ORDERS}
    return {orders.get(name, name): value for name, value in split_pairs(given).items()}


def ends_of(row: Point) -> dict[str, Any]:
    """Return the fixed endpoints of a row as the pairs that the functions take."""
    return {
        side: (row.get(side), row.get(f"{side}_zz", row.get(side))) for side in ("kappa_left", "kappa_right")
    }


def grid_of(row: Point) -> dict[str, Any]:
    """Return the options of a row for the float64 path."""
    return {option.name: row.get(option.name) for option in GRID}


def row_for_each_n(option: Input, indices: Callable[[int], range]) -> Callable[[Given], Given]:
    """Return the function that replaces an option, such as the order, by the values of n that it asks for."""

    def expand(given: Given) -> Given:
        if "n" in given:
            raise refuse("n", given["n"], f"is not an option: give the {option.name}")
        size = option.check(given.get(option.name, option.default))
        return {name: value for name, value in given.items() if name != option.name} | {
            "n": indices(int(size))
        }

    return expand


def even_index(value: object) -> int:
    """Check the n of Fröman's q_n."""
    n = limits.Count("n", 0, 2 * limits.WKB_TERMS.largest - 2)(value)
    if n % 2:
        raise refuse("n", value, "must be even")
    return n
