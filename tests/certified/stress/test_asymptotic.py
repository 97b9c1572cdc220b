"""The expansions of g in 1/k, at orders so low that their errors can be measured."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
from flint import arb, arb_poly

from hiprec import PowerSumWall, green
from hiprec.balls.bounds import INFINITE
from hiprec.balls.exact import ball
from hiprec.balls.quadrature import Panel
from hiprec.certified.asymptotics.expansion import Expansion
from hiprec.certified.asymptotics.terms import Jet
from hiprec.certified.stress import large_kappa
from hiprec.certified.stress.large_z import deep_expansion
from hiprec.certified.stress.power_terms import terms_at

from support import assert_ball, watch_error_terms

pytestmark = pytest.mark.usefixtures("fine_precision")


@cache
def true_green(text, kappa, z):
    """From convergent series, which share nothing with the expansions."""
    return green(PowerSumWall(text), kappa, z, digits=60)


def summed(expansion, k):
    return Jet(*(arb_poly(list(part))(1 / (k * k)) / k for part in zip(*expansion.terms, strict=True)))


def true_leak(expansion, k, truth):
    """The larger of |ε_u| and |ε_v|, where ε = ĝ'' + 2sĝ' + 2(s² − Q)ĝ for s = u and s = −v."""
    g, g_z, g_zz = summed(expansion, k)
    Q, slopes = k * k + expansion.W, ((side - truth.g_z) / (2 * truth.g) for side in (1, -1))
    return max(abs(g_zz + 2 * s * g_z + 2 * (s * s - Q) * g).upper() for s in slopes)


def assert_bounds_hold(expansion, k, truth):
    defect, fall = expansion.defect(), expansion.least / k
    g, _, g_zz = summed(expansion, k)
    assert defect < 0.125
    assert true_leak(expansion, k, truth) <= expansion.leak * fall**5
    assert abs(g - truth.g) <= defect * fall**6 / k
    assert abs(g_zz - truth.g_zz) <= 10 * defect * fall**6 * k


def in_kappa(text, kappa, order, nats):
    wall, z, k = PowerSumWall(text), Fraction(1), arb(kappa)
    return replace(large_kappa.majorant(wall, z, z, order, k, nats), terms=terms_at(wall, arb(1), order))


@pytest.mark.parametrize(("order", "nats"), [(2, 9), (4, 40), (8, 40)])
@pytest.mark.parametrize("text", ["z", "z^2", "z^6", "z^0.01", "z^(1/2)", "z^(2/3) + 2*z^4"])
def test_one_bound_holds_for_all_large_kappa(text, order, nats):
    expansion = in_kappa(text, 16, order, nats)
    for kappa in (16, 20, 300):
        assert_bounds_hold(expansion, arb(kappa), true_green(text, kappa, 1))


def test_the_defect_covers_the_reflection_from_the_foot_which_no_term_holds():
    expansion, truth = in_kappa("z", 10, 8, 40), true_green("z", 10, 1)
    assert_bounds_hold(expansion, arb(10), truth)
    assert_bounds_hold(replace(expansion, leak=true_leak(expansion, arb(10), truth) * 1.01), arb(10), truth)


@pytest.mark.parametrize("order", [2, 3, 9])
def test_the_defect_of_a_constant_potential_is_that_of_the_binomial_series(order):
    W, k = arb(3), arb(5)
    terms = [Jet(arb.bin_uiui(2 * n, n) * (-W / 4) ** n / 2, arb(0), arb(0)) for n in range(order + 1)]
    expansion = Expansion(k, W, terms, arb(0))
    error = abs(summed(expansion, k).value - 1 / (2 * (k * k + W).sqrt()))
    assert error < expansion.defect() / k < 200 * error


@pytest.mark.parametrize("order", [2, 5])
@pytest.mark.parametrize("text", ["z^(1/2)", "z^6", "z^20"])
def test_each_side_of_the_window_bounds_the_integral_of_the_residual(text, order, monkeypatch):
    """The two sides cover for each other in the sum, so each is taken alone, over its first 4/κ."""
    wall, kappa, added = PowerSumWall(text), 32, watch_error_terms(monkeypatch, large_kappa)
    assert large_kappa.majorant(wall, Fraction(1), Fraction(1), order, arb(kappa), 12).leak.is_finite()
    for side, term in ((-1, "large-kappa-left"), (1, "large-kappa-right")):
        integral = sum(
            weight * abs(terms_at(wall, 1 + side * t, order + 1)[-1].first) * (-2 * kappa * t).exp()
            for t, weight in Panel(Fraction(0), Fraction(4, kappa)).rule(10)
        )
        assert 0 < 4 * integral / kappa ** (2 * order + 1) < added[term]


