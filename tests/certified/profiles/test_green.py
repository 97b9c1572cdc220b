"""g of a profile, against closed forms and the engine for walls."""

from fractions import Fraction

import pytest
from closed_forms import real
from flint import arb
from solvable_profiles import BARRIER, EXPONENTIAL, SECH_WELL, SOLUTIONS, SQUARE_WELL

from hiprec import HiprecWarning, InputError, PowerWall, Profile, green

from support import assert_ball

pytestmark = pytest.mark.usefixtures("fine_precision")

POTENTIALS = {
    EXPONENTIAL: lambda z: (2 * z).exp(),
    SECH_WELL: lambda z: 1.5 - 2 * z.sech() ** 2,
    BARRIER: lambda z: 4 if abs(z) < 1 else 0,
    SQUARE_WELL: lambda z: -0.125 if abs(z) < 1 else 1,
}


def closed_form(text, kappa, z):
    F, F_z, H, H_z = SOLUTIONS[text](kappa, z)
    Q, wronskian = real(kappa) ** 2 + POTENTIALS[text](real(z)), F * H_z - F_z * H
    return [value / wronskian for value in (F * H, F_z * H + F * H_z, 2 * (Q * F * H + F_z * H_z))]


def assert_green(found, expected, digits):
    for value, truth in zip(found.values().values(), expected, strict=True):
        assert_ball(value, truth, digits)


@pytest.mark.parametrize(
    ("kappa", "z", "digits"), [("1e-9", "-0.3", 3), ("1/3", "-2.5", 12), (5, "0.9", 3), ("1.5", "1.25", 30)]
)
@pytest.mark.parametrize("text", POTENTIALS)
def test_closed_forms(text, kappa, z, digits):
    assert_green(green(Profile(text), kappa, z, digits=digits), closed_form(text, kappa, z), digits)


@pytest.mark.parametrize("text", [EXPONENTIAL, SECH_WELL, BARRIER])
def test_closed_forms_at_kappa_zero(text):
    assert_green(green(Profile(text), 0, "0.5", digits=8), closed_form(text, 0, "0.5"), 8)


@pytest.mark.parametrize(
    ("alpha", "kappa", "z"), [(1, 0, 2), (6, 2, -1), ("1/2", 1, "0.01"), ("5/2", "0.1", 30), (2, 1, 0)]
)
def test_a_power_wall_by_another_route(alpha, kappa, z):
    expected = green(PowerWall(alpha), kappa, z, digits=15).values().values()
    assert_green(green(Profile(f"max(z, 0)^({alpha})"), kappa, z, digits=10), expected, 10)


def test_an_irrational_break():
    """Left of a step of height 3 at π, with κ = 1, the wave is reflected with the factor −1/3."""
    wave = -(2 * (3 - arb.pi())).exp() / 3
    assert_green(green(Profile("3*step(z - pi)"), 1, 3), [(1 + wave) / 2, wave, 2 * wave], 30)


def test_a_vacuum_that_is_barely_stable():
    """The ground state e^(−z²/2)/π^(1/4) has the eigenvalue 1e-20, and is all of g to 19 digits."""
    g = green(Profile("z^2 - 1 + 1e-20"), 0, "0.5", digits=6).g
    assert_ball(g, arb(10) ** 20 * arb(-0.25).exp() / arb.pi().sqrt(), 6)


def test_where_the_potential_jumps_there_is_no_second_derivative():
    with pytest.warns(HiprecWarning, match="V jumps at z = 1"):
        found = green(Profile(BARRIER), 1, 1)
    g, g_z, _ = closed_form(BARRIER, 1, 1)
    assert_ball(found.g, g, 30)
    assert_ball(found.g_z, g_z, 30)
    assert found.g_zz is None


@pytest.mark.filterwarnings("ignore::hiprec.HiprecWarning")
def test_the_slope_is_exactly_zero_at_the_centre_of_an_even_potential():
    assert green(Profile(BARRIER), 1, 0).g_z.is_zero()


@pytest.mark.parametrize("digits", [3, 12])
def test_a_zero_by_another_symmetry_is_a_small_ball_with_a_note(digits):
    with pytest.warns(HiprecWarning, match="g_z cannot be told from 0"):
        found = green(Profile("(z - 1/3)^2"), 1, Fraction(1, 3), digits=digits)
    assert_ball(found.g, arb.pi().sqrt() / 4, digits)
    assert found.g_z.contains(0)
    assert found.g_z.rad() < found.g * arb(10) ** (-2 * digits)


@pytest.mark.parametrize(
    ("text", "kappa", "z", "options", "cause"),
    [
        ("0", 0, 1, {}, "infinite for V = 0"),
        ("exp(z)", 1, 4000, {}, "past the limit of 1e1500"),
        ("z^2", 1, 1, {"basis": True}, "no foot"),
        ("z^2", 1, 1, {"digits": 101}, "limit of 100"),
    ],
)
def test_refusals(text, kappa, z, options, cause):
    with pytest.raises(InputError, match=cause):
        green(Profile(text), kappa, z, **options)
