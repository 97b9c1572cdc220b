"""Each rounding term, on a case in which float64 really makes that error and little else."""

import math
import sys
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from hiprec.balls.exact import ball
from hiprec.codegen.rounding import (
    Computed,
    double_above,
    double_below,
    horner,
    local_variable,
    multiply_add,
    powers,
    rounded_polynomial,
)

pytestmark = pytest.mark.usefixtures("fine_precision")


def separate(a, t, p):
    return a + t * p


def fused(a, t, p):
    return float(Fraction(a) + Fraction(t) * Fraction(p))


def assert_sharp(error, computed, truth, within):
    miss = abs(ball(Fraction(computed) - truth))
    assert miss <= error.abs_upper() <= within * miss


@pytest.mark.parametrize(
    ("a", "t", "p"),
    [
        pytest.param(1.0, 1.0, 0.99 * 2.0**-53, id="sum"),
        # The product falls on a tie, and then so does the sum: both round down.
        pytest.param(2.0**-53, 1 + 2.0**-26, 1 + 2.0**-27, id="product"),
        pytest.param(0.0, 0.49, math.ulp(0), id="underflow"),
    ],
)
def test_a_step_can_use_its_whole_bound(a, t, p):
    error = multiply_add(*(Computed(arb(x), arb(0)) for x in (a, t, p))).error
    assert_sharp(error, separate(a, t, p), Fraction(a) + Fraction(t) * Fraction(p), within=1.05)


def test_the_local_variable_can_use_its_whole_bound():
    x, centre = 0.99 * 2.0**-54, -0.5
    exact = Fraction(x) - Fraction(centre)
    assert_sharp(local_variable(ball(exact)).error, x - centre, exact, within=1.05)
    assert_sharp(local_variable(arb((1, -1076))).error, math.ulp(0) * 0.25, Fraction(1, 2**1076), within=2.1)


@pytest.mark.parametrize("exact", [Fraction(1, 10), Fraction(1, 10**310)], ids=["normal", "subnormal"])
def test_a_rounded_coefficient_is_counted(exact):
    [double], error = rounded_polynomial([ball(exact)], 0, [arb(1)])
    assert double == 0 or double >= sys.float_info.min
    assert_sharp(error, double, exact, within=1.05)


@pytest.mark.parametrize("coefficients", [[1e308, 1e308], ["1e400", 1], [arb.nan(), 1]])
def test_a_sum_that_may_overflow_has_no_bound(coefficients):
    assert not rounded_polynomial(list(map(arb, coefficients)), 1, [arb(1)])[1].is_finite()


@given(st.data(), st.integers(0, 6), st.integers(1, 2), st.sampled_from([separate, fused]))
def test_the_bound_holds_fused_or_not(data, degree, variables, step):
    exponents = powers(degree, variables)
    numbers = st.fractions(-1, 1, max_denominator=999)
    exact = [data.draw(numbers) for _ in exponents]
    t = [data.draw(numbers) for _ in range(variables)]
    doubles, error = rounded_polynomial(list(map(ball, exact)), degree, [ball(abs(x)) for x in t])
    truth = sum(c * t[0] ** i * t[-1] ** j for c, (i, j) in zip(exact, exponents, strict=True))
    computed = horner(doubles, degree, list(map(float, t)), step)
    assert abs(ball(Fraction(computed) - truth)) <= error.abs_upper() < 1e-13


@given(st.fractions())
def test_directed_rounding_gives_the_neighbours(number):
    below, above = double_below(number), double_above(number)
    assert below <= number <= above
    assert above == (below if below == number else math.nextafter(below, math.inf))
