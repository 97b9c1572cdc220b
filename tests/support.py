"""Assertions on balls. Each demands that a ball is finite, narrow and right."""

from decimal import Decimal

from flint import arb

from hiprec.balls.precision import working_precision


def assert_narrow(value, digits):
    with working_precision(64):
        assert value.is_finite(), value
        assert value.rad() <= abs(value.mid()) * arb(10) ** -digits or value.is_zero(), value


def listed(text):
    """A value as a table lists it: good to one unit in its last digit. "0" is exact."""
    with working_precision(64 + 4 * len(text)):
        return arb(0) if text == "0" else arb(text) + arb(0, arb(10) ** Decimal(text).as_tuple().exponent)


def assert_ball(value, expected, digits):
    """`expected` is a ball or a listed decimal, and must itself have the digits."""
    expected = listed(expected) if isinstance(expected, str) else expected
    assert_narrow(value, digits)
    assert_narrow(expected, digits)
    assert value.overlaps(expected), f"{value.str(digits + 5)} misses {expected.str(digits + 5)}"
