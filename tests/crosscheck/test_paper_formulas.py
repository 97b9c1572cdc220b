"""The paper's printed formulas against one another."""

from fractions import Fraction

import pytest

from hiprec import PowerSumWall, PowerWall, crosscheck
from hiprec.crosscheck.estimates import mp, precision, real
from hiprec.crosscheck.potential import Potential
from hiprec.crosscheck.tensor import local_terms

SUM = PowerSumWall("z + 2*z^4")


@pytest.fixture(autouse=True)
def _forty_digits():
    with precision(40):
        yield


def values(wall, z, beta=0, **options):
    estimates = crosscheck.stress(wall, z, beta, digits=12, **options)
    return {name: real(estimate.value) for name, estimate in estimates.items()}


@pytest.mark.parametrize("z", [0.25, 1, 3])
@pytest.mark.parametrize("beta", [0, 0.05, -0.25])
def test_the_sextic_formulas_follow_from_the_general_tensor(z, beta):
    z, beta = real(z), real(beta)
    local = local_terms(Potential(PowerWall(6)).derivatives(z, 5), beta, 1)
    energy = (96 * beta - z**8 * (528 * beta + z**8 + 32)) / (128 * z**4)
    energy += 3 * z**4 * (-120 * beta + z**8 - 10) * mp.log(z) / 32
    pressure = (z**16 + 12 * z**8 - 24) / (128 * z**4) - 3 * z**12 * mp.log(z) / 32
    assert mp.almosteq(local["T00"], energy / mp.pi**2, 1e-35)
    assert mp.almosteq(local["Tzz"], pressure / mp.pi**2, 1e-35)
    assert mp.almosteq(local["Txx"], -local["T00"], 1e-35)


@pytest.mark.parametrize("beta", [Fraction(1, 20), Fraction(-1, 12), Fraction(-1, 4)])
@pytest.mark.parametrize("mu", [1, 3])
def test_the_trace_identity(beta, mu):
    T, V = values(SUM, 1, beta, mu=mu), Potential(SUM).derivatives(real(1), 3)
    trace, xi = -T["T00"] + 2 * T["Txx"] + T["Tzz"], real(beta) + 0.25
    left = trace + V[0] * T["phi2"] - 3 * (xi - mp.one / 6) * T["phi2_zz"]
    assert mp.almosteq(left, (V[0] ** 2 - V[2] / 3) / (32 * mp.pi**2), 1e-12)


def test_the_conservation_law_and_the_second_derivative():
    h = Fraction(1, 10**5)
    left, middle, right = (values(SUM, 1 + side, mu=3) for side in (-h, 0, h))
    slope = Potential(SUM).derivatives(real(1), 2)[1]
    assert mp.almosteq((right["Tzz"] - left["Tzz"]) / real(2 * h), -slope * middle["phi2"] / 2, 1e-8)
    assert mp.almosteq(
        (left["phi2"] - 2 * middle["phi2"] + right["phi2"]) / real(h**2), middle["phi2_zz"], 1e-7
    )


def test_the_coupling_is_a_change_of_unit():
    strong, plain = (
        values(PowerWall(2, coupling=10**4), "0.1", "1/20", mu=10),
        values(PowerWall(2), 1, "1/20"),
    )
    for name, value in plain.items():
        assert mp.almosteq(strong[name], value * (100 if name == "phi2" else 10**4), 1e-12)


def test_the_pressure_near_the_foot_survives_sixty_digits_of_cancellation():
    pressure = crosscheck.stress(PowerWall(30), "0.01", digits=4)["Tzz"].value
    field = crosscheck.stress(PowerWall(30), "0.01", digits=4)["phi2"].value
    assert float(pressure) == pytest.approx(-1e-60 * float(field) / 2, rel=1e-3, abs=0)
