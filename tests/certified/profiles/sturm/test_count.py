"""Lemma “bracketed count”, on covers that no planner would choose."""

import math
from fractions import Fraction
from itertools import pairwise

import pytest
from closed_forms import real
from solvable_profiles import line

from hiprec.certified.profiles.sturm.count import Cover
from hiprec.certified.profiles.sturm.cover import wells_below
from hiprec.solutions.transfer.cell import Recipe
from hiprec.solutions.transfer.step import Step

pytestmark = pytest.mark.usefixtures("fine_precision")

# Its eigenvalues are −7, −5, −3, −1, 1, …
OSCILLATOR = "z^2 - 8"
TWO_WELLS = "1 - 6*step(1 - abs(abs(z) - 4))"


def cover(text, *stretches, length=3):
    """Each stretch is the list of the ends of its steps."""
    lowered, wells = wells_below(line(text), Fraction(0))
    recipe = Recipe(length, Fraction(2**40), 6, 100)
    steps = [[Step(lowered, *map(Fraction, ends), recipe) for ends in pairwise(s)] for s in stretches]
    return Cover(lowered, wells, steps, 128)


def counts(found, square):
    return found.fewest_up_to(real(square)), found.most_below(real(square)).number


@pytest.mark.parametrize(
    ("square", "count"), [(8, 0), ("7.0001", 0), ("6.9999", 1), (4, 2), ("1.0001", 3), ("0.9999", 4), (0, 4)]
)
def test_a_long_cover_counts_exactly(square, count):
    assert counts(cover(OSCILLATOR, range(-6, 7)), square) == (count, count)


@pytest.mark.parametrize("ends", [range(-3, 4), range(-1, 2), range(5), range(-6, -3)])
def test_a_short_cover_still_bounds_the_count(ends):
    found = cover(OSCILLATOR, ends)
    for square in map(Fraction, ("0", "0.99", "1.01", "2.99", "3.01", "4.99", "5.01", "6.99", "7.01")):
        fewest, most = counts(found, square)
        assert fewest <= sum(level > square for level in (1, 3, 5, 7)) <= most


def test_a_zero_at_the_end_of_a_step_is_counted_once():
    """At −5 the solution is odd, and the sign of y at z = 0 is in doubt."""
    assert counts(cover(OSCILLATOR, [Fraction(n, 2) for n in range(-24, 25)]), 5) == (1, 2)


def test_wells_may_be_covered_one_by_one():
    """Each alone has the eigenvalues −3.8 and −0.6."""
    found = cover(TWO_WELLS, range(-7, 0), range(1, 8), length=0)
    assert [counts(found, square) for square in (4, 2, "0.1")] == [(0, 0), (2, 2), (4, 4)]


def test_a_well_that_is_left_out_allows_no_upper_bound():
    assert counts(cover(TWO_WELLS, range(-7, 0), range(6, 8), length=0), 2) == (1, math.inf)
    assert counts(cover(TWO_WELLS, range(-7, 0), length=0), 2) == (1, math.inf)
    assert counts(cover(TWO_WELLS), 2) == (0, math.inf)


@pytest.mark.parametrize(
    "stretches",
    [
        pytest.param([[-6, -5, -3, 3, 5, 6]], id="a step that may hold two zeros"),
        pytest.param([range(-7, 7), range(2, 8)], id="stretches that overlap"),
        pytest.param([range(8), range(-7, 1)], id="stretches that fall"),
        pytest.param([range(-7, 8), []], id="an empty stretch"),
    ],
)
def test_an_unsound_cover_proves_nothing(stretches):
    assert counts(cover(TWO_WELLS, *stretches, length=0), 2) == (0, math.inf)


def test_steps_that_do_not_join_prove_nothing():
    whole = cover(OSCILLATOR, range(-6, 7))
    (steps,) = whole.stretches
    assert counts(Cover(whole.line, whole.wells, [steps[:5] + steps[7:]], 128), 2) == (0, math.inf)


def test_a_negative_square_proves_nothing():
    assert counts(cover(OSCILLATOR, range(-6, 7)), -2) == (0, math.inf)
