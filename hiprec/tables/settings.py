"""The options of the methods as input columns, and the options that stand for other columns."""

from __future__ import annotations

from collections.abc import Callable

from hiprec import limits
from hiprec.approx import options
from hiprec.errors import refuse
from hiprec.tables.cells import INDEX
from hiprec.tables.inputs import Input

Given = dict[str, object]

ORDER = Input("order", limits.ORDER, str(options.PAPER_ORDER), cell=INDEX)
TERMS = Input("terms", limits.WKB_TERMS, str(options.PAPER_TERMS), cell=INDEX)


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
