"""The orders and the splines with which an approximation is expected to meet a tolerance. A heuristic."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from itertools import islice

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.paper.endpoints.choosing.matching import Plan, fitted_error, ideal_spline
from hiprec.paper.endpoints.choosing.sampling import sampled_error
from hiprec.paper.endpoints.choosing.search import (
    MAX_WINDOWS,
    Search,
    candidate,
    last_left,
    series_error,
    step_below,
)
from hiprec.paper.endpoints.error_bound import far_error, wkb_error
from hiprec.paper.endpoints.target import Target
from hiprec.paper.options import MAX_PIECES, MAX_SPLINE_ORDER, Fixed, Orders

# No tolerance below this part of the quantity's unit is attempted.
FINEST = 1e-32
# Higher orders gain little, because the paper's spline magnifies the errors of the series' derivatives.
_MATCHED = (Orders(), Orders(80, 8, 16))
# Below this share of the unit, the paper's spline is not tried unless all orders are given.
_MATCHED_REACH = 1e-9
# The spline order is that of each piece, where one will not do.
_FITTED, _FITTED_FINE = Orders(60, 8, 12), Orders(100, 12, 32)
# Below this share of the unit, the higher of those orders are used.
_FINE = 1e-16
# The proved bound is a little above the sampled error.
_AIM = 0.8
# Where a tolerance cannot be met, the best plan is sought up to this multiple of the unit.
_LOOSEST = 1e6


def plans(target: Target, tol: arb, given: Mapping[str, int], fixed: Fixed) -> Iterator[Plan]:
    """Yield plans that are expected to meet `tol`, the simplest first, and at last the nearest to it."""
    finest = (FINEST * target.unit).mid()
    aim = max((_AIM * tol).mid(), finest)
    if aim > _MATCHED_REACH * target.unit or len(given) == len(Orders._fields):
        for orders in dict.fromkeys(rung._replace(**given) for rung in _MATCHED):
            yield from _matched(target.resolving(aim), orders, aim, fixed)

    @cache
    def fitted(decades: int) -> Plan | None:
        relaxed = (aim * arb(10) ** decades).mid()
        return _fitted(target.resolving(relaxed), given, relaxed, fixed)

    if fitted(0):
        # The second plan is for the rare case that the proved bound is far above the sampled error.
        attempts = [0, -1] if aim > finest else [0]
    else:
        looser = range(1, math.ceil(rough_log(_LOOSEST * target.unit / aim) / math.log(10)))
        attempts = [1 + bisect_left(looser, True, key=lambda decades: fitted(decades) is not None)]
    yield from filter(None, map(fitted, attempts))


def highest_order(given: Mapping[str, int]) -> int:
    """Return the highest order of the perturbation series that `plans` may choose."""
    return given.get("order", _FITTED_FINE.order)


def _matched(target: Target, orders: Orders, aim: arb, fixed: Fixed) -> Iterator[Plan]:
    """Yield the paper's spline of these orders, if it can meet the aim."""
    ends = _ends(target, orders, aim, fixed)
    # Unless a spline on the true derivatives will do, one on those of the series will not.
    if ends and sampled_error(target, ideal_spline(target, orders, *ends), *ends) <= 2 * aim:
        choice = Search(target, orders, fixed, limit=aim).run()
        if choice and choice.error < aim:
            yield Plan(target, orders, (choice.left, choice.right))


def _fitted(target: Target, given: Mapping[str, int], aim: arb, fixed: Fixed) -> Plan | None:
    """Cover the gap between the series by one fitted spline of the least order, or else by several."""
    orders = (_FITTED_FINE if aim < _FINE * target.unit else _FITTED)._replace(**given)
    ends = _ends(target, orders, aim, fixed)
    if ends is None:
        return None
    if "spline_order" not in given:
        # The error does not fall steadily enough for a bisection.
        for n in range(2, MAX_SPLINE_ORDER + 1, 2):
            if fitted_error(target, n, *ends) <= aim:
                return Plan(target, orders._replace(spline_order=n), ends, fitted=True)
    knots = _knots(target, orders.spline_order, aim, *ends)
    return Plan(target, orders, knots, fitted=True) if knots else None


def _ends(target: Target, orders: Orders, aim: arb, fixed: Fixed) -> tuple[Fraction, Fraction] | None:
    """Return about the largest κ_L and the least κ_R at which the series meet the aim, if there are such."""
    left = fixed.left or candidate(last_left(target, orders.order, aim))
    if fixed.right and not fixed.left:
        left = min(left, candidate(step_below(fixed.right)))
    if not series_error(target, orders.order, left) <= aim:
        return None

    def will_do(kappa: Fraction) -> bool:
        return bool(wkb_error(target, orders.terms, kappa, aim) <= aim)

    if fixed.right:
        return (left, fixed.right) if will_do(fixed.right) else None
    edges = (window.upper for window in islice(target.windows(left), MAX_WINDOWS))
    edge = next((kappa for kappa in edges if far_error(target, orders.terms, kappa) <= aim), None)
    if edge is None:
        return None
    step = step_below(edge) + 2
    while step - 2 > step_below(left) + 1 and will_do(candidate(step - 2)):
        step -= 2
    return left, candidate(step)


def _knots(
    target: Target, order: int, aim: arb, left: Fraction, right: Fraction
) -> tuple[Fraction, ...] | None:
    """Cut the gap into pieces, each as long as the aim allows."""
    knots = [left]

    def fails(upper: Fraction) -> bool:
        return not fitted_error(target, order, knots[-1], upper) <= aim

    while fails(right):
        steps = range(step_below(knots[-1]) + 2, step_below(right) + 1)
        fitting = bisect_left(steps, True, key=lambda step: fails(candidate(step)))
        if not fitting or len(knots) == MAX_PIECES:
            return None
        knots.append(candidate(steps[fitting - 1]))
    return (*knots, right)
