"""Lemma “brackets contract”: however short the way, the balls hold u and v."""

import math
from fractions import Fraction

import pytest
from closed_forms import real
from solvable_profiles import BARRIER, EXPONENTIAL, SECH_WELL, SOLUTIONS, line, true_slopes

from hiprec.certified.profiles.plan import Need
from hiprec.certified.profiles.slopes import sweep
from hiprec.certified.profiles.slopes.sweep import Request, slopes
from hiprec.solutions.transfer.step import Band

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")


def beside_the_truth(text, z, groups, nats):
    """Carry each group of κ as a band, and pair each slope with its value."""
    bands = tuple(Band([real(kappa) ** 2 for kappa in group]) for group in groups)
    needs = tuple(Need(math.log(min(group)), math.log(max(group)) + 1e-6, -nats) for group in groups)
    found = slopes(line(text), Fraction(z), Request(bands, needs, 0))
    truths = [true_slopes(SOLUTIONS[text], kappa, z) for group in groups for kappa in group]
    return [pair for both in zip(found, truths, strict=True) for pair in zip(*both, strict=True)]


@pytest.mark.parametrize("text", [EXPONENTIAL, SECH_WELL, BARRIER])
def test_bands_travel_together(text):
    for value, truth in beside_the_truth(text, "-4/7", [(0.125, 0.5, 1), (3, 4), (40,)], 30):
        assert_ball(value, truth, 10)


@pytest.mark.parametrize("nats", [-5, 0, 3, 6])
@pytest.mark.parametrize("text", [EXPONENTIAL, SECH_WELL])
def test_the_radius_covers_a_start_that_is_too_near(text, nats):
    for value, truth in beside_the_truth(text, "-1/3", [(2,), (3,)], nats):
        assert_encloses(value, truth)


def test_a_step_of_another_potential_is_not_used(monkeypatch):
    planned = sweep.step_around
    monkeypatch.setattr(sweep, "step_around", lambda _, *rest: planned(line(EXPONENTIAL), *rest))
    with pytest.raises(ValueError, match="another potential"):
        beside_the_truth(BARRIER, "-4/7", [(1,)], 30)
