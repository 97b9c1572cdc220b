from fractions import Fraction

import pytest
from flint import arb

from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.balls.quadrature import Panel, doubling_panels

from support import assert_ball

pytestmark = pytest.mark.usefixtures("fine_precision")

PANELS = [
    Panel(Fraction(0), Fraction(3, 32)),
    Panel(Fraction(1), Fraction(2)),
    Panel(Fraction(96), Fraction(192)),
]


@pytest.mark.parametrize("count", [2, 3, 8, 21])
@pytest.mark.parametrize("panel", PANELS, ids=str)
def test_a_rule_is_exact_up_to_its_degree(panel, count):
    n = 2 * count
    total = sum(weight * node ** (n - 1) for node, weight in panel.rule(count))
    assert_ball(total, ball((panel.upper**n - panel.lower**n) / n), 100)


@pytest.mark.parametrize("count", [2, 3, 8, 21])
@pytest.mark.parametrize("panel", PANELS, ids=str)
def test_the_error_bound_is_nearly_met_by_a_chebyshev_polynomial(panel, count):
    """T_n is the worst integrand of its size on the ellipse, and is largest at the ellipse's ends."""
    n, half = 2 * count, ball(panel.upper - panel.lower) / 2

    def f(x):
        return ((x - ball(panel.lower)) / half - 1).chebyshev_t(n)

    error = abs(sum(weight * f(node) for node, weight in panel.rule(count)) - 2 * half / (1 - n * n))
    for end in (panel.leftmost, panel.farthest):
        assert error < panel.error(count, f(ball(end))) < 2 * error


def test_a_rule_kept_from_a_low_precision_does_not_serve_a_high_one():
    with working_precision(30):
        PANELS[1].rule(5)
    assert_ball(sum(weight for _, weight in PANELS[1].rule(5)), arb(1), 140)


def test_panels_cover_the_range_or_are_refused():
    assert doubling_panels(Fraction(3), Fraction(12)) == [Panel(0, 3), Panel(3, 6), Panel(6, 12)]
    assert doubling_panels(Fraction(3), Fraction(10), Fraction(4)) == [Panel(4, 6), Panel(6, 10)]
    with pytest.raises(ValueError, match="from 11 to 10"):
        doubling_panels(Fraction(3), Fraction(10), Fraction(11))


def test_a_rule_of_one_node_has_no_bound():
    assert not PANELS[1].error(1, arb(1)).is_finite()
