"""The eigenvalues against published values and closed forms, and each step of the proof of their index."""

import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import eigh_tridiagonal

from hiprec import AccuracyError, InputError, PowerSumWall, PowerWall, convergence_radius, spectrum
from hiprec.balls.precision import working_precision
from hiprec.certified.spectrum import brackets, plan
from hiprec.certified.spectrum.sturm import Shot, most_below
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.truncation import Cut

from support import assert_ball, assert_narrow

QUADRATIC = PowerWall(2)


@pytest.mark.parametrize(
    ("alpha", "boundary", "n", "published", "digits"),
    [
        # The first zeros of Ai' and Ai.
        (1, "neumann", 0, "1.018792971647471089017324783399743824218", 38),
        (1, "dirichlet", 0, "2.338107410459767038489197252446735440638", 38),
        # NumberDB, the quartic oscillator.
        (4, "neumann", 0, "1.0603620904841828996470460166926635455152087285290", 48),
        (4, "dirichlet", 0, "3.7996730298013941687830941885125689577660654673274", 48),
        # Pryce, SLTSTPAK (ACM TOMS 789), problem 17.
        (3, "dirichlet", 0, "3.4505626899", 10),
        (3, "dirichlet", 24, "228.52088139", 10),
    ],
)
def test_published_eigenvalues(alpha, boundary, n, published, digits):
    found = spectrum(PowerWall(alpha), n + 1, boundary=boundary, digits=digits + 2)[n]
    assert found.n == n
    assert_ball(found.E, published, digits)


@pytest.mark.parametrize(("boundary", "lowest"), [("neumann", 1), ("dirichlet", 3)])
@pytest.mark.parametrize(("count", "digits"), [(26, 30), (2, 150), (3, 1)])
def test_the_oscillator_skips_no_level(boundary, lowest, count, digits):
    for n, level in enumerate(spectrum(QUADRATIC, count, boundary=boundary, digits=digits)):
        assert_ball(level.E, arb(4 * n + lowest), digits)


def test_the_linear_wall_has_the_zeros_of_airy_scaled_by_the_coupling():
    with working_precision(200):
        for level in spectrum(PowerWall(1, coupling=10**30), 15):
            assert_ball(level.E, -arb.airy_ai_zero(level.n + 1) * 10**20, 30)


def by_finite_differences(wall, count, boundary, end):
    """On cell centres, with Richardson's step."""

    def levels(cells):
        h = end / cells
        z = (np.arange(cells) + 0.5) * h
        diagonal = 2 / h**2 + sum(float(c) * z ** float(alpha) for c, alpha in wall.terms)
        diagonal[0] += (1 if boundary == "dirichlet" else -1) / h**2
        off = np.full(cells - 1, -1 / h**2)
        return eigh_tridiagonal(diagonal, off, True, "i", (0, count - 1), tol=1e-9)

    return (4 * levels(4000) - levels(2000)) / 3


@pytest.mark.parametrize("boundary", ["dirichlet", "neumann"])
@pytest.mark.parametrize(
    ("wall", "end"),
    [(PowerWall("1/2"), 45), (PowerWall(200), 1.15), (PowerSumWall("5*z^0.5 + z^12"), 2.2)],
)
def test_soft_hard_and_mixed_walls_agree_with_finite_differences(wall, end, boundary):
    found = spectrum(wall, 5, boundary=boundary, digits=12)
    for level, expected in zip(found, by_finite_differences(wall, 5, boundary, end), strict=True):
        assert_narrow(level.E, 12)
        assert float(level.E) == pytest.approx(expected, rel=2e-4)


@settings(max_examples=12)
@given(alpha=st.fractions(1, 40, max_denominator=4), boundary=st.sampled_from(["dirichlet", "neumann"]))
def test_a_ball_at_few_digits_holds_the_one_at_many(alpha, boundary):
    rough, fine = (spectrum(PowerWall(alpha), 2, boundary=boundary, digits=digits) for digits in (3, 20))
    for wide, narrow in zip(rough, fine, strict=True):
        assert wide.E.contains(narrow.E)
        assert_narrow(narrow.E, 20)


def test_the_radius_of_convergence_is_the_root_of_the_lowest_level():
    with working_precision(200):
        assert_ball(convergence_radius(QUADRATIC, digits=40), arb(3).sqrt(), 40)
        assert_ball(convergence_radius(PowerWall(6)) ** 2, "4.33859871151", 11)


@pytest.mark.parametrize("cut", [Cut(2, 30), Cut(30, 2), Cut(4, 4)])
def test_a_short_series_covers_the_solution(cut):
    """At E = 3 the solution is z e^(−z²/2)."""
    with working_precision(128):
        shot, weight = Shot.to(QUADRATIC, Series.G, Fraction(2), arb(3), cut), arb(-2).exp()
        for found, true in ((shot.value, 2 * weight), (shot.slope, -3 * weight)):
            assert found(arb(-3)).is_finite()
            assert found(arb(-3)).contains(true)


def test_the_parity_is_given_only_where_it_is_proved():
    with working_precision(128):
        shot = Shot.to(QUADRATIC, Series.G, Fraction(5), arb(20), Cut(60, 60))
        assert [shot.parity(arb(E)) for E in (1, 5, 9, 13)] == [0, 1, 0, 1]
        assert [shot.parity(arb(E)) for E in (3, 21, -1)] == [None] * 3


@pytest.mark.parametrize(("series", "lowest"), [(Series.C, 1), (Series.G, 3)])
def test_the_count_is_never_too_low_and_exact_between_levels(series, lowest):
    for n in (0, 1, 7):
        level = arb(4 * n + lowest)
        assert most_below(QUADRATIC, series, level + 2.0**-20, Fraction(12)) == n + 1
        assert most_below(QUADRATIC, series, level + 2, Fraction(12)) == n + 1
    assert most_below(QUADRATIC, series, arb(30), Fraction(2)) == math.inf


def test_guesses_that_skip_two_levels_prove_nothing(monkeypatch):
    """Their parities are all right, so only the count can notice."""
    monkeypatch.setitem(plan._OFFSETS, Series.G, 2.75)
    with pytest.raises(AccuracyError):
        spectrum(PowerWall(2, coupling=7), 1, digits=5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"count": 0}, "count = 0: must be at least 1"),
        ({"count": 2000}, "count = 2000: is past the limit of .* eigenvalues"),
        ({"boundary": "robin"}, "must be dirichlet or neumann"),
        ({"digits": 1001}, "past the limit of 1000"),
        ({"wall": PowerWall("1e-12")}, "rises too slowly"),
        ({"wall": 2}, "must be a PowerWall"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        spectrum(**{"wall": QUADRATIC, "count": 1} | arguments)


def test_a_group_that_is_not_proved_keeps_the_places_of_its_levels(monkeypatch):
    monkeypatch.setattr(plan, "shooting", lambda *_: None)
    found = brackets.eigenvalues(PowerWall(2), Series.G, 3, 7, 30, 60)
    assert [E.is_finite() for E in found] == [False] * 4
