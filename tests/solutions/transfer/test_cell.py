"""Lemma “cell model”: the polynomial with its rest holds h²V on the whole cell."""

from fractions import Fraction

import pytest
from closed_forms import real
from flint import arb
from solvable_profiles import line

from hiprec.solutions.transfer.cell import Recipe, scaled_potential, variation

from support import assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")

POTENTIALS = {
    "exp(2*z)": lambda z: (2 * z).exp(),
    "sech(z)^2": lambda z: z.sech() ** 2,
    "1/(z^2 + 1/4)": lambda z: 1 / (z * z + 0.25),
}


def model(text, lower, upper, length, radius=2):
    return scaled_potential(line(text), Fraction(lower), Fraction(upper), Recipe(length, radius, 0, 64))


@pytest.mark.parametrize("length", [0, 1, 2, 5])
@pytest.mark.parametrize("text", POTENTIALS)
def test_the_model_holds_the_potential(text, length):
    W = model(text, "1/4", "1/2", length)
    for x in map(real, ("-0.999", "-1/3", "0", "0.999")):
        assert_encloses(W(x), POTENTIALS[text]((3 + x) / 8) / 64)


def test_each_term_gains_the_ratio_of_the_disc():
    short, long = (model("exp(2*z)", 0, 1, length, radius=8)[0].rad() for length in (10, 20))
    assert float(short / long) == pytest.approx(8**10, rel=1e-6)


def test_the_range_serves_across_a_jump():
    W = model("4*step(z)", -1, 1, 0)
    assert W[0].contains(0)
    assert W[0].contains(4)
    assert W[0].rad() < 2.001


@pytest.mark.parametrize(
    ("text", "lower", "upper", "radius"),
    [
        pytest.param("abs(z)", -1, 1, 2, id="a break in the cell"),
        pytest.param("1/(z^2 + 1)", -1, 1, 2, id="a pole in the disc"),
        pytest.param("step(z)*sqrt(z)", 1, 3, 3, id="a branch point in the disc"),
        pytest.param("exp(z)", 0, 1, 1, id="a disc no wider than the cell"),
        pytest.param("exp(z)", 0, 1, -2, id="a negative radius"),
    ],
)
def test_a_failed_hypothesis_gives_no_bound(text, lower, upper, radius):
    assert not model(text, lower, upper, 8, radius)[0].is_finite()


def test_the_variation_bounds_the_coefficients_about_each_centre():
    bound = variation(line("exp(2*z)").piece(0, 1), arb(0.5, 0.5), arb(1.5))
    assert bound < 500
    assert all(arb(2).exp() * 3**n / arb.fac_ui(n) < bound for n in range(1, 12))
