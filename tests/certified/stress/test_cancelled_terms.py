"""In some sums of powers, a term of the expansion in 1/κ cancels exactly. Its successors must not be lost."""

from itertools import combinations, product

import pytest
from flint import arb

from hiprec import PowerSumWall, crosscheck, stress
from hiprec.balls.precision import working_precision
from hiprec.certified.asymptotics.terms import jets
from hiprec.certified.stress.power_terms import terms_at

from support import assert_narrow


def test_the_sums_of_powers_agree_with_the_recursion_on_taylor_series():
    order = 10
    for exponents, coefficients in product(combinations(range(1, 9), 2), product(range(1, 5), repeat=2)):
        wall = PowerSumWall(zip(coefficients, exponents, strict=True))
        with working_precision(192):
            expected = jets(wall.taylor(arb(1), 2 * order + 1), order, 3)
            for jet, other in zip(terms_at(wall, arb(1), order), expected, strict=True):
                assert abs(jet.value - other.value) < 1e-20, wall


def test_the_tensor_of_such_a_wall():
    wall = PowerSumWall("2*z + z^4")
    expected = crosscheck.stress(wall, "0.5", digits=8)
    for name, value in stress(wall, "0.5", digits=10).values().items():
        assert_narrow(value, 10)
        assert float(value) == pytest.approx(float(expected[name].value), rel=1e-8)
