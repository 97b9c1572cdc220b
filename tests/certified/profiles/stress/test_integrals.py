"""The stress tensor of a profile, against closed forms, identities and the engine for walls."""

from fractions import Fraction

import pytest
from closed_forms import real
from flint import acb, arb, ctx
from solvable_profiles import BARRIER

from hiprec import HiprecWarning, InputError, PowerWall, Profile, casimir, stress

from support import assert_ball

pytestmark = pytest.mark.usefixtures("fine_precision")
quietly = pytest.mark.filterwarnings("ignore::hiprec.HiprecWarning")


@pytest.mark.parametrize(
    ("alpha", "z", "digits"), [(6, "0.5", 30), (1, 2, 3), ("5/2", "0.75", 6), (2, 40, 20), (3, "0.01", 6)]
)
def test_a_power_wall_by_another_route(alpha, z, digits):
    found = stress(Profile(f"max(z, 0)^({alpha})"), z, "1/7", mu=3, digits=digits)
    for name, truth in stress(PowerWall(alpha), z, "1/7", mu=3, digits=digits + 3).values().items():
        assert_ball(getattr(found, name), truth, digits)


def test_the_pressure_in_a_gap_is_casimirs():
    found = stress(Profile("max(z - 1, 0)^2 + max(-z, 0)^2"), "0.3", digits=10)
    assert_ball(found.Tzz, casimir(PowerWall(2), 1, digits=13).pressure, 10)


@pytest.mark.parametrize("digits", [3, 30])
def test_a_constant_is_a_mass(digits):
    with pytest.warns(HiprecWarning, match="phi2_zz cannot be told from 0"):
        found = stress(Profile("5"), 1, mu=2, digits=digits)
    log = (arb(5) / 4).log()
    energy = 25 * (2 * log - 1) / (128 * arb.pi() ** 2)
    assert_ball(found.phi2, 5 * log / (16 * arb.pi() ** 2), digits)
    assert_ball(found.T00, energy, digits)
    assert_ball(found.Txx, -energy, digits)
    assert_ball(found.Tzz, -energy, digits)
    assert found.phi2_zz.contains(0)
    assert found.phi2_zz.rad() < arb(10) ** (-2 * digits - 2)


@quietly
def test_outside_a_square_barrier():
    """At a distance 1 from it, ⟨φ²⟩ = ∫ κ r e^(−2κ) dκ/4π². Past κ = 40 the rest is below 1e-30."""

    def integral(power):
        def integrand(kappa, analytic):
            K = (kappa * kappa + 4).sqrt(analytic=analytic)
            r = -2 / (kappa * kappa + 2 + kappa * K * (2 * K).coth())
            return kappa**power * r * (-2 * kappa).exp()

        with ctx.workprec(100):
            return (acb.integral(integrand, 0, 40).real + arb(0, 1e-30)) / arb.pi() ** 2

    found = stress(Profile(BARRIER), -2, digits=20)
    assert_ball(found.phi2, integral(1) / 4, 20)
    assert_ball(found.phi2_zz, integral(3), 20)
    assert found.Tzz.is_zero()


def test_conservation_and_the_trace():
    """The derivatives are difference quotients, which are good to about h²."""
    z, h, beta = Fraction(2, 3), Fraction(1, 10**5), Fraction(1, 5)
    left, here, right = stress(Profile("z^4 - z"), [z - h, z, z + h], beta, digits=20)
    V, V_z, V_zz = map(real, (z**4 - z, 4 * z**3 - 1, 12 * z**2))
    phi2_zz = (left.phi2 - 2 * here.phi2 + right.phi2) / real(h * h)
    assert abs((right.Tzz - left.Tzz) / real(2 * h) + V_z * here.phi2 / 2) < 1e-10
    trace = -here.T00 + 2 * here.Txx + here.Tzz
    anomaly = (V * V - V_zz / 3) / (32 * arb.pi() ** 2)
    assert abs(trace + V * here.phi2 - real(3 * beta + Fraction(1, 4)) * phi2_zz - anomaly) < 1e-9


def test_a_change_of_the_unit_of_length():
    """It moves every cell, node and cut-off."""
    near = stress(Profile("1/(1 + z^2) + z^2"), "0.4", digits=6)
    far = stress(Profile("1e-6/(1 + (z/1000)^2) + 1e-12*z^2"), 400, mu="0.001", digits=6)
    for name, value in near.values().items():
        assert_ball(getattr(far, name) * 1000 ** (2 if name == "phi2" else 4), value, 6)


@pytest.mark.parametrize(("text", "z"), [(BARRIER, 1), ("abs(z - 1/3)", "1/3"), ("max(z, 0)^6", 0)])
def test_a_break_is_refused(text, z):
    with pytest.raises(InputError, match=f"z = {z}: is a break point"):
        stress(Profile(text), z)


def test_deep_in_a_wall_the_curvature_keeps_its_digits_beside_a_huge_energy():
    found = stress(Profile("1e30*z^2"), 1, digits=5)
    assert_ball(found.phi2_zz, stress(PowerWall(2, "1e30"), 1, digits=8).phi2_zz, 5)
