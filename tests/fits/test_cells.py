"""Cells that are cut from a model whose polynomial and error are given."""

from fractions import Fraction

import pytest
from closed_forms import real
from fit_truths import span
from flint import arb

from hiprec.fits import plan
from hiprec.fits.cells import cells_of
from hiprec.fits.chebyshev import Series
from hiprec.fits.tolerance import Tolerance

pytestmark = pytest.mark.usefixtures("fine_precision")

TOLERANCE = Tolerance(None, Fraction(0), Fraction(1))


def assert_states_twice_its_error(row, error):
    """The truth is the polynomial plus its whole error, and at 1 each Chebyshev polynomial is 1."""
    (cell,) = cells_of(Series((span(-1, 1),), [row], error, 256), "g", TOLERANCE)
    value, truth = cell.enclose([Fraction(1)]), sum(row) + error
    assert value.contains(truth)
    assert 2 * abs(value.mid() - truth) <= real(cell.error) <= 0.25
    assert real(cell.floor) <= row[0] - sum(map(abs, row[1:])) - error
    return cell


def test_terms_that_are_dropped():
    cell = assert_states_twice_its_error([arb(10), arb(1), arb(0.049)], arb(0.024))
    assert len(cell.coefficients[0]) == 2


def test_coefficients_that_are_rounded_coarsely(monkeypatch):
    monkeypatch.setattr(plan, "SPARE_DECIMALS", 0.5)
    assert_states_twice_its_error([arb(10.04), arb(1.03)], arb(0.02))
