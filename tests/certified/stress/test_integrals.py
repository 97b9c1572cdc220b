"""Each part of the integrals over κ by itself, with too few nodes or terms."""

from fractions import Fraction
from functools import cache

import pytest
from flint import acb, arb

from hiprec import PowerSumWall, PowerWall, green
from hiprec.balls.exact import ball
from hiprec.balls.quadrature import Panel, doubling_panels
from hiprec.certified.asymptotics.expansion import Expansion
from hiprec.certified.asymptotics.finite_part import Integrals, deep_integrals, tail_integrals
from hiprec.certified.asymptotics.terms import Jet
from hiprec.certified.stress import inside, large_kappa, moments, outside, plan
from hiprec.certified.stress.large_z import deep_expansion
from hiprec.certified.stress.panels import QuadratureError, first_edge, green_bound, scattered_bound
from hiprec.solutions.at_foot.truncation import Cut

from support import assert_ball, assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")

LINEAR = PowerWall(1)
ZERO = Integrals(arb(0), arb(0), arb(0))


def assert_all_enclosed(found, truths):
    for value, truth in zip(found, truths, strict=True):
        assert_encloses(value, truth)


def integrands(kappa, V, g, g_zz):
    return Integrals(*(kappa**2 * f for f in (g, g_zz, g_zz / 4 - (kappa**2 + V) * g + kappa / 2)))


def airy_green(kappa, z):
    """Return g and g'' of the linear wall, for a real or complex κ and z ≥ 0."""
    A0, A0_z, B0, B0_z = (kappa**2).airy()
    A, A_z, B, B_z = (kappa**2 + z).airy()
    mix = (B0_z - kappa * B0) / (A0_z - kappa * A0)
    H, H_z = B - mix * A, B_z - mix * A_z
    return arb.pi() * A * H, 2 * arb.pi() * (A_z * H_z + (kappa**2 + z) * A * H)


def airy_foot_slope(kappa):
    A, A_z, _, _ = (kappa**2).airy()
    return -A_z / A


def gauss(function, panels):
    """Integrate by so many nodes that the error is below 1e-30, which is added."""
    rows = [[weight * f for f in function(kappa)] for panel in panels for kappa, weight in panel.rule(26)]
    return [sum(column) * arb(1, 1e-30) for column in zip(*rows, strict=True)]


@cache
def airy_integrals(z, cutoff):
    return gauss(
        lambda k: integrands(k, ball(z), *airy_green(k, ball(z))),
        doubling_panels(first_edge(LINEAR.length), cutoff),
    )


@pytest.mark.parametrize("panel", doubling_panels(first_edge(LINEAR.length), Fraction(3)), ids=str)
def test_g_is_bounded_on_the_ellipse(panel):
    centre, half = ball(panel.upper + panel.lower) / 2, ball(panel.upper - panel.lower) / 2
    major = ball(panel.farthest) - centre
    for n in range(9):
        sine, cosine = (arb(n) / 8).sin_cos_pi()
        kappa = acb(centre + major * cosine, (major**2 - half**2).sqrt() * sine)
        assert all(abs(airy_green(kappa, z)[0]) < green_bound(LINEAR, panel) < 1000 for z in (0, 0.5, 3))


@pytest.mark.parametrize("z", ["0", "1/2", "3"])
@pytest.mark.parametrize("x", [2, 4])
def test_the_scattered_part_is_bounded_off_the_axis(x, z):
    panel = Panel(Fraction(x), x + Fraction(1, 10))
    bound, x = scattered_bound(LINEAR, panel, Fraction(z)), ball(panel.leftmost)
    for t in (arb(0), ball(Fraction(z))):
        kappas = [acb(x, y * x) for y in (0, 0.5, 1)]
        sizes = [abs(airy_green(kappa, t)[0] - 1 / (2 * kappa)) for kappa in kappas]
        assert all(size < bound for size in sizes)
    assert bound < 30 * sizes[0]


def test_a_panel_that_may_hold_a_pole_has_no_bound():
    assert not green_bound(LINEAR, Panel(Fraction(0), Fraction(1))).is_finite()
    assert not green_bound(LINEAR, Panel(Fraction(1), Fraction(3))).is_finite()


