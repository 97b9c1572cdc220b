"""The orders, and if need be further pieces, with which an approximation meets a tolerance."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from flint import arb

from hiprec.approx.error_bound import Target, far_error, wkb_error
from hiprec.approx.matching import trial_spline
from hiprec.approx.options import MAX_PIECES, Fixed, Orders
from hiprec.approx.search import (
    MAX_WINDOWS,
    STEPS_DOWN,
    Search,
    candidate,
    sampled_error,
    series_error,
    step_below,
    top_step,
)
from hiprec.balls.bounds import rough_log

# No tolerance below this part of the quantity's unit is attempted.
FINEST = 1e-32
# Higher orders gain little: a spline magnifies the errors of the series' high derivatives.
_ONE_PIECE = (Orders(), Orders(80, 8, 16), Orders(160, 8, 24))
_SEVERAL, _SEVERAL_FINE = Orders(30, 5, 12), Orders(60, 8, 24)
_FINE = 1e-16
# The proved bound is a little above the sampled error.
_AIM = 0.6


class Plan(NamedTuple):
    """The orders, and the knots κ_L … κ_R. One piece matches the series; several match certified values."""

    orders: Orders
    knots: tuple[Fraction, ...]


def plans(target: Target, tol: arb, given: Mapping[str, int], fixed: Fixed) -> Iterator[Plan]:
    """Yield plans that are expected to meet `tol`, the simplest first, and at last the nearest to it."""
    finest = FINEST * arb(target.log_unit).exp()
    aim = max((_AIM * tol).mid(), finest.mid())
    for orders in dict.fromkeys(rung._replace(**given) for rung in _ONE_PIECE):
        finer = target.resolving(aim)
        ends = _ends(finer, orders, aim, fixed)
        # Unless a spline on exact values will do, one on the series will not.
        if ends and (ends[0] >= ends[1] or _fits(finer, orders, *ends, 2 * aim)):
            choice = Search(finer, orders, fixed, limit=aim).run()
            if choice and choice.error < aim:
                yield Plan(orders, (choice.left, choice.right))
    while rough_log(aim) < target.log_unit + 100:
        fine = rough_log(aim) < target.log_unit + math.log(_FINE)
        orders = (_SEVERAL_FINE if fine else _SEVERAL)._replace(**given)
        knots = _knots(target.resolving(aim), orders, aim, fixed)
        if knots:
            yield Plan(orders, knots)
            if (
                aim < tol
                and aim > finest
                and (knots := _knots(target.resolving(aim), orders, aim / 8, fixed))
            ):
                yield Plan(orders, knots)
            return
        aim = (10 * aim).mid()


def _ends(target: Target, orders: Orders, aim: arb, fixed: Fixed) -> tuple[Fraction, Fraction] | None:
    """Return about the largest κ_L and the least κ_R at which the series meet the aim, if there are such."""
    top = top_step(target)
    lefts = [fixed.left] if fixed.left else map(candidate, range(top, top - STEPS_DOWN, -1))
    left = next((kappa for kappa in lefts if series_error(target, orders.order, kappa) <= aim), None)
    if left is None:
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
    while candidate(step) > left and will_do(candidate(step - 2)):
        step -= 2
    return left, candidate(step)


def _fits(target: Target, orders: Orders, left: Fraction, right: Fraction, aim: arb) -> bool:
    spline = trial_spline(target, orders, left, right, paper=False)
    return bool(sampled_error(target, spline, left, right) <= aim)


def _knots(target: Target, orders: Orders, aim: arb, fixed: Fixed) -> tuple[Fraction, ...] | None:
    """Cover the gap between the series by two pieces or more, each as long as the aim allows."""
    ends = _ends(target, orders, aim, fixed)
    if ends is None:
        return None
    left, right = ends
    if left >= right:
        left, right = (right * Fraction(49, 50), right) if fixed.right else (left, left * Fraction(51, 50))
    knots = [left]
    while not _fits(target, orders, knots[-1], right, aim):
        good, bad = step_below(knots[-1]) + 1, step_below(right) + 1
        while bad - good > 1:
            middle = (good + bad) // 2
            good, bad = (
                (middle, bad) if _fits(target, orders, knots[-1], candidate(middle), aim) else (good, middle)
            )
        if good == step_below(knots[-1]) + 1 or len(knots) == MAX_PIECES:
            return None
        knots.append(candidate(good))
    return (*knots, right) if len(knots) > 1 else (left, (left + right) / 2, right)
