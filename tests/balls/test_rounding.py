from decimal import Context, Decimal
from fractions import Fraction

import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from hiprec.balls.bounds import INFINITE
from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_for
from hiprec.balls.rounding import rounded_ball, spare_digits, zero_ball

from support import as_fractions

pytestmark = pytest.mark.usefixtures("fine_precision")


@st.composite
def numbers(draw):
    """Mostly on or beside a tie, a printed value or a power of ten."""
    digits = draw(st.integers(1, 25))
    top = 10 ** (digits + 3)
    base = draw(st.integers(top // 50, top // 5).map(lambda n: 5 * n) | st.sampled_from([top, top - 5]))
    offset = Fraction(draw(st.integers(-999, 999)), 10 ** draw(st.integers(2, 60)))
    return (base + offset) * Fraction(10) ** draw(st.integers(-40, 20)) * draw(
        st.sampled_from([1, -1])
    ), digits


def expected(number, digits):
    """The rule of docs/tables.md, by the decimal module."""
    figures = digits + 2
    exact = Context(200).divide(number.numerator, number.denominator)
    unit = Fraction(10) ** (exact.adjusted() + 1 - figures)
    tie = (number // unit + Fraction(1, 2)) * unit
    if abs(number - tie) < unit / 10 ** max(figures, 20):
        return tie, unit / 2, figures + 1
    nearest = Context(figures).plus(exact)
    return Fraction(nearest), Fraction(10) ** (nearest.adjusted() + 1 - figures) / 2, figures


def about(number, bits, shift):
    """A ball that holds the number, off its centre."""
    radius = abs(ball(number)).upper() * arb(2) ** -bits
    return arb((ball(number) + radius * shift).mid(), radius)


@settings(max_examples=500)
@given(numbers(), st.integers(-8, 200), st.floats(-0.99, 0.99))
def test_any_ball_gives_the_same_text_or_none(case, spare_bits, shift):
    number, digits = case
    value = about(number, bits_for(digits) + spare_bits, shift)
    if texts := rounded_ball(value, digits):
        middle, radius = map(Fraction, texts)
        assert all(abs(end - middle) <= radius for end in as_fractions(value))
        assert radius <= abs(middle) / 10**digits
        found = middle, radius, len(Decimal(texts[0]).as_tuple().digits)
        assert found == expected(number, digits) or on_the_edge(number, digits)


def on_the_edge(number, digits):
    """Exactly at the greatest distance from a tie that counts as one, where either text may come."""
    nudged = (number * (1 + Fraction(side, 10**100)) for side in (1, -1))
    return len({expected(x, digits) for x in nudged}) > 1


@settings(max_examples=150)
@given(numbers(), st.floats(-0.99, 0.99))
def test_the_last_try_decides_every_value(case, shift):
    number, digits = case
    assert rounded_ball(about(number, bits_for(digits + spare_digits(digits)[-1]), shift), digits)


@pytest.mark.parametrize(
    ("value", "texts"),
    [
        (arb(1), ("1.000", "0.00050")),
        (arb(1, 1e-9), ("1.000", "0.00050")),
        (arb(1, 1e-4), None),
        (arb(-99999), ("-1.000e5", "5.0e1")),
        (arb(0, 1e-99), None),
        (arb(2, INFINITE), None),
        (arb.nan(), None),
    ],
    ids=str,
)
def test_exact_and_hopeless_values(value, texts):
    assert rounded_ball(value, 2) == texts


def test_huge_exponents_and_many_digits():
    assert rounded_ball(arb("1.23456e-100000000000000000000"), 1) == (
        "1.23e-100000000000000000000",
        "5.0e-100000000000000000003",
    )
    assert rounded_ball(arb(1), 5000) == ("1." + "0" * 5001, "5.0e-5002")


def test_zero_needs_a_ball_that_holds_it_and_is_narrow():
    assert zero_ball(arb(1e-12, 2e-12), [], 3) == ("0", "5.0e-7")
    assert zero_ball(arb(3e-12, 2e-12), [], 3) is zero_ball(arb(0, 1e-8), ["0.0999"], 3) is None
