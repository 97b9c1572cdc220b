from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hiprec import InputError, tabulate
from hiprec.tables.schema.inputs import Z, read_axis


def points(text):
    return list(read_axis(Z, text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.001:10:5:log", "0.001 0.01 0.1 1 10"),
        ("-8:-1:4: LOG", "-8 -4 -2 -1"),
        ("1/3:3:3:log", "1/3 1 3"),
        ("2:2:1:log", "2"),
        ("1/131072:1/524288:3:log", "1/131072 3.81469726562e-6 1/524288"),  # A tie goes to even.
        ("1/3:-1/2:3", "1/3 -1/12 -1/2"),
    ],
)
def test_ranges(text, expected):
    assert points(text) == list(map(Fraction, expected.split()))


@given(st.integers(-30, 5), st.integers(1, 9), st.integers(2, 40))
def test_a_geometric_range_is_rounded_to_twelve_figures(exponent, stop, count):
    with mpmath.workdps(50):
        true = (mpmath.mpf(10) ** (exponent * (1 - t)) * stop**t for t in mpmath.linspace(0, 1, count))
        expected = [Fraction(mpmath.nstr(x, 12)) for x in true]
    assert points(f"1e{exponent}:{stop}:{count}:log") == expected


def test_tabulate_takes_xi_where_it_takes_beta():
    table = tabulate("stress", alpha=2, z=-1, xi=[Fraction(1, 6), 0], digits=3)
    assert [row["beta"] for row in table] == [Fraction(-1, 12), Fraction(-1, 4)]
    with pytest.raises(InputError, match="xi = 0: does not apply"):
        tabulate("green", alpha=2, kappa=1, z=1, xi=0)
