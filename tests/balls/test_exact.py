from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st

from hiprec import InputError
from hiprec.balls.exact import ball, exact, exact_text, power
from hiprec.balls.precision import working_precision

from support import as_fractions, assert_ball, assert_narrow

TENTH = Fraction(1, 10)


@pytest.mark.parametrize(
    "value",
    ["0.1", ".1", " +1e-1 ", "1/10", "0.5 / 5", "10E-2", TENTH, Decimal("0.1"), fmpq(1, 10)],
    ids=repr,
)
def test_a_tenth_is_exact(value):
    assert exact(value, "z") == TENTH


@pytest.mark.parametrize("value", [-3, "−3", "-3.", np.int8(-3), np.float32(-3), fmpz(-3), -3.0], ids=repr)
def test_whole_numbers_of_every_type(value):
    number = exact(value, "z")
    assert number == -3
    assert type(number.numerator) is int  # A numpy integer would overflow later.


def test_a_float_is_the_binary_number_that_it_holds():
    assert exact(0.1, "z") == Fraction(3602879701896397, 2**55)
    assert exact(np.float32(0.1), "z") == Fraction(13421773, 2**27)


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        *((text, "not a finite number") for text in ("", "inf", "nan", "1D-3", "0x10", "1_0", "٣", "1\n2")),
        *(
            (x, "not a finite number")
            for x in (float("nan"), float("inf"), Decimal("NaN"), np.float32("inf"))
        ),
        *((x, "must be an int") for x in (None, 1j, b"1", arb(1), np.True_)),
        *((x, "limit of 1000 digits") for x in ("1e999999999", "1e-1001", "9" * 5000, Decimal("1e99999999"))),
        pytest.param(10**5000, "limit of 1000 digits", id="huge"),
        (True, "not a number"),
        ("1/0", "divides by zero"),
        ("1/2/3", "more than one slash"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_bad_numbers_get_one_short_line(value, reason):
    with pytest.raises(InputError, match=f"^kappa = .*{reason}") as caught:
        exact(value, "kappa")
    assert caught.value.argument == "kappa"
    assert str(caught.value).isprintable()
    assert len(str(caught.value)) < 160


@given(st.text("0123456789+-−./eE _", max_size=12))
def test_any_text_is_read_as_python_reads_it_or_refused(text):
    with suppress(InputError):
        number = exact(text, "z")
        top, _, bottom = text.replace("−", "-").partition("/")
        assert number == Fraction(top) / Fraction(bottom or 1)


@given(st.fractions() | st.decimals(-(10**40), 10**40, places=45).map(Fraction))
def test_text_loses_nothing(number):
    assert Fraction(exact_text(number)) == number


@given(st.fractions())
def test_a_ball_holds_its_fraction(number):
    with working_precision(40):
        value = ball(number)
    low, high = as_fractions(value)
    assert low <= number <= high
    assert_narrow(value, 11)


@pytest.mark.usefixtures("fine_precision")
def test_powers_where_flint_gives_nan():
    assert power(arb(0), Fraction(1, 3)).is_zero()
    assert power(arb(0), 2).is_zero()
    assert_ball(power(arb(27), Fraction(-2, 3)), arb(1) / 9, 100)
