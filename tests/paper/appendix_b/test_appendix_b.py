"""Appendix B, against the linear wall's closed form in Airy functions and against the public series."""

import math
import pickle
import warnings
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from flint import arb, arb_poly
from mpmath import mp

from hiprec import (
    AccuracyError,
    HiprecWarning,
    InputError,
    PowerSumWall,
    PowerWall,
    green,
    pade,
    perturbative_green,
    two_parameter_spline,
    wkb_green,
)
from hiprec.balls.precision import working_precision
from hiprec.cli.app import run
from hiprec.paper.appendix_b.pade import positive_poles

LINEAR, SEXTIC = PowerWall(1), PowerWall(6)
SHAPES = {
    "linear": lambda A, B, k: A * k + B,
    "quadratic": lambda A, B, k: A * k * k + B,
    "reciprocal": lambda A, B, k: 1 / (A * k + B),
    "exponential": lambda A, B, k: math.exp(A * k + B),
}


def airy_green(kappa, z=1):
    s = kappa * kappa
    mix = (mp.airybi(s, 1) - kappa * mp.airybi(s)) / (kappa * mp.airyai(s) - mp.airyai(s, 1))
    return mp.pi * mp.airyai(s + z) * (mp.airybi(s + z) + mix * mp.airyai(s + z))


@cache
def airy_samples():
    return [(kappa, float(airy_green(mp.mpf(kappa)))) for kappa in np.linspace(0.02, 3, 150)]


def summed(coefficients, x):
    return sum(c * x**n for n, c in enumerate(coefficients))


def value_and_slope(function, kappa):
    below, above = function(kappa - 1e-6), function(kappa + 1e-6)
    return pytest.approx([(above + below) / 2, (above - below) / 2e-6], rel=1e-6)


@pytest.mark.parametrize(
    ("wall", "z", "form", "quantity", "order", "terms"),
    [
        (SEXTIC, "0.5", "linear", "g", 2, 1),
        (SEXTIC, "0.5", "quadratic", "g_zz", 2, 1),
        (SEXTIC, "0.5", "reciprocal", "g", 1, 2),
        (SEXTIC, "0.5", "exponential", "g_zz", 2, 1),
        (PowerSumWall("z^1.5 + z^4"), "0.5", "exponential", "g", 2, 1),
    ],
)
def test_a_spline_meets_both_series_to_first_order(wall, z, form, quantity, order, terms):
    found = two_parameter_spline(wall, z, form, quantity=quantity, order=order, terms=terms)
    assert found.converged
    assert 0 < found.kappa_L < found.kappa_R

    def middle(kappa):
        return found.sign * SHAPES[form](found.A, found.B, kappa)

    def left(kappa):
        with warnings.catch_warnings(action="ignore", category=HiprecWarning):
            return perturbative_green(wall, kappa, z, order=order).to_float()[quantity]

    def right(kappa):
        return wkb_green(wall, kappa, z, terms=terms, digits=16).to_float()[quantity]

    for series, end in ((left, found.kappa_L), (right, found.kappa_R)):
        assert value_and_slope(series, end).expected == value_and_slope(middle, end)
    for part, kappa in (
        (left, found.kappa_L / 2),
        (middle, found.kappa_L + 0.01),
        (right, 2 * found.kappa_R),
    ):
        assert found(kappa) == pytest.approx(part(kappa), rel=1e-12)


@pytest.mark.parametrize(
    "build", [lambda: two_parameter_spline(LINEAR, 1, "reciprocal", order=1), lambda: pade(LINEAR, 1)]
)
def test_the_measured_error_is_the_largest_error(build):
    found = build()
    error, kappa = max((abs(found(kappa) - true), kappa) for kappa, true in airy_samples())
    assert found.error == pytest.approx(error, rel=2e-3)
    assert found.worst_kappa == pytest.approx(kappa, abs=0.02)
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_given_start_chooses_among_several_splines():
    low, high = (
        two_parameter_spline(SEXTIC, 1, "linear", quantity="g_zz", start=start)
        for start in ((0.55, 1.19), (1.1, 4.3))
    )
    assert low.kappa_R < 1.3 < 4 < high.kappa_R
    assert two_parameter_spline(SEXTIC, 1, "linear", quantity="g_zz").error == pytest.approx(
        min(low.error, high.error)
    )