@pytest.mark.parametrize("count", [2, 5])
def test_the_quadrature_error_covers_the_worst_g_that_the_bound_allows(count):
    panel = Panel(Fraction(3), Fraction(6))

    def chebyshev(kappa):
        return ((kappa - 4.5) / 1.5).chebyshev_t(2 * count)

    def moments_of_g(kappa):
        g = green_bound(LINEAR, panel) * chebyshev(kappa) / chebyshev(ball(panel.farthest))
        return kappa**2 * g, kappa**4 * g

    truths = gauss(moments_of_g, [panel])
    for n, bound in enumerate(QuadratureError.of(LINEAR, panel, count, Fraction(1000))):
        error = abs(sum(weight * moments_of_g(kappa)[n] for kappa, weight in panel.rule(count)) - truths[n])
        assert error < bound < 100 * error


@pytest.mark.parametrize(
    ("alpha", "kappa", "z"), [(1, "0.1", 1), (1, 3, "0.01"), (6, 1, 1), (30, "0.5", "1.2")]
)
def test_errors_of_two_moments_of_g_bound_those_of_all_three_integrals(alpha, kappa, z):
    """Let a rule be wrong by the integrand at one κ. As g ≤ 1/2κ, its errors are at most κ/2 and κ³/2."""
    wall = PowerWall(alpha)
    at = green(wall, kappa, z, digits=50)
    k, V = ball(at.kappa), wall.potential(ball(at.z))
    assert_all_enclosed(QuadratureError(k / 2, k**3 / 2).added_to(ZERO, V), integrands(k, V, at.g, at.g_zz))


@pytest.mark.parametrize("log_error", [3, -10, -45])
def test_panels_solved_node_by_node(log_error):
    z, total = Fraction(3, 2), ZERO
    for panel in doubling_panels(first_edge(LINEAR.length), Fraction(6)):
        total = total.plus(inside.node_by_node(LINEAR, z, panel, plan.Goals(*[log_error] * 3)))
    assert_all_enclosed(total, airy_integrals(z, Fraction(6)))
    assert all(value.rad() < arb(log_error + 3).exp() for value in total)


@pytest.mark.parametrize(("text", "z"), [("z^6", "0.8"), ("z^(5/2)", "1.5"), ("2*z + z^4", "0.5")])
def test_the_moment_series_agrees_with_solving_at_each_node(text, z):
    """The series gets the pressure from the conservation law, and the nodes get it from u and v."""
    wall, z, total = PowerSumWall(text), Fraction(z), ZERO
    series = moments.moment_series(wall, plan.Extent(Fraction(6), z, z), 120)
    for panel in doubling_panels(first_edge(wall.length), series.cutoff):
        total = total.plus(inside.node_by_node(wall, z, panel, plan.Goals(-80, -80, -80)))
    assert series.cutoff == 6
    for value, other in zip(series.at(z), total, strict=True):
        assert_ball(value, other, 30)


def linear_series(z, cutoff):
    return moments.moment_series(LINEAR, plan.Extent(cutoff, z, z), 64)


@pytest.fixture
def fresh_moments():
    """Keeps series that were cut early on purpose apart from those of other tests."""
    for function in (moments.moment_series, moments._moments):
        function.cache_clear()
    yield
    for function in (moments.moment_series, moments._moments):
        function.cache_clear()


@pytest.mark.usefixtures("fresh_moments")
@pytest.mark.parametrize("log_error", [4, 0, -8, -60])
@pytest.mark.parametrize(("z", "cutoff"), [("3/2", "6"), ("3/2", "3/2"), ("3", "3/4")])
def test_the_moment_series_cut_early(z, cutoff, log_error, monkeypatch):
    z, cutoff = Fraction(z), Fraction(cutoff)
    monkeypatch.setattr(plan.series, "_log_error", lambda *_: log_error)
    assert_all_enclosed(linear_series(z, cutoff).at(z), airy_integrals(z, cutoff))


@pytest.mark.usefixtures("fresh_moments")
@pytest.mark.parametrize("cut", [Cut(1, 1), Cut(2, 1), Cut(1, 2)], ids=str)
@pytest.mark.parametrize(("z", "cutoff"), [("1/4", "3"), ("1/2", "3/2"), ("1", "3/4")])
def test_the_moment_series_cut_to_its_first_terms(z, cutoff, cut, monkeypatch):
    z, cutoff = Fraction(z), Fraction(cutoff)
    monkeypatch.setattr(moments, "foot_slopes", lambda wall, kappas, *_: list(map(airy_foot_slope, kappas)))
    monkeypatch.setattr(plan.series, "cut_for", lambda *_: cut)
    monkeypatch.setattr(plan, "series_cut", lambda *_: cut)
    assert_all_enclosed(linear_series(z, cutoff).at(z), airy_integrals(z, cutoff))


