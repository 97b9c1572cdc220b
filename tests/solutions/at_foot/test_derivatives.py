"""The series by their derivatives at the foot, beside the double series, which has other weights."""

from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement as choices
from itertools import product

import pytest
from flint import arb, arb_poly

from hiprec import PowerSumWall
from hiprec.balls.exact import ball
from hiprec.solutions.at_foot.derivatives import solution_polynomial
from hiprec.solutions.at_foot.double_series import Series, columns
from hiprec.solutions.at_foot.summation import polynomial
from hiprec.solutions.at_foot.truncation import Cut

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")

# In the last two, all powers of κ² stand beside one power of z.
WALLS = ["z", "z^2/3", "5*z^3", "z^6", "z + 2*z^4", "z^2 + z^6/7", "z/2 + z^2", "z^2 + z^4/3"]
CUTS = [Cut(1, 1), Cut(30, 2), Cut(2, 9), Cut(30, 13, (25, 9, 2))]
Z, WHOLE = Fraction(3, 4), Cut(56, 22)


def packed(wall, series, cut, bits, z=Z):
    return solution_polynomial(wall, series.start, z, cut, arb(3), bits)


def within(wall, series, cut):
    """Return just the terms of the cut at Z. The table of a sum of powers holds more."""

    @cache
    def term(power, j, k):
        if min(j, k) < 0 or power <= series.start:
            return arb((power, j, k) == (series.start, 0, 0))
        if power == series.start + 1:
            return arb(0)
        total = term(power - 2, j - 1, k)
        for p, (c, _) in zip(wall.steps, wall.terms, strict=True):
            total += ball(c) * term(power - p, j, k - 1)
        return total / (power * (power - 1))

    total = arb_poly([])
    for k in range(cut.wall):
        for j, steps in product(range(cut.length(k)), {*map(sum, choices(wall.steps, k))}):
            power = series.start + 2 * j + steps
            total[j] += term(power, j, k) * ball(Z) ** power
    return total


def assert_between(value, cut, whole):
    """All terms are positive, so each that is lost or counted twice shows."""
    assert value.rel_accuracy_bits() > 200
    assert not value < cut
    assert not value > whole * (1 + arb(2) ** -120)


@pytest.mark.parametrize("series", [Series.C, Series.G])
@pytest.mark.parametrize("text", WALLS)
def test_a_solution_has_every_term_of_the_cut_and_none_that_is_false(text, series):
    wall = PowerSumWall(text)
    whole = polynomial(wall, series, Z, WHOLE)
    for cut in CUTS:
        found, least = packed(wall, series, cut, 600), within(wall, series, cut)
        assert not any(found[j] < least[j] for j in range(cut.kappa))
        assert_between(*(p(arb(16)) for p in (found, least, whole)))


@pytest.mark.parametrize("bits", [4, 30])
@pytest.mark.parametrize("text", WALLS)
def test_a_solution_with_few_bits(text, bits):
    wall, z = PowerSumWall(text), Fraction(5, 3)
    found, truth = (packed(wall, Series.G, CUTS[-1], own, z) for own in (bits, 400))
    for j in range(CUTS[-1].kappa):
        assert_encloses(found[j], truth[j].mid())
    assert found(arb(3)).rad() < 2.0 ** (12 - bits) * truth(arb(3))


@pytest.mark.parametrize("phase", [0, -2, 40])
def test_the_phase_that_is_aimed_at_changes_no_value(phase):
    wall = PowerSumWall("z^6")
    found = solution_polynomial(wall, 0, Z, WHOLE, arb(phase), 2000)
    assert_ball(found(arb(16)), polynomial(wall, Series.C, Z, WHOLE)(arb(16)) + arb(0, 1e-60), 50)


@pytest.mark.parametrize("series", [Series.EVEN_SQUARES, Series.CG, Series.GG])
@pytest.mark.parametrize("text", WALLS)
def test_the_derivatives_of_a_product_are_its_coefficients_times_factorials(text, series):
    wall = PowerSumWall(text)
    for cut in CUTS:
        found = dict(columns(wall, series, cut, derivatives=True))
        for e, column in columns(wall, series, cut):
            for j, (value, coefficient) in enumerate(zip(found[e], column, strict=True)):
                assert_ball(value, coefficient * arb.fac_ui(series.start + 2 * j + e), 100)


def test_only_a_polynomial_has_derivatives_at_the_foot():
    with pytest.raises(ValueError, match="not tabulated"):
        next(columns(PowerSumWall("z^(1/2)"), Series.CG, Cut(2, 2), derivatives=True))
    with pytest.raises(ValueError, match="no polynomial"):
        packed(PowerSumWall("z^(1/2)"), Series.C, Cut(2, 2), 30)
