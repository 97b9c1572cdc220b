from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hiprec import InputError, PowerSumWall


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("z", [(1, 1)]),
        ("z^2 + 3*z^6", [(1, 2), (3, 6)]),
        ("3z**6+z**2", [(1, 2), (3, 6)]),
        (" + 3 z ^ 6\t+\nz^{2} ", [(1, 2), (3, 6)]),
        ("z^2 + 0.1*z^2", [("1.1", 2)]),
        ("1e-3*z^2.5", [("1/1000", "5/2")]),
        ("1e+2z^1e+1+z", [(1, 1), (100, 10)]),
        ("1/3*z^(5/2)", [("1/3", "5/2")]),
        ("(2/3) z^(4)/2", [("1/3", 4)]),
        ("z/2", [("1/2", 1)]),
        ("1/3z^2 - (-2}z", [(2, 1), ("1/3", 2)]),
        ("z^2/2 + (z/2)^6 + sqrt(z)", [(1, "1/2"), ("1/2", 2), ("1/64", 6)]),
        ("(1 + z)^2 - 1", [(2, 1), (1, 2)]),
        ("z^2^3*2^-1 + z^3/z", [(1, 2), ("1/2", 8)]),
        ("2z(1 + (8z)^(1/3))", [(2, 1), (4, "4/3")]),
    ],
)
def test_spellings(text, terms):
    assert PowerSumWall(text).terms == tuple((Fraction(c), Fraction(alpha)) for c, alpha in terms)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        *((text, "positive coefficients") for text in ("z^4 - z^2", "z^4 − z^2", "0*z", "(-1)*z", "z - z")),
        *((text, "positive exponents") for text in ("1 + z", "z^-2", "z^(-1/2)", "z^0")),
        *((text, "sum of powers") for text in ("exp(z)", "sqrt(2)*z", "pi*z", "sqrt(z + z^2)", "abs(z)")),
        *((text, "at character") for text in ("", "z +", "z^", "z²", "2,5*z", "z^2 3", "1 0*z", "(z", "z^z")),
        ("1 + z^6", r'--profile "1 \+ max\(z, 0\)\^6"'),
        ("1+tanh(z)", r'--profile "1 \+ tanh\(z\)"'),
        ("z + x^2", "unknown name 'x' at character 5"),
        ("__import__('math').pi*z", "unknown name"),
        ("z/2pi", "ambiguous"),
        ("9^9^9*z", "limit of 1000 digits"),
        ("(1e9*z)^999", "limit of 1000 digits"),
        ("(1 + z)^999", "needs 1 term to the limit"),
        ("(" * 33 + "z" + ")" * 33, "limit of 32 levels"),
        ("z" + "^1" * 900, "limit of 32 levels"),
        ("z^(1/0)", "divides by zero"),
        ("z/0", "divides by zero"),
        ("1e999999999*z", "limit of 1000 digits"),
        ("z^201", "limit of 200"),
        ("1e31*z", "limit of 1e30"),
        ("+".join(f"z^{n}" for n in range(1, 30)), "needs 1 term to the limit"),
        ("z^(1/7) + z^(1/11) + z^(1/13)", "common denominator"),
        ("z+" * 3000, "limit of 4000 characters"),
    ],
    ids=lambda text: text[:24],
)
def test_what_lies_outside_the_hypotheses_is_refused_with_the_cause(text, reason):
    with pytest.raises(InputError, match=f"^potential = .*{reason}"):
        PowerSumWall(text)


positive = st.fractions(Fraction(1, 4), 12, max_denominator=4)


@given(st.lists(st.tuples(st.fractions(Fraction(1, 1000), 10**6), positive), min_size=1, max_size=3))
def test_a_printed_wall_reads_back(terms):
    wall = PowerSumWall(terms)
    assert PowerSumWall(str(wall)) == wall


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*"zzz^^*+-/(){} .e", "**", "2", "3", "0", "1.5"]), max_size=9).map("".join))
def test_any_text_gives_a_wall_or_one_line(text):
    try:
        shown = str(PowerSumWall(text))
    except InputError as error:
        shown = str(error)
    assert shown.isprintable()
    assert "z" in shown or shown.startswith("potential = ")
