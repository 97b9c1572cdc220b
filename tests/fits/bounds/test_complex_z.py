"""The spread of V off the real axis."""

from fractions import Fraction

import pytest
from flint import arb
from solvable_profiles import line

from hiprec.fits import plan
from hiprec.fits.bounds.complex_z import spread_on


@pytest.mark.parametrize("columns", [-4, 0, 1, 4])
def test_the_boxes_cover_the_rectangle_however_many_are_planned(monkeypatch, columns):
    """|z²| is 2 at the corner 1 + i."""
    monkeypatch.setattr(plan, "COLUMNS", columns)
    piece = line("z^2").piece(Fraction(-1), Fraction(1))
    assert 2 <= spread_on(piece, arb(0), arb(0), arb(1), arb(1)) < 4
