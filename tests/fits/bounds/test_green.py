"""The statements of smoothness, against closed forms in the complex plane."""

from fractions import Fraction
from itertools import combinations, product

import pytest
from closed_forms import closed_green, real
from fit_truths import WELL, along, ellipse, outside_linear_wall, span, well_green
from flint import acb, arb

from hiprec import PowerWall, Profile
from hiprec.fits import plan
from hiprec.fits.along_z import AlongZ
from hiprec.fits.bounds.complex_z import patches
from hiprec.fits.bounds.green import in_kappa, in_z
from hiprec.fits.bounds.real_axis import green_bound, slope_bound
from hiprec.potentials.profile import line_of

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")

LINEAR = PowerWall(1)
NAMES = ("g", "g_z", "g_zz")


def analytic(options):
    found = [option for option in options if option["g"].rest.is_zero() and option["g"].size.is_finite()]
    assert found
    return found


def test_the_spread_of_a_patch():
    found = patches(line_of(WELL), span(0, 1))
    assert 1 < len(found) < 7, "the poles of sech stop the wider ones"
    for patch in found:
        for z in ellipse(patch.span, patch.stretch):
            assert abs(4 - 2 * z.sech() ** 2 - patch.level) <= patch.spread


def test_no_patch_inside_the_bracket_of_an_irrational_break():
    line = line_of(Profile("step(z - pi/4)"))
    lower, upper = line.breaks(plan.BREAK_BITS)
    assert not patches(line, span(lower, lower + (upper - lower) / 2**40))
    assert not patches(line, span(upper - (upper - lower) / 2**40, upper))


def test_the_unbroken_part_of_a_patch_stops_short_of_an_irrational_break():
    line, point = line_of(Profile("step(z - pi/4)")), arb.pi() / 4
    lower, upper = line.breaks(plan.BREAK_BITS)
    left, right = patches(line, span(0, lower)), patches(line, span(upper, 1))
    assert {real(patch.unbroken.upper) < point for patch in left} == {True}
    assert {real(patch.unbroken.lower) > point for patch in right} == {True}


@pytest.mark.parametrize("kappa", [0, 1, 30])
def test_slopes_and_the_size_of_g_on_the_real_axis(kappa):
    cell = span(-1, 3)
    for z in along(cell):
        truth = closed_green(LINEAR, kappa, z, 10)
        assert (1 + abs(truth["g_z"])) / (2 * truth["g"]) <= kappa + slope_bound(line_of(LINEAR), cell)
        assert truth["g"] <= green_bound(LINEAR, Fraction(kappa), cell, cell.anchor)


@pytest.mark.parametrize(
    ("wall", "truth", "kappa", "z"),
    [
        (WELL, well_green, span(0, 2), span(0, 1)),
        (WELL, well_green, span(50, 90), span("1/4", "1/2")),
        (LINEAR, outside_linear_wall, span("1/8", 1), span(-2, -1)),
        (LINEAR, outside_linear_wall, span(1, 3), span(-1, 0)),
    ],
)
def test_complex_z(wall, truth, kappa, z):
    for option in analytic(in_z(wall, kappa, z)):
        for k, x in product(kappa, ellipse(z, option["g"].stretch)):
            for name, value in truth(acb(real(k)), x).items():
                assert abs(value) <= option[name].size


@pytest.mark.parametrize(
    ("wall", "truth", "kappa", "z"),
    [
        (WELL, well_green, span(1, 4), span(0, 1)),
        (WELL, well_green, span(0, "1/2"), span(-1)),
        (WELL, well_green, span("1e-4", "4e-4"), span(0, 1)),
        (LINEAR, outside_linear_wall, span("1/2", 2), span(-1, 0)),
        (LINEAR, outside_linear_wall, span("1e-4", "4e-4"), span(-1, 0)),
        (LINEAR, outside_linear_wall, span(0, "1/9"), span(0)),
    ],
)
def test_complex_kappa(wall, truth, kappa, z):
    for option, x in product(analytic(in_kappa(wall, kappa, z)), z):
        values = [truth(k, acb(real(x))) for k in ellipse(kappa, option["g"].stretch)]
        for name, (a, b) in product(NAMES, combinations(values, 2)):
            assert abs(a[name] - b[name]) <= 2 * option[name].size


@pytest.mark.parametrize("z", [-2, 0, 1])
def test_the_change_from_kappa_zero(z):
    (option,) = (one for one in in_kappa(LINEAR, span(0, "0.01"), span(z)) if not one["g"].rest.is_zero())
    first, last = (closed_green(LINEAR, kappa, z, 10) for kappa in (0, "0.01"))
    assert all(abs(last[name] - first[name]) <= option[name].rest for name in NAMES)


def test_a_cell_across_a_jump():
    """For V = step(z) and κ = 1, u = √2 and v = 1 at the jump, where g'' jumps by 2g."""
    g = 1 / (1 + arb(2).sqrt())
    options = list(in_z(Profile("step(z)"), span(1), span("-1e-6", "1e-6")))
    assert options
    for option in options:
        assert g <= option["g"].size
        assert g <= option["g_zz"].rest < 100


def jets_along(cell, kappa, nats):
    points = along(cell)
    way = AlongZ(line_of(WELL), cell, points)
    found = way.values(Fraction(kappa), list(well_green(arb(kappa), real(way.anchor)).values()), nats)
    for z, *jet in zip(points, *found, strict=True):
        yield from zip(jet, well_green(arb(kappa), real(z)).values(), strict=True)


def test_the_series_along_z():
    for value, truth in jets_along(span("1/4", "3/4"), 3, 80):
        assert_ball(value, truth, 25)


@pytest.mark.parametrize("length", [3, 4, 9])
def test_the_series_along_z_cut_short(length, monkeypatch):
    monkeypatch.setattr(plan, "series_length", lambda nats, gain: length)
    monkeypatch.setattr(plan, "stretches", lambda cell, breaks: [Fraction(9, 4)])
    patches.cache_clear()
    try:
        found = list(jets_along(span(0, "1/2"), 0, 10))
    finally:
        patches.cache_clear()
    for value, truth in found:
        assert_encloses(value, truth)


def test_the_tail_along_z_is_at_least_that_of_the_lemma(monkeypatch):
    """No true tail comes near it. With four terms it is at least 16 g e^(2q)/q⁴, which is least at q = 2."""
    monkeypatch.setattr(plan, "series_length", lambda nats, gain: 4)
    way = AlongZ(line_of(Profile("1")), span(0, "1/100"), [Fraction(0)])
    (g,), _, _ = way.values(Fraction(0), [arb(0.5), arb(0), arb(0)], 10)
    assert arb(4).exp() / 2 < g.rad() < 10**4


def test_the_terms_along_z_that_are_dropped(monkeypatch):
    monkeypatch.setattr(plan, "series_length", lambda nats, gain: 64)
    monkeypatch.setattr(plan, "SHORT_SERIES", 1)
    for value, truth in jets_along(span(0, "1/2"), 1, 10):
        assert_encloses(value, truth)
        assert value.rad() < 1e-3


def test_there_is_no_way_along_z_where_the_potential_is_wild_off_the_axis():
    assert AlongZ(line_of(Profile("exp(-z^2)")), span(2, 10), []).lost_nats(Fraction(5)) == float("inf")
