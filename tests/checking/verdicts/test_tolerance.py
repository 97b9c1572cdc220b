import math
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.checking.verdicts.tolerance import Tolerance, measure

SMALL = st.fractions(-2, 2, max_denominator=10)
SIZES = st.fractions(0, 2, max_denominator=10)


@given(SMALL, SMALL, st.sampled_from([0, Fraction(1, 2**20), Fraction(1, 4)]), SIZES, SIZES)
def test_a_verdict_holds_for_every_point_of_the_ball(value, middle, radius, rtol, atol):
    with working_precision(100):
        verdict = Tolerance(rtol, atol).admits(value, ball(middle) + arb(0, ball(radius)))
    # The test is linear in the truth between these points.
    corners = [t for t in (middle - radius, middle, middle + radius, 0, value) if abs(t - middle) <= radius]
    outcomes = {abs(value - truth) <= atol + rtol * abs(truth) for truth in corners}
    assert verdict is None or outcomes == {verdict}
    if not radius and middle.denominator in (1, 2, 4, 8):
        assert verdict is not None


@pytest.mark.parametrize(
    ("value", "truth", "rtol", "atol", "verdict"),
    [
        ("0.001", "0", 0, "0.001", True),
        ("0.001" + "0" * 200 + "1", "0", 0, "0.001", False),
        ("-0.0", "0", 0, 0, True),
        ("1e-99999999", "0", "1e100", 0, False),
        ("2.7", "3", "0.1", 0, True),
        ("0", "0.1", 1, 0, True),
        ("0", "-3e-10000000000000000000000", 1, 0, True),
        ("0", "3e-10000000000000000000000", "0.999", 0, False),
        ("0.1", "0.1", 0, 0, None),
        ("1", "nan", 1, 1, None),
    ],
)
def test_ties(value, truth, rtol, atol, verdict):
    with working_precision(200):
        assert Tolerance.of(rtol, atol).admits(value, arb(truth)) is verdict


@pytest.mark.parametrize("truth", [1.0, 0.3, -1e300, 1e-310])
def test_ulps_are_those_of_doubles(truth):
    with working_precision(200):
        errors = measure(truth + 3 * math.copysign(math.ulp(truth), truth), arb(truth), Tolerance.of(0, 1))
    assert (errors.ulps, errors.absolute) == (3, 3 * math.ulp(truth))
