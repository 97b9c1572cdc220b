"""Eigenvalues on the whole line, against closed forms and the engine for walls."""

from fractions import Fraction

import pytest
from flint import arb

from hiprec import HiprecWarning, InputError, PowerWall, Profile, spectrum
from hiprec.certified.profiles.spectrum import levels, plan
from hiprec.solutions.transfer.cell import Recipe
from hiprec.solutions.transfer.step import Step

from support import assert_ball

pytestmark = pytest.mark.usefixtures("fine_precision")
PI = arb.pi()


def energies(text, count, digits):
    found = spectrum(Profile(text), count, digits=digits)
    assert [level.n for level in found] == list(range(len(found)))
    return [level.E for level in found]


def assert_levels(found, expected, digits):
    for value, truth in zip(found, expected, strict=True):
        assert_ball(value, arb(truth), digits)


@pytest.mark.parametrize("digits", [3, 30])
def test_an_oscillator_off_the_centre(digits):
    assert_levels(energies("(z - 1/3)^2 - 4", 5, digits), [-3, -1, 1, 3, 5], digits)


def test_a_kink_has_the_zeros_of_airys_function():
    zeros = [-arb.airy_ai_zero(n // 2 + 1, derivative=1 - n % 2) for n in range(4)]
    assert_levels(energies("abs(z)", 4, 15), zeros, 15)


def test_an_even_power_has_the_levels_of_both_half_lines():
    halves = [spectrum(PowerWall(4), 2, boundary=end, digits=20) for end in ("neumann", "dirichlet")]
    assert_levels(
        energies("z^4", 4, 15), [level.E for pair in zip(*halves, strict=True) for level in pair], 15
    )


def test_a_close_pair_is_told_apart():
    """Two square wells: the even and the odd level each solve an equation in closed form."""
    even, odd = energies("25*(1 - step(1 - abs(abs(z) - 4)))", 2, 20)
    assert 0 < odd - even < 1e-12
    for E, barrier in (even, arb.tanh), (odd, arb.coth):

        def mismatch(E, barrier=barrier):
            k, w = E.sqrt(), (25 - E).sqrt()
            return 2 * k - (w / k).atan() - (w * barrier(3 * w) / k).atan()

        assert mismatch(E.lower()) < 0 < mismatch(E.upper())


def test_a_pair_too_close_for_the_digits_is_given_twice():
    first, second = energies("(z^2 - 16)^2", 2, 4)
    assert_ball(first, second, 4)
    assert 7.9 < first < 8


def test_a_narrow_well_far_away_is_found():
    """As a delta well of strength 10, it binds at −25."""
    (E,) = energies("1 - 1e7*step(z - 1000)*step(1000.000001 - z)", 1, 8)
    assert abs(E + 24) < 1e-3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        pytest.param("-15/4*sech(z)^2", [-2.25, -0.25], id="Poschl-Teller"),
        pytest.param("-2*sech(z)^2", [-1], id="a resonance at the threshold"),
        pytest.param("exp(-2*z) - 4*exp(-z)", [-2.25, -0.25], id="Morse"),
        pytest.param("tanh(z)", [], id="a step"),
        pytest.param("max(z, 0)^2", [], id="a wall"),
        pytest.param("pi - 15/4*sech(z)^2", [PI - 2.25, PI - 0.25], id="below an irrational level"),
        pytest.param("pi + exp(-z^2)", [], id="a barrier on an irrational level"),
        pytest.param("sqrt(2) + erf(z)", [], id="a step from an irrational level"),
        pytest.param("1e40*pi + exp(-z^2)", [], id="a level whose rounding holds a fraction"),
        pytest.param("pi - 1e-55*exp(-z^2)", [], id="a well within the margin of the note"),
    ],
)
def test_fewer_levels_than_asked_come_with_a_note(text, expected):
    with pytest.warns(HiprecWarning, match=f"only {len(expected)} of the 4 .* no other eigenvalue"):
        assert_levels(energies(text, 4, 6), expected, 6)


def test_an_eigenvalue_that_is_zero_comes_with_a_note():
    with pytest.warns(HiprecWarning, match="told from 0 at n = 1"):
        _, E = energies("z^2 - 3", 2, 4)
    assert E.contains(0)
    assert E.rad() < 1e-8


def test_a_boundary_is_refused():
    with pytest.raises(InputError, match="whole line"):
        spectrum(Profile("z^2"), 1, boundary="neumann")


@pytest.fixture
def misplace(monkeypatch):
    """Return a function that makes the search for each root miss by so many radii."""
    roots = plan.roots

    def by(radii):
        def missed(*arguments):
            return [((square + radii * radius).mid(), radius) for square, radius in roots(*arguments)]

        monkeypatch.setattr(plan, "roots", missed)
        monkeypatch.setattr(levels, "settle", lambda compute, *_: compute(40))

    levels.line_levels.cache_clear()
    yield by
    levels.line_levels.cache_clear()


@pytest.mark.parametrize("radii", [-0.5, 0.5])
def test_the_radius_covers_a_root_off_the_centre(misplace, radii):
    misplace(radii)
    assert_levels(energies("z^2", 2, 6), [1, 3], 6)


@pytest.mark.filterwarnings("ignore::hiprec.HiprecWarning")
@pytest.mark.parametrize("radii", [-2, 2])
def test_a_root_outside_its_bracket_has_no_bound(misplace, radii):
    misplace(radii)
    assert not any(E.is_finite() for E in energies("z^2", 2, 6))


@pytest.mark.filterwarnings("ignore::hiprec.HiprecWarning")
def test_the_edge_of_the_continuum_is_no_level(misplace, monkeypatch):
    def one_step(line, *_, **__):
        return [[Step(line, Fraction(0), Fraction(1), Recipe(0, Fraction(0), 0, 64))]]

    misplace(0)
    monkeypatch.setattr("hiprec.certified.profiles.sturm.plan.stretches", one_step)
    monkeypatch.setattr(plan, "windows", lambda *_: ([plan.Window(Fraction(-1), Fraction(1), 1)], 0, []))
    monkeypatch.setattr(plan, "roots", lambda *_: [(arb(1), arb(0.25))])
    assert not energies("0", 1, 3)[0].is_finite()
