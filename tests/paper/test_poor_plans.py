"""With its planners spoilt, a ball of the paper's series may be wide, but it never misses."""

from decimal import Decimal
from fractions import Fraction
from functools import partial
from random import Random

import mpmath
import pytest

pytest.importorskip("resource", reason="each seed forks")

from attacks.poor_plans import assert_poor_plans_never_miss
from flint import arb
from rebuild import Rebuilt

from hiprec import PowerWall, coefficients, green, integral_coefficients, perturbative_green, wkb_green
from hiprec.paper.endpoints.api import prove_error_bound
from hiprec.paper.endpoints.choosing.matching import Plan
from hiprec.paper.endpoints.error_bound import total_error
from hiprec.paper.endpoints.spline import Piece
from hiprec.paper.endpoints.storing import proved
from hiprec.paper.endpoints.target import Target
from hiprec.paper.options import Orders

pytestmark = pytest.mark.filterwarnings(
    "ignore:This process .* is multi-threaded:DeprecationWarning", "ignore::hiprec.HiprecWarning"
)

QUADRATIC, SEXTIC = PowerWall(2), PowerWall(6)
SERIES = {
    "near the foot": partial(coefficients, SEXTIC, "0.5", order=3),
    "deep": partial(coefficients, SEXTIC, 12, order=2),
    "integrals": partial(integral_coefficients, QUADRATIC, "0.5", order=1),
}
FORMULAS = {
    "perturbative": partial(perturbative_green, SEXTIC, 1, "0.5", order=8),
    "residual": partial(wkb_green, SEXTIC, 9, "0.25", terms=3),
    "signed remainder": partial(wkb_green, QUADRATIC, 3, "0.5", terms=6),
    "rough foot": partial(wkb_green, PowerWall("5/2"), 4, 1, terms=3),
}


@pytest.mark.parametrize("call", SERIES.values(), ids=SERIES)
def test_no_coefficient_rests_on_a_planner(call):
    truth = coefficients(*call.args, **call.keywords, digits=25)
    assert_poor_plans_never_miss(partial(call, digits=8), truth, range(10))


@pytest.mark.parametrize("call", FORMULAS.values(), ids=FORMULAS)
def test_no_radius_of_a_formula_rests_on_a_planner(call):
    assert_poor_plans_never_miss(partial(call, digits=8), green(*call.args, digits=25), range(10))


def test_the_bound_of_a_spline_does_not_rest_on_a_planner():
    """1/2κ is worst at the left knot, so the ball about it there is as tight as it can be."""
    spline = {"knots": [1, 3], "coefficients": ["0.5", "0"], "order": 8, "terms": 2}

    def claim():
        return {"g": arb(0.5, prove_error_bound(QUADRATIC, "0.5", "g", **spline))}

    assert_poor_plans_never_miss(claim, {"g": green(QUADRATIC, 1, "0.5").g}, range(10), seconds=1)


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_for_random_knots_and_orders(seed):
    draw = Random(seed)
    knots = [Fraction(draw.randint(3, 15), 10), Fraction(draw.randint(25, 60), 10)]
    orders = Orders(draw.randint(0, 12), draw.randint(1, 3), 2 * draw.randint(1, 4))
    target = Target(QUADRATIC, Fraction(draw.randint(-5, 15), 10), draw.choice(["g", "g_zz"]))
    found, _ = proved(Plan(target, orders, tuple(knots), fitted=seed % 2), 15)
    with mpmath.workdps(40):
        assert Rebuilt(found).largest_error(10) <= found.error_bound < 100


@pytest.mark.parametrize("ends", [[(2, 1)], [(0, 2)], [(1, 2), (3, 4)]])
def test_pieces_that_do_not_cover_an_interval_have_no_bound(ends):
    pieces = [Piece(Fraction(a), Fraction(b), (Decimal("0.5"), Decimal(0))) for a, b in ends]
    assert not total_error(Target(QUADRATIC, Fraction(1), "g"), pieces, 8, 2).total.is_finite()
