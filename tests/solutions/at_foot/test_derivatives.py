"""The series by their derivatives at the foot, beside the double series, which has other weights."""

from fractions import Fraction
from functools import cache, partial
from itertools import combinations_with_replacement as choices
from itertools import product

import pytest
from flint import arb, arb_poly

from hiprec import PowerSumWall
from hiprec.balls.exact import ball
from hiprec.solutions.at_foot.derivatives import WholeUnits, product_coefficients, solution_polynomial
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.summation import polynomial
from hiprec.solutions.at_foot.truncation import Cut

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")

WALLS = ["z", "z^2/3", "5*z^3", "z^6", "z + 2*z^4", "z^2 + z^6/7"]
CUTS = [Cut(1, 1), Cut(30, 2), Cut(2, 9), Cut(30, 13, (25, 9, 2))]
Z, WHOLE = Fraction(3, 4), Cut(56, 22)


def packed(wall, series, cut, bits, z=Z):
    return solution_polynomial(wall, series.start, z, cut, WholeUnits.of(wall, z, arb(3)), bits)


def within(wall, series, cut):
    """Return just the terms of the cut at Z. The table of a sum of powers holds more."""

    @cache
    def term(power, j, k):
        if min(j, k) < 0 or power <= series.start:
            return arb((power, j, k) == (series.start, 0, 0))
        if power == series.start + 1:
            return arb(0)
        total = series.factors**2 * term(power - 2, j - 1, k)
        for p, (c, _) in zip(wall.steps, wall.terms, strict=True):
            weight = 1 if series.factors == 1 else Fraction(4 * power - 2 * p - 4, max(power - 2, 1))
            total += ball(c * weight) * term(power - p, j, k - 1)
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


@pytest.mark.parametrize("text", WALLS)
def test_the_products_at_two_nodes(text):
    wall, nodes = PowerSumWall(text), {arb(2): (1, 2, 3), arb(9): (5, 0, 7)}
    moments = [
        [sum(factors[i] * (4 * square) ** j for square, factors in nodes.items()) for j in range(WHOLE.kappa)]
        for i in range(3)
    ]

    def summed(terms):
        products = [terms(own) for own in (Series.EVEN_SQUARES, Series.CG, Series.GG)]
        return sum(p(x) * f for x, factors in nodes.items() for p, f in zip(products, factors, strict=True))

    def by_derivatives(cut):
        return sum(c * arb(0.75) ** n for n, c in enumerate(product_coefficients(wall, moments, cut)))

    whole = summed(lambda own: polynomial(wall, own, Z, WHOLE))
    assert_ball(by_derivatives(WHOLE), whole.mid() * arb(1, 1e-40), 30)
    for cut in CUTS:
        assert_between(by_derivatives(cut), summed(partial(within, wall, cut=cut)), whole)
