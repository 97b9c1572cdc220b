"""The bound of a corner of the double series, beside the sum of its terms."""

from fractions import Fraction

import pytest
from flint import arb

from hiprec import PowerSumWall
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.plan import tapered_cut_for
from hiprec.solutions.at_foot.summation import polynomial
from hiprec.solutions.at_foot.truncation import Cut, Growth, rankin

pytestmark = pytest.mark.usefixtures("fine_precision")

POINTS = [("z^0.01", 8), ("z", 4), ("z^6", 2), ("z^20", Fraction(5, 4))]


@pytest.mark.parametrize(("kappas", "walls"), [(0, 9), (30, 0), (12, 4), (20, 12)])
@pytest.mark.parametrize("series", [Series.C, Series.EVEN_SQUARES])
@pytest.mark.parametrize(("text", "z"), POINTS, ids=str)
def test_a_corner_is_bounded(text, z, series, kappas, walls):
    wall, z, kappa = PowerSumWall(text), Fraction(z), arb(2)
    growth = Growth.of_solution(wall, kappa, arb(float(z)))
    growth = growth if series.factors == 1 else growth.squared()
    terms = polynomial(wall, series, z, Cut(70, 70)) - polynomial(wall, series, z, Cut(70, walls or 1)) * min(
        walls, 1
    )
    corner = terms.right_shift(kappas)(kappa**2) * kappa ** (2 * kappas)
    assert 0 < corner < growth.corner(kappas + 1, walls + 1)


def test_where_both_kinds_of_factor_count_the_joint_bound_is_far_less():
    growth = Growth.of_solution(PowerSumWall("z^2"), arb(20), arb(2))
    assert growth.corner(61, 21) < 1e-6 * rankin(growth.kappa, 60) * rankin(growth.wall, 20)


@pytest.mark.parametrize("log_error", [-10, -130])
@pytest.mark.parametrize("kappa", [0, 1e-40, 3, 50])
@pytest.mark.parametrize(("text", "z"), [*POINTS, ("z^200", 1e-30)], ids=str)
def test_a_tapered_cut_meets_its_aim(text, z, kappa, log_error):
    growth = Growth.of_solution(PowerSumWall(text), arb(kappa), arb(float(z)))
    assert growth.tail(tapered_cut_for(growth, log_error)) < arb(log_error + 2).exp()
