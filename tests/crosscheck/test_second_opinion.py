"""What `verify` compares with the cross-check, and what it says it left out."""

import pytest

from hiprec import crosscheck, tabulate, verify
from hiprec.crosscheck import Estimate, OutOfReachError
from hiprec.crosscheck.estimates import mp, precision

BARRIER = "3*step(1 - abs(z))"


@pytest.mark.parametrize(
    ("kind", "inputs", "count"),
    [
        ("green", {"profile": BARRIER, "kappa": 1, "z": "0.5", "digits": 30}, 3),
        ("stress", {"profile": BARRIER, "z": "0.5", "digits": 5}, 5),
        ("spectrum", {"profile": "z^2", "count": 1, "digits": 5}, 1),
    ],
)
def test_a_table_of_a_profile_is_cross_checked(kind, inputs, count):
    found = verify(tabulate(kind, **inputs), cross_check=True)
    assert (found.passed, found.cross_checked, found.notes) == (True, count, ())


def test_the_29th_digit_is_compared(monkeypatch):
    green = crosscheck.green

    def moved(*inputs, **options):
        found = green(*inputs, **options)
        with precision(60):
            return found | {"g": Estimate(mp.mpf(found["g"].value) + mp.mpf("1e-29"), found["g"].error)}

    monkeypatch.setattr(crosscheck, "green", moved)
    found = verify(tabulate("green", alpha=6, kappa=1, z=1, digits=30), cross_check=True)
    assert [failure.quantity for failure in found.failures] == ["g"]


def test_digits_past_30_are_said_to_be_left_out():
    found = verify(tabulate("green", alpha=6, kappa=1, z=1, digits=31), cross_check=True)
    assert found.notes == ("1 row partly cross-checked; row 1: only the first 30 digits are compared",)


def test_fewer_digits_are_compared_where_30_are_out_of_reach(monkeypatch):
    green = crosscheck.green

    def weak(*inputs, digits, **options):
        if digits > 20:
            raise OutOfReachError("too many digits")
        return green(*inputs, digits=digits, **options)

    monkeypatch.setattr(crosscheck, "green", weak)
    found = verify(tabulate("green", alpha=6, kappa=1, z=1, digits=30), cross_check=True)
    assert found.cross_checked == 3
    assert found.notes == ("1 row partly cross-checked; row 1: only the first 15 digits are compared",)


def test_a_value_that_mpmath_cannot_tell_from_0_does_not_count_as_agreeing():
    found = verify(tabulate("green", profile=BARRIER, kappa=1, z=22, digits=15), cross_check=True)
    assert (found.passed, found.cross_checked) == (True, 1)
    assert "g_z is too small for mpmath to tell from 0" in found.notes[0]