@pytest.mark.usefixtures("fresh_moments")
def test_the_moment_series_with_no_term_at_all(monkeypatch):
    """The first term has no parent to bound its second derivative."""
    z, cutoff = Fraction(1, 64), Fraction(3)
    monkeypatch.setattr(plan, "series_cut", lambda *_: Cut(0, 1))
    assert not any(value.is_finite() for value in linear_series(z, cutoff).at(z))


def test_the_moment_series_refuses_a_point_past_its_reach():
    series = linear_series(Fraction(1), Fraction(3))
    with pytest.raises(ValueError, match="holds up to"):
        series.at(series.reach * Fraction(101, 100))


def test_the_tail_covers_the_worst_g_that_the_defect_allows():
    """Past Λ, g may be off by ξΛ⁶/κ⁷ and g'' by 10ξΛ⁶/κ⁵. Both are terms of a longer expansion."""
    cutoff, defect, none = arb(3), arb(2) ** -20, Jet(arb(0), arb(0), arb(0))
    size = 0.999 * defect * cutoff**6
    worst = [none, none, none._replace(second=10 * size), none._replace(value=-size), none]
    found = tail_integrals(Expansion(cutoff, arb(9), [none] * 3, arb(0)), defect, arb(1))
    assert_all_enclosed(found, tail_integrals(Expansion(cutoff, arb(9), worst, arb(0)), arb(0), arb(1)))


@pytest.mark.parametrize("order", [2, 3, 6])
@pytest.mark.parametrize("text", ["z", "z^6", "z^(1/2) + z^2"])
def test_the_tail_at_low_order(text, order):
    wall, z = PowerSumWall(text), Fraction(1)

    def tail(cutoff, order):
        cell = plan.Tail(z - Fraction(1, 8), z, Fraction(cutoff), order, 90, 256)
        return large_kappa.integrals(wall, z, Fraction(2), cell)

    between = inside.node_by_node(wall, z, Panel(Fraction(24), Fraction(48)), plan.Goals(-45, -45, -45))
    assert_all_enclosed(tail(24, order), between.plus(tail(48, 20)))


def test_a_tail_refuses_a_point_outside_its_cell():
    cell = plan.Tail(Fraction(1), Fraction(2), Fraction(48), 8, 40, 128)
    with pytest.raises(ValueError, match="holds from"):
        large_kappa.integrals(LINEAR, Fraction(201, 100), Fraction(1), cell)


@pytest.mark.parametrize(("alpha", "z"), [(1, 25), (6, Fraction(9, 2))])
def test_the_route_for_depth_agrees_with_the_one_that_splits_the_range(alpha, z, monkeypatch):
    wall, mu = PowerWall(alpha), Fraction(3)
    monkeypatch.setattr(plan, "deep_tries", lambda *_: [])
    truths = inside.inside_integrals(wall, Fraction(z), mu, 72)
    for order in (2, 3, 7):
        expansion = deep_expansion(wall, Fraction(z), order, 30, 4)
        assert_all_enclosed(deep_integrals(expansion, expansion.defect(), ball(mu)), truths)


def reflected(z, degree, panels):
    def integrand(kappa):
        return [
            kappa**degree * (2 * kappa / (kappa + airy_foot_slope(kappa)) - 1) * (2 * kappa * ball(z)).exp()
        ]

    return gauss(integrand, panels)[0]


# Far from the wall the tail is bounded by |r| ≤ 1, and near it by the second order in V.
@pytest.mark.parametrize(("z", "cutoff"), [(-40, "1/8"), (-4, "1/2"), (-1, "2"), (-1, "8")])
@pytest.mark.parametrize("degree", [1, 3])
def test_the_tail_outside(degree, z, cutoff):
    z, cutoff = Fraction(z), Fraction(cutoff)
    truth = reflected(z, degree, doubling_panels(cutoff, 64 * cutoff)[1:])
    assert_encloses(outside.tail(LINEAR, z, degree, cutoff), truth)


@pytest.mark.parametrize("count", [2, 3, 6])
@pytest.mark.parametrize("degree", [0, 1, 3])
def test_too_few_nodes_outside(degree, count, monkeypatch):
    z = Fraction(-32)
    truth = reflected(z, degree, doubling_panels(Fraction(1, 64), Fraction(2)))
    assert_ball(outside.reflected_integral(LINEAR, z, degree, 80), truth, 20)
    monkeypatch.setattr(plan, "outside_panel", lambda *_: (count, 70))
    assert_encloses(outside.reflected_integral(LINEAR, z, degree, 80), truth)
