"""Lemma “slope brackets”, against slopes in closed form."""

from fractions import Fraction

import pytest
from closed_forms import real
from flint import arb
from solvable_profiles import BARRIER, SOLUTIONS, SQUARE_WELL, line, true_slopes

from hiprec.certified.profiles.brackets import frontier

pytestmark = pytest.mark.usefixtures("fine_precision")


def known_at(text, z, side, width=1):
    return frontier(line(text), Fraction(z), side, Fraction(width), 128)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("text", SOLUTIONS)
def test_the_brackets_hold_the_slope(text, side):
    for z in -3, -1, "-1/2", 0, "3/4", 2:
        for kappa in "1/100", 1, 7:
            slope, square = true_slopes(SOLUTIONS[text], kappa, z)[side < 0], real(kappa) ** 2
            for width in "1/8", 4:
                known = known_at(text, z, side, width)
                assert not known.least(square) > slope
                assert -arb.pos_inf() < known.least_if_stable() < slope
                assert not slope > known.most(square)
                assert known.most(square).is_finite()


@pytest.mark.parametrize("text", [BARRIER, SQUARE_WELL])
def test_the_brackets_close_where_the_tail_is_flat(text):
    known = known_at(text, 1, 1)
    assert known.most(arb(9)) - known.least(arb(9)) < 1e-35


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("deficit", ["1/100", "1/5", "1/4"])
def test_a_tail_that_sags_like_an_inverse_square(deficit, side):
    """At κ = 0 the least solution is t^p, with p(1 − p) the deficit. At 1/4 the bound is attained."""
    slope = -(1 - (1 - 4 * real(deficit)).sqrt()) / 2 / 3
    least = known_at(f"-({deficit})*step(abs(z) - 1)/z^2", 3 * side, side).least(arb(0))
    assert not least > slope
    assert least > 2 * slope


def test_a_tail_that_sags_more_has_no_lower_bound():
    assert known_at("-0.26*step(abs(z) - 1)/z^2", 3, 1).least(arb(0)) == -arb.pos_inf()
