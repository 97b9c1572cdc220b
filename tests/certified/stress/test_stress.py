"""The laws that the stress tensor must obey."""

from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import positions, power_walls

from hiprec import PowerSumWall, PowerWall, stress
from hiprec.balls.exact import ball

from support import assert_ball, assert_narrow

pytestmark = pytest.mark.usefixtures("fine_precision")

STEP = Fraction(1, 10**9)


def potential(wall, z, derivative=0):
    z = ball(Fraction(z))
    return sum(
        ball(c) * ball(alpha - derivative + 1).rising(derivative) * z ** ball(alpha - derivative)
        for c, alpha in wall.terms
    )


def slope(values):
    """Differentiate five values that are STEP apart. The error is of order STEP⁴."""
    return (values[0] - 8 * values[1] + 8 * values[3] - values[4]) / ball(12 * STEP) * arb(1, 1e-31)


@pytest.mark.parametrize(
    ("text", "z"), [("z^6", "0.5"), ("z", "2"), ("z^(5/2)", "0.8"), ("z^4", "30"), ("z^2 + 3*z^4", "0.4")]
)
def test_conservation_law(text, z):
    """On the low panels it holds by algebra. test_integrals.py checks those by another route."""
    wall = PowerSumWall(text)
    rows = stress(wall, [Fraction(z) + n * STEP for n in range(-2, 3)], mu=3, digits=42)
    assert_ball(slope(rows.Tzz), -potential(wall, z, 1) * rows[2].phi2 / 2, 30)
    assert_ball(
        (rows[1].phi2 - 2 * rows[2].phi2 + rows[3].phi2) / ball(STEP**2) * arb(1, 1e-16), rows[2].phi2_zz, 15
    )


@pytest.mark.parametrize("z", ["-0.5", "0", "0.25", "1.5", "40"])
def test_coupling_scaling(z):
    """With λ̂ = ẑ^−(α+2), T(z; λ̂, μ) = ẑ⁻⁴ T(z/ẑ; 1, μẑ). The nodes in κ do not scale along."""
    unit = Fraction(4, 9)
    scaled = stress(
        PowerWall("5/2", coupling=Fraction(3, 2) ** 9), Fraction(z) * unit, "1/20", mu=5, digits=20
    )
    for name, value in stress(PowerWall("5/2"), z, "1/20", mu=5 * unit, digits=21).values().items():
        assert_ball(getattr(scaled, name), value / ball(unit) ** (2 if name == "phi2" else 4), 20)


@pytest.mark.parametrize("mu", ["1e-100", "0.3", "1e100"])
@pytest.mark.parametrize(("text", "z"), [("z^6", "0.5"), ("z^6", "20"), ("z + z^2", "1")])
def test_dependence_on_mu(text, z, mu):
    """The paper's local terms hold all of it: V ln(√V/μ) and its second derivative."""
    wall, beta = PowerSumWall(text), Fraction(1, 20)
    V, V_zz = potential(wall, z), potential(wall, z, 2)
    log = ball(Fraction(mu)).log() / (8 * arb.pi() ** 2)
    energy = (ball(beta + Fraction(1, 12)) * V_zz - V * V / 4) * log
    changes = {
        "phi2": -V * log,
        "phi2_zz": -V_zz * log,
        "T00": energy,
        "Txx": -energy,
        "Tzz": V * V * log / 4,
    }
    at_one, at_mu = stress(wall, z, beta, digits=24), stress(wall, z, beta, mu=mu, digits=24)
    for name, change in changes.items():
        assert_ball(getattr(at_mu, name) - getattr(at_one, name), change, 20)


def test_outside_the_wall_mu_plays_no_part_and_the_conformal_tensor_is_exactly_zero():
    plain, conformal = stress(PowerWall(3), -1), stress(PowerWall(3), -1, "conformal", mu=1000)
    assert_ball(conformal.phi2, plain.phi2, 30)
    assert all(value.is_zero() for value in (plain.Tzz, conformal.T00, conformal.Txx, conformal.Tzz))


@pytest.mark.parametrize(
    ("text", "diverges"), [("z^(1/2)", True), ("z^2", True), ("z^2.001", False), ("z^2 + z^6", True)]
)
def test_what_diverges_at_the_foot(text, diverges):
    minimal, conformal = stress(PowerSumWall(text), 0, ["minimal", "conformal"], digits=6)
    assert_narrow(minimal.phi2, 6)
    assert [value is None for value in (minimal.phi2_zz, minimal.T00, minimal.Txx)] == [diverges] * 3
    assert conformal.T00.is_zero()


@pytest.mark.parametrize("z", ["1e-12", "-1e-12"])
def test_the_two_sides_meet_at_the_foot(z):
    foot, near = stress(PowerWall(6), 0, digits=12), stress(PowerWall(6), z, digits=12)
    for name in ("phi2", "phi2_zz", "T00"):
        assert_ball(getattr(near, name), getattr(foot, name) * arb(1, 5e-11), 10)
    pressure = -(arb(z) ** 6) * foot.phi2 / 2 * arb(1, 5e-11) if near.z > 0 else arb(0)
    assert_ball(near.Tzz, pressure, 10)


def test_relative_accuracy_holds_next_to_a_zero_of_the_energy():
    wall = PowerWall(2)
    plain = stress(wall, 1, digits=45)
    beta = (plain.T00 / plain.phi2_zz).str(25, radius=False)
    small = stress(wall, 1, beta, digits=15).T00
    assert abs(small) < 1e-25
    assert_ball(small, plain.T00 - arb(beta) * plain.phi2_zz, 15)


@pytest.mark.parametrize("z", ["-1", "0.7"])
def test_one_term_is_the_power_wall_and_a_faint_second_one_hardly_counts(z):
    power = stress(PowerWall(4, coupling=3), z, digits=15)
    assert stress(PowerSumWall("3*z^4"), z, digits=15) == power
    for name, value in stress(PowerSumWall("1e-25*z^3 + 3*z^4"), z, digits=15).values().items():
        assert_ball(value, getattr(power, name) * arb(1, 1e-20), 15)


@settings(max_examples=12)
@given(power_walls, positions, st.sampled_from(["0", "minimal", "conformal"]), st.integers(1, 4))
def test_a_ball_of_few_digits_contains_that_of_many(wall, z, beta, digits):
    coarse, fine = (stress(wall, z, beta, digits=n).values() for n in (digits, 20))
    for name, value in coarse.items():
        if value is None:
            assert fine[name] is None
        else:
            assert_narrow(value, digits)
            assert value.contains(fine[name])
