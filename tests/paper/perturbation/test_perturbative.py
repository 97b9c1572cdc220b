"""The perturbative formula for g, and the bound of its remainder."""

import math
import statistics
import warnings
from fractions import Fraction

import pytest
from flint import arb, arb_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from hiprec import (
    HiprecWarning,
    InputError,
    PowerSumWall,
    PowerWall,
    coefficients,
    convergence_radius,
    green,
    perturbative_green,
)
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.paper.perturbation.expansion import certified_terms, expansion
from hiprec.paper.perturbation.formula import Perturbation, formula
from hiprec.paper.perturbation.kappa_terms import Split
from hiprec.paper.perturbation.remainder import Values

from support import assert_ball

pytestmark = pytest.mark.filterwarnings("ignore::hiprec.HiprecWarning")

SEXTIC = PowerWall(6)
WALLS = [PowerWall("1/2"), PowerWall(2), SEXTIC, PowerWall(20), PowerSumWall("z + 3*z^4")]
QUANTITIES = ("g", "g_z", "g_zz")


@settings(max_examples=150)
@given(
    wall=st.sampled_from(WALLS),
    z=st.sampled_from(["-2", "-0.1", "0", "0.01", "0.5", "1.3"]),
    order=st.sampled_from([0, 1, 6]),
    kappa=st.fractions(0, 4, max_denominator=40) | st.integers(4, 1000),
)
def test_the_ball_holds_the_true_value_also_past_the_radius(wall, z, order, kappa):
    found, true = perturbative_green(wall, kappa, z, order=order), green(wall, kappa, z, digits=40)
    for name in QUANTITIES:
        assert getattr(found, name).is_finite()
        assert getattr(found, name).overlaps(getattr(true, name))


@pytest.mark.parametrize("kappa", ["1", "2", "5"])
def test_the_midpoint_is_the_papers_formula_however_wide_the_ball(kappa):
    here, foot = (coefficients(SEXTIC, z, digits=60) for z in ("0.5", 0))
    found = perturbative_green(SEXTIC, kappa, "0.5")
    with working_precision(250):
        k = arb(kappa)
        F, F_z, G, G_z = (sum(getattr(c, name) * k ** (2 * c.n) for c in here) for name in here[0].QUANTITIES)
        gamma, Q = 1 / (k - sum(c.F_z * k ** (2 * c.n) for c in foot)), k * k + arb(1) / 64
        assert abs(found.g.mid() / (F * G + gamma * F * F) - 1) < 1e-30
        assert (
            abs(found.g_zz.mid() / (2 * (F_z * G_z + gamma * (F_z**2 + F * F * Q) + F * G * Q)) - 1) < 1e-30
        )


@pytest.mark.parametrize(("wall", "kappa", "z"), [(SEXTIC, "1e-9", 300), (PowerWall("9/2"), "1/2", 900)])
def test_deep_in_the_wall_coarse_early_steps_still_give_every_digit(wall, kappa, z):
    """The terms of g'' cancel over 15 digits here, and all coefficients have those in the plain formula."""
    found, true = perturbative_green(wall, kappa, z, order=2, digits=10), green(wall, kappa, z)
    with working_precision(128):
        series = expansion(wall, Fraction(z), 2)
        k = ball(Fraction(kappa))
        plain = formula(k, series.V, *(part(k * k) for part in series.kept))
        for name, value in zip(QUANTITIES, plain, strict=True):
            one = getattr(found, name)
            assert abs(one.mid() / value - 1) < 1e-10
            assert one.contains(getattr(true, name))
            assert one.rad() < 3 * abs(value - getattr(true, name)) + abs(value) / 10**10


@pytest.mark.parametrize(
    ("wall", "z", "order"),
    [
        (SEXTIC, "0.01", 30),
        (SEXTIC, 5, 10),
        (PowerWall(1), -1, 10),
        (WALLS[-1], 1, 2),
        (PowerWall(20), "2.5", 2),
    ],
)
def test_the_bound_is_sharp(wall, z, order):
    radius, ratios = float(convergence_radius(wall, digits=5)), {name: [] for name in QUANTITIES}
    for share in (0.3, 0.45, 0.6, 0.75, 0.9):
        found = perturbative_green(wall, share * radius, z, order=order, digits=45)
        true = green(wall, share * radius, z, digits=45)
        with working_precision(200):
            for name, values in ratios.items():
                value = getattr(found, name)
                values.append(float(value.rad() / abs(value.mid() - getattr(true, name))))
    for values in ratios.values():
        assert min(values) >= 1
        assert statistics.median(values) < 3


