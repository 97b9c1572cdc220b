"""Assertions on balls. Each demands that a ball is finite, narrow and right."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from flint import arb

from hiprec.balls.precision import working_precision


def is_narrow(value, digits):
    with working_precision(64):
        return value.is_finite() and (value.rad() <= abs(value.mid()) * arb(10) ** -digits or value.is_zero())


def assert_narrow(value, digits):
    assert is_narrow(value, digits), value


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


def assert_encloses(value, truth):
    """For a ball that is wide on purpose: it is finite, and holds a `truth` that is far sharper."""
    assert value.is_finite(), value
    assert truth.is_finite(), truth
    assert value.overlaps(truth), f"{value.mid()} ± {value.rad()} misses {truth}"
    assert 10_000 * truth.rad() <= value.rad() or is_narrow(truth, 40), f"{truth} cannot test {value}"


def as_fractions(value):
    """The two ends of a finite ball, exactly."""
    middle, radius = (
        int(m) * Fraction(2) ** int(e) for m, e in (value.mid().man_exp(), value.rad().man_exp())
    )
    return middle - radius, middle + radius


def watch_error_terms(monkeypatch, module):
    """Return a dict that fills with the radius that each error term of this module adds, in all."""
    added, widen = defaultdict(arb), module.widen

    def watched(value, error, term):
        added[term] += widen(arb(0), error, term).rad()
        return widen(value, error, term)

    monkeypatch.setattr(module, "widen", watched)
    return added
