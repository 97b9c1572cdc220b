"""The cross-check of profiles, against closed forms and against the certified core."""

import random
from fractions import Fraction

import pytest
from random_profiles import any_expression, exactly, in_mpmath, mp

import hiprec
from hiprec import InputError, PowerWall, Profile, crosscheck
from hiprec.crosscheck.estimates import precision, real
from hiprec.crosscheck.profiles.series import Expansion
from hiprec.potentials.text.parse import parse


def assert_holds(estimate, truth, digits):
    assert estimate.agrees(truth)
    assert estimate.error <= 1.01 * abs(truth) * mp.mpf(10) ** -digits


def assert_agree(result, estimates, digits):
    midpoints = result.to_mpmath()
    for name, estimate in estimates.items():
        assert_holds(estimate, midpoints[name], digits)


def test_a_reflectionless_well_has_its_green_function_to_30_digits():
    found = crosscheck.green(Profile("4 - 2*sech(z)^2"), 1, "0.3", digits=30)
    k = mp.sqrt(5)
    g = lambda z: (1 + mp.sech(z) ** 2 / (k**2 - 1)) / (2 * k)  # noqa: E731
    for n, name in enumerate(("g", "g_z", "g_zz")):
        assert_holds(found[name], mp.diff(g, mp.mpf("0.3"), n), 30)


def test_a_constant_has_the_stress_of_a_massive_field_to_30_digits():
    found = crosscheck.stress(Profile("3"), 1, digits=30)
    assert_holds(found["phi2"], 3 * mp.log(3) / (16 * mp.pi**2), 30)
    assert_holds(found["T00"], 9 * (mp.log(3) - 0.5) / (64 * mp.pi**2), 30)
    assert found["phi2_zz"].agrees(0)
    assert found["phi2_zz"].error < 1.01e-30


@pytest.mark.parametrize(
    ("text", "n", "level", "digits"), [("z^2 + 2*z", 2, 4, 30), ("100*(1 - exp(-z))^2", 9, 99.75, 8)]
)
def test_levels_are_counted_on_the_whole_line(text, n, level, digits):
    assert_holds(crosscheck.eigenvalue(Profile(text), n, digits=digits)["E"], level, digits)


@pytest.mark.parametrize(
    ("text", "kappa", "z"),
    [
        ("3*step(1 - abs(z))", 0, "0.5"),
        ("1 + max(z, 0)^1.5", 0, "-0.5"),
        ("abs(z - pi/2) + erf(z)^2", 2, 1),
        ("exp(-100*(z - 6)^2)", "0.1", 0),
    ],
)
def test_green_agrees_with_the_core(text, kappa, z):
    profile = Profile(text)
    assert_agree(
        hiprec.green(profile, kappa, z, digits=16), crosscheck.green(profile, kappa, z, digits=12), 12
    )


@pytest.mark.parametrize(("text", "z"), [("2*(1 + tanh(z))", "0.5"), ("z^2 - 1/2", "0.2")])
def test_stress_agrees_with_the_core(text, z):
    inputs = Profile(text), z, "1/20"
    assert_agree(hiprec.stress(*inputs, mu=2, digits=10), crosscheck.stress(*inputs, mu=2, digits=6), 6)


def test_a_wall_reaches_30_digits():
    wall = PowerWall(6)
    assert_agree(hiprec.stress(wall, "0.5", digits=33), crosscheck.stress(wall, "0.5", digits=30), 30)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: crosscheck.green(Profile("z^2 - 3"), 0, 0), "unstable"),
        (lambda: crosscheck.green(Profile("step(z)"), 1, 0), "jumps"),
        (lambda: crosscheck.stress(Profile("abs(z)"), 0), "smooth"),
        (lambda: crosscheck.eigenvalue(Profile("-step(1 - abs(z))"), 3, digits=3), "no bound state"),
    ],
)
def test_what_has_no_value_is_out_of_reach(call, cause):
    with pytest.raises(crosscheck.OutOfReachError, match=cause):
        call()


def test_a_profile_has_no_basis():
    with pytest.raises(InputError, match="needs a wall"):
        crosscheck.green(Profile("z^2"), 1, 1, basis=True)


def test_the_series_of_random_expressions_are_their_derivatives():
    compared, z = 0, Fraction(37, 101)
    for seed in range(40):
        text = any_expression(random.Random(seed), depth=2)
        try:
            Profile(text)
        except InputError:
            continue
        with precision(50):
            found = Expansion(parse(text), real(z), 1, 4).V + [0] * 4
        for term, truth in zip(found, mp.taylor(in_mpmath(text), exactly(z), 3), strict=False):
            assert mp.almosteq(mp.mpf(term), truth, 1e-40, 1e-40), text
        compared += 1
    assert compared >= 15
