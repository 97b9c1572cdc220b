"""The series about the foot, cut so early that the remainder is far larger than the rounding."""

from fractions import Fraction
from functools import cache

import pytest
from closed_forms import closed_green, has_closed_form
from flint import arb

from hiprec import PowerSumWall, crosscheck
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.solutions.at_foot import fixed_point as merged
from hiprec.solutions.at_foot import plan
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.summation import Solutions, polynomial, solutions
from hiprec.solutions.at_foot.truncation import Cut, Growth

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")

# Powers with a fine denominator take the double series, and the others the merged one.
POINTS = [
    ("z", 3, Fraction(1)),
    ("0.125*z^2", 12, Fraction(1, 2)),
    ("z^6", 0, Fraction(2)),
    ("z^0.01", 0, Fraction(2)),
    ("z^2.37", 4, Fraction(3, 2)),
    ("z^(1/2) + 2*z^3", 1, Fraction(5, 4)),
]


@cache
def true_solutions(text, kappa, z):
    wall = PowerSumWall(text)
    if has_closed_form(wall, kappa):
        at = closed_green(wall, kappa, z, 80)
    else:
        estimates = crosscheck.green(wall, kappa, z, digits=42, basis=True)
        at = {name: arb(x.value) + arb(0, arb(x.error)) for name, x in estimates.items()}
    m = ball(kappa) - 1 / at["gamma"]
    return Solutions(at["F"] - m * at["G"], at["F_z"] - m * at["G_z"], at["G"], at["G_z"])


@pytest.mark.parametrize("log_error", [2, -3, -15, -40])
@pytest.mark.parametrize(("text", "kappa", "z"), POINTS, ids=str)
def test_solutions_cut_early(text, kappa, z, log_error):
    (found,) = solutions(PowerSumWall(text), [Fraction(kappa)], z, log_error)
    for value, truth in zip(found, true_solutions(text, kappa, z), strict=True):
        assert_encloses(value, truth)
    assert found.C.rad() < arb(log_error + 3).exp()


@pytest.mark.parametrize(
    "cut", [Cut(2, 40), Cut(8, 40), Cut(40, 2), Cut(40, 7), Cut(5, 4), Cut(40, 40, (1,))], ids=str
)
@pytest.mark.parametrize(("text", "kappa", "z"), [*POINTS, ("z", 2, Fraction(9))], ids=str)
def test_each_way_to_cut_each_series(text, kappa, z, cut):
    wall, k, x = PowerSumWall(text), arb(kappa), ball(z)
    C, _, G, _ = true_solutions(text, kappa, z)
    truths = {
        Series.C: C,
        Series.G: G,
        Series.EVEN_SQUARES: C * C + (k * G) ** 2,
        Series.CG: C * G,
        Series.GG: G * G,
    }
    growth = Growth.of_solution(wall, k, x)
    for series, truth in truths.items():
        tail = (growth if series.factors == 1 else growth.squared()).tail(cut) * x**series.start
        rest = truth - polynomial(wall, series, z, cut)(k * k)
        assert tail.is_finite()
        assert rest.rad() < 1e-38 * truth
        assert not rest < 0
        assert not rest > tail


@pytest.mark.parametrize("bits", [16, 24, 60])
def test_fixed_point_sums_with_few_bits(bits):
    wall, z = PowerSumWall("z"), Fraction(1)
    weights = merged._rounded_weights(wall, Fraction(3), z)
    found = [*merged._sum(wall, 0, weights, 60, bits, True), *merged._sum(wall, 1, weights, 60, bits, True)]
    for value, truth in zip(found, true_solutions("z", 3, z), strict=True):
        assert_encloses(value, truth)


@pytest.mark.parametrize("kappa", [3 - Fraction(1, 1024), 3 + Fraction(1, 1024)], ids=str)
def test_a_wide_kappa_gives_the_solutions_at_both_its_ends(kappa):
    wall, z = PowerSumWall("z"), Fraction(1)
    for value, truth in zip(
        merged.merged_sums(wall, arb(3, 1 / 1024), z, 37, True), true_solutions("z", kappa, z), strict=True
    ):
        assert_encloses(value, truth)


def test_exact_weights_at_high_precision():
    with working_precision(900):
        (found,) = solutions(PowerSumWall("0.125*z^2"), [Fraction(12)], Fraction(1, 2), -300)
    for value, truth in zip(found, true_solutions("0.125*z^2", 12, Fraction(1, 2)), strict=True):
        assert_ball(value, truth, 70)


@pytest.mark.parametrize("cut", [Cut(0, 3), Cut(-1, 3), Cut(3, 0), Cut(1, 1)], ids=str)
def test_a_cut_that_loses_the_first_term_bounds_nothing(monkeypatch, cut):
    """G' is about 1 here, and the bound for the slopes of all later terms is far less."""
    monkeypatch.setattr(plan, "summation", lambda *_: plan.Summation(False, 0, 0, cut))
    z = Fraction(1, 100)
    (found,) = solutions(PowerSumWall("z"), [Fraction(3)], z, -30)
    if cut == Cut(1, 1):
        assert_encloses(found.G_z, true_solutions("z", 3, z).G_z)
    else:
        assert not found.G_z.is_finite()