@pytest.mark.parametrize("z", [Fraction(-1), Fraction(1, 2), Fraction(2)])
@pytest.mark.parametrize("kappa", [1, 3, 8])
def test_each_remainder_is_covered(z, kappa):
    true, s = green(SEXTIC, kappa, z, basis=True), arb(kappa * kappa)
    with working_precision(128):
        remainder = expansion(SEXTIC, z, 1).remainder
        kept = Values(*(series(s) for series in remainder.kept))
        D, K = true.F_z + remainder.u * true.F, true.G_z - remainder.v * true.G
        sums = Values(true.F, D, true.G, K, kappa - 1 / true.gamma)
        for rest, part, total in zip(remainder.rests(s, s * s, kept), kept, sums, strict=True):
            assert rest.is_finite()
            assert rest.overlaps((total - part) / (s * s))


@pytest.mark.parametrize(("kappa", "share"), [("0.1", 1e-4), ("0.3", 0.05), ("0.8", 20), ("3", math.inf)])
def test_the_rest_of_K_is_narrow_where_the_terms_of_K_cancel(kappa, share):
    """In the linear wall at z = 30, G' is many times K. The true K is a sum of Airy functions."""
    with working_precision(256):
        s, remainder = arb(kappa) ** 2, expansion(PowerWall(1), Fraction(30), 0).remainder
        (A0, _, B0, _), (A, A_z, B, B_z) = s.airy(), (s + 30).airy()
        K = arb.pi() * (A0 * (B_z - remainder.v * B) - B0 * (A_z - remainder.v * A))
        kept = Values(*(series(s) for series in remainder.kept))
        rest = remainder.rests(s, s, kept).K
        assert rest.is_finite()
        assert rest.contains((K - kept.K) / s)
        assert rest.rad() < share * rest.mid()


def test_far_past_the_radius_the_bound_is_the_size_of_the_formula():
    """At this κ the formula for g is nearly 0, so the size of g itself is what counts."""
    found, true = perturbative_green(SEXTIC, 40, 3, order=0), green(SEXTIC, 40, 3)
    assert found.g.contains(true.g)
    assert found.g.rad() < abs(found.g.mid()) + 0.013


@pytest.mark.parametrize(("z", "order", "end"), [("0.5", 30, "1.7"), ("-1", 2, "1"), ("1", 3, "2.5")])
def test_the_uniform_bound_covers_every_smaller_kappa(z, order, end):
    with working_precision(200):
        series = expansion(SEXTIC, Fraction(z), order)
        bounds, largest = series.uniform_errors(Fraction(end)), [0, 0, 0]
        for kappa in (Fraction(end) * n / 12 for n in range(13)):
            true = green(SEXTIC, kappa, z).values().values()
            errors = (float(abs(a - b)) for a, b in zip(series.green(ball(kappa)), true, strict=True))
            largest = list(map(max, largest, errors))
    for bound, error in zip(bounds, largest, strict=True):
        assert error <= bound < 30 * error


def test_a_bound_at_the_end_alone_is_not_given_as_uniform():
    """Without F', the error of g at one κ is still finite."""
    with working_precision(128):
        terms = certified_terms(SEXTIC, Fraction(1), 5, 20)._replace(F_z=arb_poly([arb.nan()]))
        series = Perturbation.of(SEXTIC, Fraction(1), 1, Split(terms))
        assert series.errors(arb(1))[0].is_finite()
        assert not any(bound.is_finite() for bound in series.uniform_errors(Fraction(1)))


def test_the_jets_are_the_taylor_coefficients_of_the_formula():
    with working_precision(200):
        series, h = expansion(SEXTIC, Fraction(1, 2), 5), arb(2) ** -40
        below, at, above = (series.green(1 + n * h)[2] for n in (-1, 0, 1))
        value, slope, bend = series.jets(Fraction(1), 3)[2]
        assert_ball(value, at, 40)
        assert (
            abs(slope - (above - below) / (2 * h)) + abs(bend - (above - 2 * at + below) / (2 * h * h))
            < 1e-20
        )


def test_at_kappa_zero_the_formula_is_exact():
    for z in (-1, 0, 1):
        found, true = perturbative_green(SEXTIC, 0, z), green(SEXTIC, 0, z)
        for name in QUANTITIES:
            assert_ball(getattr(found, name), getattr(true, name), 30)


def test_the_coefficients_fall_at_the_certified_radius():
    *_, before, last = coefficients(SEXTIC, "0.5", order=60)
    with working_precision(128):
        assert abs((-before.F / last.F).sqrt() - convergence_radius(SEXTIC)) < 1e-28


@pytest.mark.parametrize(("kappa", "where"), [(2, "near"), ([1, 3], "past")])
def test_a_kappa_near_or_past_the_radius_gets_a_warning(kappa, where):
    with pytest.warns(HiprecWarning, match=f"kappa is {where} the radius of convergence, 2.083"):
        perturbative_green(SEXTIC, kappa, "0.5")


def test_a_kappa_inside_the_radius_gets_none():
    with warnings.catch_warnings(action="error"):
        assert perturbative_green(SEXTIC, [0, 1.5], "0.5").shape == (2,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"order": 501}, "past the limit of 500"), ({"kappa": -1}, "negative"), ({"z": math.nan}, "finite")],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        perturbative_green(SEXTIC, **{"kappa": 1, "z": 1} | arguments)
