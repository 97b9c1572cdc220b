import pickle
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

from hiprec.balls.bounds import INFINITE
from hiprec.balls.precision import bits_for, working_precision
from hiprec.balls.text import ball_from_text, decimal_ball, decimal_bound, pack, unpack

from support import as_fractions, assert_ball


@st.composite
def balls(draw):
    mantissa, exponent = draw(st.integers(-(2**300), 2**300)), draw(st.integers(-1500, 1500))
    radius = draw(st.integers(0, 2**30 - 1)), exponent + draw(st.integers(-100, 320))
    with working_precision(400):
        return arb(arb((mantissa, exponent)), arb(radius))


@given(balls(), st.integers(1, 120), st.integers(2, 200))
def test_a_printed_ball_encloses_the_computed_one_at_any_precision(value, digits, bits):
    with working_precision(bits):
        texts = decimal_ball(value, digits)
        assert ball_from_text(*texts).contains(value)
    middle, radius = map(Fraction, texts)
    low, high = as_fractions(value)
    assert middle - radius <= low <= high <= middle + radius


@given(st.sampled_from(["1", "9.99999", "-1.0000049", "3.14159e-400", "99999.5e77"]), st.integers(1, 60))
def test_a_ball_with_the_bits_for_some_digits_has_them_when_printed(text, digits):
    with working_precision(400):
        value = arb(text) * arb(1, arb(2) ** -bits_for(digits))
    middle, radius = map(Fraction, decimal_ball(value, digits))
    assert radius <= abs(middle) / 10**digits


@given(balls())
def test_a_decimal_bound_is_rounded_up_and_not_by_much(value):
    largest = max(map(abs, as_fractions(value)))
    assert largest <= Fraction(decimal_bound(value)) <= largest * Fraction(111, 100)


@given(balls(), st.integers(2, 200))
def test_packing_keeps_every_bit_at_any_precision(value, bits):
    with working_precision(bits):
        restored = unpack(pickle.loads(pickle.dumps(pack(value))))
    assert as_fractions(restored) == as_fractions(value)


@pytest.mark.parametrize("value", [arb.nan(), INFINITE, arb(2, INFINITE)], ids=str)
def test_what_is_not_finite_never_comes_back_finite(value):
    assert decimal_ball(value, 5)[1] == decimal_bound(value) == "inf"
    assert not unpack(pack(value)).is_finite()
    assert not ball_from_text(*decimal_ball(value, 5)).is_finite()


def test_more_digits_than_python_will_print_of_an_integer():
    with working_precision(20_000):
        value = arb(1) / 3
    middle, radius = decimal_ball(value, 5000)
    assert middle == "0." + "3" * 5002
    assert_ball(ball_from_text(middle, radius), value, 5000)


def test_an_exponent_far_past_the_range_of_floats():
    with working_precision(600):
        value = (-(arb(10) ** 100)).exp()
    assert_ball(ball_from_text(*decimal_ball(value, 20)), value, 20)
