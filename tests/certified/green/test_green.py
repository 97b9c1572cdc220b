from fractions import Fraction

import pytest
from closed_forms import closed_green
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import positions, walls

from hiprec import PowerSumWall, PowerWall, green
from hiprec.balls.exact import ball
from hiprec.certified.green import api

from support import assert_ball, assert_narrow

pytestmark = pytest.mark.usefixtures("fine_precision")


def assert_closed_form(wall, kappa, z, digits=100):
    expected = closed_green(wall, kappa, z, digits)
    for basis in (False, True):
        for name, value in green(wall, kappa, z, digits=digits, basis=basis).values().items():
            assert_ball(value, expected[name], digits)


@pytest.mark.parametrize(
    ("kappa", "z"),
    [
        (0, -3),
        (0, 0),
        ("0.5", "-2"),
        (2, 0),
        (1, "1e-12"),
        ("1/3", 1),
        (7, "2.5"),
        (30, 12),
        (1, 80),
        ("1e-9", 3),
    ],
)
@pytest.mark.parametrize("alpha", [1, 2], ids=["Airy", "parabolic cylinder"])
def test_closed_forms(alpha, kappa, z):
    assert_closed_form(PowerWall(alpha), kappa, z)


@pytest.mark.parametrize(
    ("kappa", "z"), [(1000, "-0.001"), ("1e6", 0), ("1e6", "1e-6"), ("1e6", 1), (0, "1e6")]
)
def test_airy_functions_at_extreme_arguments(kappa, z):
    assert_closed_form(PowerWall(1), kappa, z)


@pytest.mark.parametrize(
    ("alpha", "z"),
    [
        ("1e-12", 2),
        ("1/2", 9),
        ("7/3", "0.3"),
        (6, -1),
        (6, 2),
        (6, 9),
        (30, "1.2"),
        (200, "0.5"),
        (200, "1.03"),
    ],
)
def test_bessel_functions_at_zero_kappa(alpha, z):
    assert_closed_form(PowerWall(alpha), 0, z)


@pytest.mark.parametrize(
    ("coupling", "kappa", "z"), [("1e-30", "1e-8", "1e6"), ("1e30", "1e7", "3e-8"), (5, 1, 1)]
)
def test_closed_forms_at_any_coupling(coupling, kappa, z):
    assert_closed_form(PowerWall(2, coupling), kappa, z, digits=40)


def test_a_thousand_digits():
    assert_closed_form(PowerWall(1), "1.5", "0.7", digits=1000)


@pytest.mark.parametrize(("kappa", "lower", "z"), [("5/4", "3/4", "0.5"), (1, 0, 3), ("13/5", "12/5", 30)])
def test_a_sum_of_powers_that_is_a_shifted_parabola(kappa, lower, z):
    """With κ² = lower² + 1, Q is (z + 1)² + lower², so F is that of the parabola from 1 on."""
    here, start = (closed_green(PowerWall(2), lower, x, 62) for x in (Fraction(z) + 1, 1))
    result = green(PowerSumWall("2*z + z^2"), kappa, z, digits=60, basis=True)
    assert_ball(result.F, here["F"] / start["F"], 60)
    assert_ball(result.F_z, here["F_z"] / start["F"], 60)


kappas = st.sampled_from([0, Fraction(1, 1000), 30, 1000]) | st.fractions(0, 8, max_denominator=20)


@settings(max_examples=60)
@given(walls, kappas, positions, st.integers(1, 12))
def test_a_ball_of_few_digits_contains_that_of_many(wall, kappa, z, digits):
    coarse, fine = (green(wall, kappa, z, digits=n).values() for n in (digits, 45))
    for name, value in coarse.items():
        assert_narrow(value, digits)
        assert_narrow(fine[name], 45)
        assert value.contains(fine[name])


@settings(max_examples=30)
@given(walls, kappas.filter(lambda kappa: kappa < 10), positions)
def test_the_basis_has_unit_wronskian_and_builds_g(wall, kappa, z):
    at = green(wall, kappa, z, digits=40, basis=True)
    assert_ball(at.F * at.G_z - at.F_z * at.G, arb(1), 20)
    assert_ball(green(wall, kappa, z, digits=20).g, at.F * at.G + at.gamma * at.F**2, 20)


@pytest.mark.parametrize("z", ["0.3", "1.7", "6"])
@pytest.mark.parametrize("potential", ["z^(1/2)", "z^6", "z + 3*z^(5/2)"])
def test_the_derivatives_are_those_of_g(potential, z):
    wall, h = PowerSumWall(potential), Fraction(1, 10**20)
    left, middle, right = (green(wall, 2, Fraction(z) + n * h, digits=75) for n in (-1, 0, 1))
    slack = arb(1, 1e-33)
    assert_ball(middle.g_z, (right.g - left.g) / ball(2 * h) * slack, 30)
    assert_ball(middle.g_zz, (right.g - 2 * middle.g + left.g) / ball(h * h) * slack, 30)


@pytest.mark.parametrize(("alpha", "coupling", "kappa", "z"), [("1e-12", 1, 0, 100), ("1e-6", "1e10", 10, 3)])
def test_a_nearly_flat_wall_takes_one_try(alpha, coupling, kappa, z, monkeypatch):
    """g'' is smaller by a factor α there, which the first precision must allow for."""
    tries, compute = [], api.green_values
    monkeypatch.setattr(api, "green_values", lambda *given: tries.append(given) or compute(*given))
    assert_narrow(green(PowerWall(alpha, coupling=coupling), kappa, z).g_zz, 30)
    assert len(tries) == 1
