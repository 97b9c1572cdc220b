"""Lemmas “sector bounds” and “head”, with so few nodes that their errors show."""

from fractions import Fraction

import pytest
from closed_forms import real
from flint import acb, ctx

from hiprec.certified.profiles.stress.quadrature import rule

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")

# u and v of stable vacua, from w = √(κ² + mass²).
VACUA = {
    "heavy and flat": (40, lambda w: (w, w)),
    "light and flat": (1 / 64, lambda w: (w, w)),
    "beside a delta well, where u changes sign": (1, lambda w: (w - 1.5, w)),
    "beside a delta barrier": (1, lambda w: (w + 50, w)),
}


def slopes_at(vacuum, squares):
    mass, slopes = VACUA[vacuum]
    return [slopes((square + mass**2).sqrt()) for square in squares]


def true_moments(vacuum, lower, upper):
    mass, slopes = VACUA[vacuum]

    def integral(weight):
        def integrand(kappa, analytic):
            u, v = slopes((kappa * kappa + mass**2).sqrt(analytic=analytic))
            return kappa * kappa * weight(kappa, u, v) / (u + v)

        with ctx.workprec(140):
            return acb.integral(integrand, real(lower), real(upper)).real

    return map(integral, (lambda k, u, v: 1, lambda k, u, v: k * k, lambda k, u, v: u * v))


@pytest.mark.parametrize(("lower", "upper", "count"), [(1, "9/8", 2), (1, 2, 3), ("1/4", 2, 6), (3, 4, 0)])
@pytest.mark.parametrize("vacuum", VACUA)
def test_the_radius_covers_too_few_nodes(vacuum, lower, upper, count):
    panel = rule(Fraction(lower), Fraction(upper), count, 256)
    found = panel.moments(slopes_at(vacuum, panel.squares))
    for value, truth in zip(found, true_moments(vacuum, lower, upper), strict=True):
        assert_encloses(value, truth)


@pytest.mark.parametrize("vacuum", VACUA)
def test_enough_nodes_give_the_digits(vacuum):
    panel = rule(Fraction(1, 2), Fraction(4), 40, 256)
    found = panel.moments(slopes_at(vacuum, panel.squares))
    for value, truth in zip(found, true_moments(vacuum, "1/2", 4), strict=True):
        assert_ball(value, truth, 30)


@pytest.mark.parametrize("lower", ["1/16", 2])
@pytest.mark.parametrize("vacuum", VACUA)
def test_the_head_holds_the_integrals_below_the_first_panel(vacuum, lower):
    panel = rule(Fraction(lower), 8 * Fraction(lower), 8, 256)
    found = panel.head(*slopes_at(vacuum, panel.squares)[0])
    for value, truth in zip(found, true_moments(vacuum, 0, lower), strict=True):
        assert_encloses(value, truth)


def test_a_panel_that_does_not_rise_has_no_bound():
    panel = rule(Fraction(2), Fraction(1), 4, 256)
    assert not any(value.is_finite() for value in panel.moments(slopes_at("light and flat", panel.squares)))