CELL = Fraction(3, 4), Fraction(5, 4)


@pytest.mark.parametrize("order", [2, 5])
@pytest.mark.parametrize("text", ["z", "z^6", "z^0.01", "z^(2/3) + 2*z^4"])
def test_one_bound_holds_for_a_whole_cell_of_z(text, order):
    wall, k = PowerSumWall(text), arb(24)
    bound = large_kappa.majorant(wall, *CELL, order, k, 30)
    for z in (CELL[0], Fraction(9, 10), CELL[1]):
        own = Expansion(k, wall.potential(ball(z)), terms_at(wall, ball(z), order), bound.leak)
        for jet, sizes in zip(own.terms, bound.terms, strict=True):
            assert not any(abs(value) > size for value, size in zip(jet, sizes, strict=True))
        assert own.defect() <= bound.defect() * 1.0001
        assert_bounds_hold(own, k, true_green(text, 24, z))


@pytest.mark.parametrize(("text", "start", "side"), [("z^(1/2)", CELL[0], 1), ("z^6", CELL[1], -1)])
def test_the_cell_bounds_the_integral_of_the_residual_within_it(text, start, side, monkeypatch):
    wall, kappa, order, added = PowerSumWall(text), 32, 2, watch_error_terms(monkeypatch, large_kappa)
    assert large_kappa.majorant(wall, *CELL, order, arb(kappa), 12).leak.is_finite()
    integral = sum(
        weight * abs(terms_at(wall, ball(start) + side * t, order + 1)[-1].first) * (-2 * kappa * t).exp()
        for t, weight in Panel(Fraction(0), Fraction(4, kappa)).rule(10)
    )
    assert 0 < 4 * integral / kappa ** (2 * order + 1) < added["large-kappa-cell"]


# On the step, the reflection from the foot outweighs the residual.
@pytest.mark.parametrize(
    ("text", "z", "nats"),
    [("z^1e-12", 10, 8), ("z", 30, 8), ("z", 30, 30), ("z^6", 10, 30), ("z + z^3", 12, 20)],
)
@pytest.mark.parametrize(("order", "pieces"), [(2, 1), (4, 6)])
def test_one_bound_holds_for_all_kappa_deep_in_the_wall(text, z, nats, order, pieces):
    expansion = deep_expansion(PowerSumWall(text), Fraction(z), order, nats, pieces)
    for kappa in (0, 1, 2000):
        assert_bounds_hold(expansion, (expansion.least**2 + kappa**2).sqrt(), true_green(text, kappa, z))


@pytest.mark.parametrize("text", ["z", "z^4", "z^(2/3)", "z^(1/2) + 3*z^2"])
def test_the_terms_are_those_of_the_paper(text):
    wall, z = PowerSumWall(text), ball(Fraction(7, 10))
    V, V1, V2, _, V4 = (wall.taylor(z, 5)[n] * arb.fac_ui(n) for n in range(5))
    expected = [arb(0.5), -V / 4, (3 * V * V - V2) / 16, (10 * V * V2 + 5 * V1 * V1 - 10 * V**3 - V4) / 64]
    for jet, value in zip(terms_at(wall, z, 3), expected, strict=True):
        assert_ball(jet.value, value, 100)


def test_a_bound_whose_hypothesis_fails_is_infinite():
    good = in_kappa("z^6", 16, 4, 20)
    doubtful = [
        in_kappa("z^6", 3, 4, 20),  # The window reaches past the foot.
        in_kappa("z^200", 16, 4, 20),  # V outgrows the weight.
        in_kappa("z^6", 16, 4, 2),  # The edge does not fall fast enough with κ.
        in_kappa("1000*z", 16, 4, 20),  # V > κ².
        replace(good, terms=good.terms[:2]),
        replace(good, leak=INFINITE),
        replace(good, leak=arb.nan()),
        deep_expansion(PowerSumWall("z"), Fraction(3), 4, 30, 1),
    ]
    assert good.defect().is_finite()
    assert [expansion.defect().is_finite() for expansion in doubtful] == [False] * len(doubtful)
