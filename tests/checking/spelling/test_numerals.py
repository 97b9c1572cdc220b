import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hiprec.checking.spelling.numerals import NotANumber, as_fraction, read_numeral

SPELLINGS = {
    "-0.00125": [
        *("-1.25e-3", "-1.25E-003", "-.125D-02", "-0.125d-2", "-1.25Q-3", "-0.125-002", "-1.25e-3_dp"),
        *("-1.25e-3L", "-0.00125f", "-1.25f-3", "−1.25e−3", "-0,00125", "-1,25E-03", "-1/800", "-1//800"),
        *("-1.25*^-3", "-1.25`*^-3", "-1.25`15.95*^-3", "-0.00125``20.", "-1.25*10^-3", "-1.25 × 10^(-3)"),
        *("np.float64(-0.00125)", "mpf('-0.00125')", "[-0.00125 +/- 3.1e-20]", "－０.００１２５"),
        *(
            "(-0.00125+0j)",
            "-1.25e-3 - 0.0im",
            "(-0.00125, 0.0)",
            "-0.00125 + 0.*I",
            "'-0.00125'",
            "'-0,00125",
            '="-0.00125"',
        ),
    ],
    "1234.5": [
        "+1234.5",
        "1,234.5",
        "1.234,5",
        "1 234,5",
        "1\u202f234,5",
        "1'234.5",
        "0.12345E 04",
        "0x1.34ap+10",
    ],
    "3": ["3", "3.", "3.`16.", "0X1.8P1", "0x3p0", "003", "3.0_8"],
    "1.5e200": ["0.15+201", "1.5D+200"],
    "0.1234567890123456789012345678901234567891": ["1.234567890123456789012345678901234567891D-01"],
}


@pytest.mark.parametrize(("value", "cell"), [(v, cell) for v, cells in SPELLINGS.items() for cell in cells])
def test_every_spelling_gives_the_exact_number(value, cell):
    assert as_fraction(read_numeral(cell)) == Fraction(value)


@pytest.mark.parametrize(
    "cell",
    ["nan", "-nan(ind)", "NaNQ", "1.#QNAN0", "-1.#IND", "Indeterminate", "#DIV/0!", "#N/A", "NA", "****"],
)
def test_failed_computations_are_nan(cell):
    assert math.isnan(read_numeral(cell))


@pytest.mark.parametrize("cell", ["inf", "-Infinity", "+Inf", "1.#INF00", "ComplexInfinity", "∞"])
def test_infinities(cell):
    assert math.isinf(read_numeral(cell))


@pytest.mark.parametrize(
    "cell",
    [
        *("1.5e", "1.5e-", "-", ".", "1.2.3", "2024-101", "1.5-10", "(1.5)", "1.5-", "5%", "1.5²", "1_000"),
        *("1/0", "2*0.5", "1+2j", "0x1.8", "1,23,4", "=1+1", "0x1p999999", "1e" + "9" * 1001, "1" * 20001),
    ],
    ids=lambda cell: cell[:12],
)
def test_what_is_not_certainly_a_number_is_refused(cell):
    with pytest.raises(NotANumber):
        read_numeral(cell)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_doubles_survive_their_usual_formats(number):
    assert as_fraction(read_numeral(number.hex())) == number
    for text in (repr(number), f"{number:.17E}".replace("E", "D"), f"{number:.17e}".replace(".", ",")):
        assert float(as_fraction(read_numeral(text))) == number
