"""Lemma “transfer polynomials”, against matrices in closed form."""

from fractions import Fraction

import pytest
from closed_forms import real
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from solvable_profiles import BARRIER, EXPONENTIAL, SECH_WELL, SOLUTIONS, line, true_matrix

from hiprec.balls.precision import working_precision
from hiprec.solutions.transfer.cell import Recipe
from hiprec.solutions.transfer.packed import Rows, Sums
from hiprec.solutions.transfer.step import Band, Matrix, Step

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")


def step_on(text, lower, upper, *, length=60, radius=4, reach=0, bits=128):
    return Step(line(text), Fraction(lower), Fraction(upper), Recipe(length, Fraction(radius), reach, bits))


def entries(step, matrix, kappa):
    return [entry for (entry,) in step.values(matrix, Band([real(kappa) ** 2]))]


def beside_the_truth(text, step, kappa, z):
    """Pair each entry of the matrix across the step, and of that from its centre to z, with its value."""
    found = entries(step, step.across, kappa) + entries(step, step.to_point(z), kappa)
    ways = (step.lower, step.upper), ((step.lower + step.upper) / 2, z)
    return zip(found, [x for way in ways for x in true_matrix(SOLUTIONS[text], kappa, *way)], strict=True)


@pytest.mark.parametrize("text", SOLUTIONS)
def test_one_step_serves_every_kappa_in_reach(text):
    step = step_on(text, "1/3", "5/6")
    for kappa in "1e-9", "1/7", "3.999":
        for value, truth in beside_the_truth(text, step, kappa, Fraction(2, 5)):
            assert_ball(value, truth, 28)


def test_the_mirrored_matrix_leads_back():
    step = step_on(SECH_WELL, 0, "1/2")
    a, b, c, d = true_matrix(SOLUTIONS[SECH_WELL], 1, step.upper, step.lower)
    for value, truth in zip(Matrix(*entries(step, step.across, 1)).mirrored(), (a, -b, -c, d), strict=True):
        assert_ball(value, truth, 28)


@pytest.mark.parametrize("length", [0, 1, 3])
@pytest.mark.parametrize("text", [EXPONENTIAL, SECH_WELL])
def test_the_radius_covers_a_short_polynomial_for_the_potential(text, length):
    step = step_on(text, "1/4", "1/2", length=length, reach=-4)
    for value, truth in beside_the_truth(text, step, 1, step.upper):
        assert_encloses(value, truth)


@pytest.mark.parametrize("reach", [-2, 0])
@pytest.mark.parametrize("bits", [2, 3, 4, 6, 8, 12, 20])
def test_the_radius_covers_coarse_rounding(bits, reach):
    """h²V is 1, so that rounding is the only error."""
    step = step_on(BARRIER, 0, 1, length=0, reach=reach, bits=bits)
    for value, truth in beside_the_truth(BARRIER, step, Fraction(2) ** (reach // 2) * 2 - Fraction(1, 64), 1):
        assert_encloses(value, truth)


@settings(max_examples=60)
@given(
    text=st.sampled_from(list(SOLUTIONS)),
    lower=st.fractions(-2, 1, max_denominator=12),
    width=st.fractions("1/64", 1, max_denominator=64),
    share=st.fractions(0, 1, max_denominator=9),
    kappa=st.fractions("1/1000", 5, max_denominator=1000),
    length=st.integers(-1, 30),
    radius=st.fractions("1/2", 9, max_denominator=4),
    reach=st.integers(-8, 6),
    bits=st.integers(-2, 100),
)
def test_any_recipe_gives_true_balls(text, lower, width, share, kappa, **recipe):
    step = step_on(text, lower, lower + width, **recipe)
    with working_precision(300):
        assert all(x.overlaps(y) for x, y in beside_the_truth(text, step, kappa, lower + share * width))


@pytest.mark.parametrize(
    ("step", "kappa", "z"),
    [
        pytest.param(step_on(BARRIER, 0, 1), "2.001", 1, id="kappa out of reach"),
        pytest.param(step_on(BARRIER, 0, 1), 1, 2, id="z outside"),
        pytest.param(step_on(BARRIER, 0, 2), "1/2", 1, id="a break inside"),
        pytest.param(step_on(BARRIER, 0, 1, bits=0), 1, 1, id="no bits"),
        pytest.param(step_on(EXPONENTIAL, 20, 21), 1, 21, id="a series too long"),
    ],
)
def test_a_failed_hypothesis_gives_no_bound(step, kappa, z):
    assert not any(map(arb.is_finite, entries(step, step.to_point(Fraction(z)), kappa)))


def test_the_radius_covers_the_rounded_powers_of_x(monkeypatch):
    """The rounding of the rows is far larger, so the sums are made as wrong as a larger error allows."""
    at = Rows.at

    def coarse(rows, x):
        (value, *values), (slope, *slopes), shift, error = at(rows, x)
        miss = 1 << shift + 100
        return Sums([value + miss, *values], [slope - miss, *slopes], shift, error + 2 * miss)

    monkeypatch.setattr(Rows, "at", coarse)
    for value, truth in beside_the_truth(BARRIER, step_on(BARRIER, 0, 1, length=0), 1, Fraction(1, 3)):
        assert_encloses(value, truth)


def test_the_radius_covers_the_powers_of_kappa_that_are_dropped(monkeypatch):
    monkeypatch.setattr("hiprec.solutions.transfer.step._telling_length", lambda entry: 1)
    for value, truth in beside_the_truth(BARRIER, step_on(BARRIER, 0, 1, length=0), "1.99", 1):
        assert_encloses(value, truth)
        assert value.rad() > 1e-20
