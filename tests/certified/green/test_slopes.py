"""The brackets of u and v, placed so close that they are wide, and the step along Riccati's equation."""

from fractions import Fraction

import pytest
from closed_forms import closed_green
from flint import arb, arb_poly

from hiprec import PowerSumWall, PowerWall, green
from hiprec.certified.green import plan
from hiprec.certified.green import slopes as riccati
from hiprec.certified.green.deep_basis import riccati_step

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")


def true_slopes(wall, kappa, z):
    at = closed_green(wall, kappa, z, 60)
    return (1 - at["g_z"]) / (2 * at["g"]), (1 + at["g_z"]) / (2 * at["g"])


@pytest.mark.parametrize("end", [Fraction(1, 8), Fraction(1), Fraction(3, 2)], ids=str)
@pytest.mark.parametrize(("alpha", "kappa"), [(1, 0), (1, 5), (2, 1), ("1/3", 0), (8, 0)])
def test_the_decay_condition_at_any_point(alpha, kappa, end, monkeypatch):
    monkeypatch.setattr(plan, "decay_point", lambda *_: end)
    wall = PowerWall(alpha)
    assert_encloses(riccati.foot_slope(wall, Fraction(kappa), 100), true_slopes(wall, kappa, 0)[0])


@pytest.mark.parametrize("share", [1 / 100, 1 / 10])
@pytest.mark.parametrize(
    ("alpha", "kappa", "z"), [(1, 0, 9), (2, 30, 1), ("5/2", 0, 4), (40, 0, Fraction(5, 4))]
)
def test_a_short_window(alpha, kappa, z, share, monkeypatch):
    distance = plan.distance
    monkeypatch.setattr(plan, "distance", lambda *arguments: (distance(*arguments) * share).mid())
    wall = PowerWall(alpha)
    (found,) = riccati.window_slopes(wall, [Fraction(kappa)], Fraction(z), 40)
    for value, truth in zip(found, true_slopes(wall, kappa, z), strict=True):
        assert_encloses(value, truth)


@pytest.mark.parametrize("z", [Fraction(1, 2), Fraction(25)], ids=["series", "window"])
def test_many_kappa_at_once(z):
    wall, kappas = PowerWall(2), [Fraction(3), Fraction(9, 2), Fraction(6)]
    for kappa, found in zip(kappas, riccati.many_slopes(wall, kappas, z, 100), strict=True):
        for value, truth in zip(found, true_slopes(wall, kappa, z), strict=True):
            assert_ball(value, truth, 40)


@pytest.mark.parametrize("z", ["0", "1/100", "1", "3"])
@pytest.mark.parametrize("kappas", [("0", "1/2"), ("20", "30")])
@pytest.mark.parametrize("alpha", [1, 2])
def test_the_routes_for_a_wide_series_on_walls_with_closed_forms(alpha, kappas, z, monkeypatch):
    monkeypatch.setattr(plan, "is_wide", lambda *_: True)
    wall, kappas, z = PowerWall(alpha), list(map(Fraction, kappas)), Fraction(z)
    found = riccati.many_slopes(wall, kappas, z, 100) if z else zip(riccati.foot_slopes(wall, kappas, 100))
    for kappa, values in zip(kappas, found, strict=True):
        for value, truth in zip(values, true_slopes(wall, kappa, z), strict=False):
            assert_ball(value, truth, 40)


@pytest.mark.parametrize("z", ["-1/2", "1/100", "1"])
def test_a_steep_sum_of_powers_with_and_without_those_routes(z, monkeypatch):
    wall = PowerSumWall("z^43 + 5*z^(446/3)")
    assert plan.is_wide(wall, [Fraction(2)], max(Fraction(z), Fraction(0)), 70)
    found = green(wall, 2, z, basis=True)
    monkeypatch.setattr(plan, "is_wide", lambda *_: False)
    for name, value in green(wall, 2, z, basis=True).values().items():
        assert_ball(getattr(found, name), value, 30)


@pytest.mark.parametrize(
    ("q", "rest", "trial", "start"),
    [
        pytest.param(9, 0, [3], 2.875, id="the trial starts apart"),
        pytest.param(100, 0, [9.875], 9.875, id="the trial is no solution"),
        pytest.param(100, 0, [10, 0.125], 10, id="the trial drifts"),
        pytest.param(99, 1.25, [9.9375], 9.9375, id="q is not known exactly"),
    ],
)
def test_a_step_along_riccatis_equation(q, rest, trial, start):
    """For a constant q = k², w = k tanh(kx + c)."""
    k, start = arb(q + rest).sqrt(), arb(start)
    y = k.cosh() + start / k * k.sinh()
    truths = y.log(), (k * k.sinh() + start * k.cosh()) / y
    for value, truth in zip(
        riccati_step(arb_poly([q]), arb(rest), arb_poly(trial), start), truths, strict=True
    ):
        assert_encloses(value, truth)


def test_a_trial_far_from_the_solution_gives_infinite_balls():
    assert not any(
        value.is_finite() for value in riccati_step(arb_poly([100]), arb(0), arb_poly([1]), arb(1))
    )
