"""Lemma “stable vacuum”, and the refusal of every other."""

import re
from fractions import Fraction

import pytest
from solvable_profiles import SECH_WELL, SOLUTIONS, SQUARE_WELL, line, true_slopes

from hiprec import InputError, Profile, green, stress
from hiprec.certified.profiles.sturm.vacuum import vacuum_of

# Each with a number just below its lowest eigenvalue.
UNSTABLE = {
    "-1": -1,
    "-2*sech(z)^2": -1,
    "z^2 - 1.000001": -1e-6,
    "tanh(z)": -1,
    "-1e-6*step(1 - abs(z))": -1e-12,
    "1 - 1e7*step(z - 1000)*step(1000.000001 - z)": -24,
    "1 - 3e6*exp(-1e12*(z + 1000)^2)": -6.07,
}


@pytest.mark.parametrize("text", UNSTABLE)
def test_an_unstable_vacuum_is_refused_with_a_true_negative_bound(text):
    with pytest.raises(InputError, match="unstable") as refusal:
        green(Profile(text), 5, 0, digits=3)
    assert UNSTABLE[text] < float(re.search(r"is below (\S+)$", str(refusal.value))[1]) < 0


def test_stress_refuses_it_too():
    with pytest.raises(InputError, match="unstable"):
        stress(Profile("z^2 - 2"), 5, digits=3)


def test_a_zero_mode_is_named():
    with pytest.raises(InputError, match="zero mode"):
        green(Profile("z^2 - 1"), 1, 0, digits=3)


@pytest.mark.parametrize("text", ["0", "1 + tanh(z)", "(z^2 - 1)^2", "1 + sin(z)"])
def test_a_potential_that_is_nowhere_negative_has_no_zones(text):
    assert vacuum_of(line(text)).zones == []


@pytest.mark.parametrize("text", [SECH_WELL, SQUARE_WELL])
@pytest.mark.usefixtures("fine_precision")
def test_outside_the_zones_no_slope_is_negative(text):
    vacuum = vacuum_of(line(text))
    assert not vacuum.is_clear(Fraction(0))
    assert not vacuum.is_clear(Fraction(-1000), Fraction(1000))
    assert vacuum.is_clear(Fraction(100), Fraction(1000))
    for z in filter(vacuum.is_clear, (Fraction(n, 4) for n in range(-40, 41))):
        assert all(slope > 0 for slope in true_slopes(SOLUTIONS[text], 0, z))


@pytest.mark.parametrize("text", ["1 - 100*exp(-10000*z^2)", "100*step(z - 2) - step(1 - abs(z))/10"])
def test_a_flat_tail_may_be_what_keeps_a_well_stable(text):
    assert not vacuum_of(line(text)).is_clear(Fraction(0))


def test_a_tail_that_stays_negative_is_a_zone():
    vacuum = vacuum_of(line("step(2 - z)*(z - 2)^2 - step(z - 2)/(20*z^2)"))
    assert not vacuum.is_clear(Fraction(10**9))
