"""Taylor steps inside the wall, with too few terms of the solution or of V."""

from fractions import Fraction

import pytest
from closed_forms import closed_green
from flint import arb, arb_poly

from hiprec import PowerWall
from hiprec.balls.exact import ball
from hiprec.solutions.stepping import plan
from hiprec.solutions.stepping.carry import carry
from hiprec.solutions.stepping.recurrence import Recurrence

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")


def exponential(log_y):
    """Return q, y(1) and y'(1) for y = exp(log_y), which solves y'' = (log_y'' + log_y'²) y."""
    slope, one = log_y.derivative(), arb(1)
    return (slope.derivative() + slope * slope).coeffs(), log_y(one).exp(), slope(one) * log_y(one).exp()


@pytest.mark.parametrize("count", [8, 11, 30])
@pytest.mark.parametrize("shift", [0, 7, -3])
@pytest.mark.parametrize("log_y", [[0, 3], [0, 2, 0.5], [0, 1, -1, 0.25], [0, 0, 0, 0, 0, 0, 0.5]], ids=str)
def test_the_tail_of_a_series_cut_early(log_y, shift, count):
    q, value, slope = exponential(arb_poly(log_y))
    series = Recurrence([q[0] - shift, *q[1:]], [arb(shift)], [arb(log_y[1])])
    series.extend(count)
    for found, truth in zip(series.enclosures()[0], (value, slope), strict=True):
        assert_encloses(found, truth)


def test_too_few_terms_for_the_tail_to_fall_give_an_infinite_ball():
    series = Recurrence([arb(400)], [arb(0)], [arb(20)])
    series.extend(10)
    assert not any(value.is_finite() for value in series.enclosures()[0])


@pytest.mark.parametrize("degree", [64, 66, 140])
def test_a_potential_so_long_that_it_is_multiplied_in_blocks(degree):
    log_y = arb_poly([0, *(arb(2) ** -n for n in range(degree))])
    q, *truths = exponential(log_y)
    for found, truth in zip(Recurrence(q, [arb(0)], [arb(1)]).sums(2, 250)[0], truths, strict=True):
        assert_ball(found, truth, 100)


def along(wall, kappa, start, end):
    """Return the slope at the start, the growth and the last slope of the solution that rises on the way."""
    first, last = (closed_green(wall, kappa, z, 60) for z in (start, end))
    y, side = ("G", 1) if end > start else ("F", -1)
    return side * first[f"{y}_z"] / first[y], last[y] / first[y], side * last[f"{y}_z"] / last[y]


WAYS = [
    (1, 2, 1, 2),
    (2, 0, 3, 1),
    ("5/2", 0, 2, Fraction(9, 4)),
    ("1/2", 0, 5, 4),
    (12, 0, 1, Fraction(3, 2)),
]


def carried(wall, kappa, start, end, slope, nats):
    return carry(wall, [arb(kappa)], ball(start), arb(0), ball(end - start), [slope], nats)[0]


@pytest.mark.parametrize(("alpha", "kappa", "start", "end"), WAYS)
def test_a_solution_is_carried_to_the_digits_asked(alpha, kappa, start, end):
    slope, *truths = along(PowerWall(alpha), kappa, start, end)
    for found, truth in zip(carried(PowerWall(alpha), kappa, start, end, slope, 125), truths, strict=True):
        assert_ball(found, truth, 50)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(("alpha", "kappa", "start", "end"), WAYS)
def test_the_true_slope_may_lie_at_either_end_of_a_wide_start(alpha, kappa, start, end, side):
    slope, *truths = along(PowerWall(alpha), kappa, start, end)
    wide = slope * arb(1 + side / 8, 1 / 8)
    for found, truth in zip(carried(PowerWall(alpha), kappa, start, end, wide, 60), truths, strict=True):
        assert_encloses(found, truth)


@pytest.mark.parametrize("length", [2, 3])
@pytest.mark.parametrize(("alpha", "kappa", "start", "end"), WAYS[2:4])
def test_too_few_terms_of_the_potential(alpha, kappa, start, end, length, monkeypatch):
    monkeypatch.setattr(plan, "potential_length", lambda *_: length)
    slope, *truths = along(PowerWall(alpha), kappa, start, end)
    for found, truth in zip(carried(PowerWall(alpha), kappa, start, end, slope, 100), truths, strict=True):
        assert_encloses(found, truth)


def test_a_way_that_reaches_the_foot_gives_infinite_balls():
    assert not any(value.is_finite() for value in carried(PowerWall(2), 1, 1, 0, arb(1), 20))