def test_no_spline_is_made_up_when_newton_fails():
    found = two_parameter_spline(SEXTIC, "0.5", "linear", order=1)
    assert not found.converged
    assert (found.kappa_L, found.A, found.error) == (None, None, None)
    assert "Newton's method did not converge" in repr(found)
    with pytest.raises(AccuracyError, match="did not converge"):
        found(1)


def test_the_papers_approximant_matches_four_terms_at_zero_and_five_at_infinity():
    found = pade(LINEAR, 1)
    with mp.workdps(50):
        P, Q = ([mp.mpf(str(c)) for c in part] for part in (found.numerator, found.denominator))
        assert (len(P), len(Q), Q[0]) == (4, 5, 1)
        at_zero = mp.taylor(lambda k: summed(P, k) / summed(Q, k) - airy_green(k), 0, 4)
        assert max(map(abs, at_zero[:4])) < 1e-28 < 1e-4 < abs(at_zero[4])
        # 1/(2√(κ² + 1)) = x/2 − x³/4 + …, with x = 1/κ.
        at_infinity = mp.taylor(lambda x: x * summed(P[::-1], x) / summed(Q[::-1], x), 0, 4)
        assert max(abs(a - b) for a, b in zip(at_infinity, [0, 0.5, 0, -0.25, 0], strict=True)) < 1e-28


@pytest.mark.parametrize(("wall", "z", "order"), [(SEXTIC, 1, 4), (PowerWall("5/2"), 1, 7), (LINEAR, -1, 1)])
def test_the_approximant_of_g_zz_is_that_of_g_differentiated(wall, z, order):
    def exact(found, kappa=Fraction(3, 2)):
        P, Q = (summed(map(Fraction, part), kappa) for part in (found.numerator, found.denominator))
        return P / Q

    h = Fraction(1, 10**8)
    below, at, above = (exact(pade(wall, z + k * h, order=order)) for k in (-1, 0, 1))
    second = exact(pade(wall, z, quantity="g_zz", order=order))
    assert float(second) == pytest.approx(float((below - 2 * at + above) / h**2), rel=1e-12)


def test_a_spurious_pole_is_located_and_makes_the_error_infinite():
    found = pade(SEXTIC, "0.5", order=50, digits=40)
    with mp.workdps(60):
        Q = [mp.mpf(str(c)) for c in found.denominator]
        signs = [summed(Q, mp.mpf(k) / 10) > 0 for k in range(1000)]
        assert sum(a != b for a, b in pairwise(signs)) == len(found.poles) == 1
        pole = mp.mpf(str(found.poles[0]))
        assert summed(Q, pole * (1 - mp.mpf("1e-25"))) * summed(Q, pole * (1 + mp.mpf("1e-25"))) < 0
    assert found.error == math.inf
    assert abs(found(3) - float(green(SEXTIC, 3, "0.5").g)) < found.error_off_poles < 1e-13


def test_only_real_positive_roots_that_do_not_cancel_are_poles():
    with working_precision(128):
        nearly_real = arb_poly([4 + arb(2) ** -40, -4, 1])
        Q = arb_poly.from_roots([-1, arb(1) / 3, 5]) * nearly_real
        third, five = positive_poles(arb_poly([1]), Q)
        assert third.overlaps(arb(1) / 3)
        assert five.contains(5)
        assert max(third.rad(), five.rad()) < 1e-30
        assert not all(pole.is_finite() for pole in positive_poles(arb_poly([-5, 1]), Q))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: two_parameter_spline(SEXTIC, 1, "cubic"), "form = cubic: must be one of"),
        (lambda: two_parameter_spline(SEXTIC, 1, "linear", start=(2, 1)), "must be below"),
        (lambda: two_parameter_spline(SEXTIC, 1, "linear", start=2), "must be a pair"),
        (lambda: pade(SEXTIC, 1, order=101), "order = 101: is past the limit of 100"),
        (lambda: pade(SEXTIC, 1, quantity="g_z"), "must be g or g_zz"),
        (lambda: pade(SEXTIC, 1000), "z = 1000: .* past the limit"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_command_checks_every_option_before_it_prints(capsys):
    assert run(["appendix-b", "--alpha", "6", "--z", "0.5", "--pade-order", "0"]) == 2
    assert capsys.readouterr() == ("", "error: --pade-order 0: must be at least 1\n")
