"""Each bound of the WKB series by itself, against the true remainder."""

from fractions import Fraction

import mpmath
import pytest
from flint import arb, arb_poly

from hiprec import PowerSumWall, PowerWall, green
from hiprec.balls.bounds import INFINITE
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.paper.wkb import action as wkb_action
from hiprec.paper.wkb import plan, point_error
from hiprec.paper.wkb.action import action, rough_action
from hiprec.paper.wkb.formula import approximation, gamma_hat, parts, reflected_wave
from hiprec.paper.wkb.majorant import majorant, root_at
from hiprec.paper.wkb.residual import Residual
from hiprec.paper.wkb.signed_remainder import SignedRemainder, carry
from hiprec.paper.wkb.terms import local_terms
from hiprec.paper.wkb.uniform_error import uniform_errors

SEXTIC, QUADRATIC = PowerWall(6), PowerWall(2)
WALLS = [PowerWall(1), SEXTIC, PowerWall("5/2"), PowerSumWall("z^2 + 3*z^6")]


@pytest.fixture(autouse=True)
def precision():
    with working_precision(256):
        yield


def exact_parts(wall, kappa, t, terms):
    """q − √Q, q', q'' and Δq²/Q at a point."""
    root, *rest = local_terms(wall, kappa, t, terms, 3)
    q = sum(rest, root)
    p, Q = q[1] / (2 * q[0]), root[0] ** 2
    delta = q[0] ** 2 + 3 * p * p - q[2] / q[0] - Q
    return q[0] - root[0], q[1], 2 * q[2], delta * q[0] ** 2 / Q


def true_slopes(wall, kappa, z):
    true = green(wall, kappa, z, digits=40)
    return (1 - true.g_z) / (2 * true.g), (1 + true.g_z) / (2 * true.g)


@pytest.mark.parametrize("wall", WALLS, ids=str)
@pytest.mark.parametrize("terms", [2, 4])
def test_the_majorant_holds_on_its_cell_and_for_larger_kappa(wall, terms):
    near, far = arb(0.5), arb(0.625)
    bounds = majorant(wall, terms, root_at(wall, arb(6), near), near, far)[1:]
    samples = [exact_parts(wall, arb(k), t, terms) for k in (6, 7, 60) for t in (near, arb(0.55), far)]
    for bound, values in zip(bounds, zip(*samples, strict=True), strict=True):
        largest = max(value.abs_upper() for value in values)
        assert largest <= bound < 100 * largest


def test_no_terms_have_no_majorant():
    """It would see no derivative of V, and so no residual."""
    assert not majorant(QUADRATIC, 0, arb(6), arb(1), arb(1)).residual.is_finite()


@pytest.mark.parametrize(("log_error", "width"), [(0, 1), (-100, 1e-40)])
def test_the_action_against_its_closed_form(log_error, width):
    root = arb(13).sqrt()
    exact = (3 * root + 4 * (arb(3) / 2).asinh()) / 2 + 1 / (16 * root) * 3 - 5 * 27 / (96 * root**3)
    found = action(QUADRATIC, arb(2), Fraction(3), 2, log_error)
    assert found.rad() < width
    assert found.contains(exact)
    assert (-2 * exact).exp() < rough_action(QUADRATIC, arb(2), arb(3), 2).decay < 1e-5


def test_the_action_of_the_sextic_wall_against_quadrature():
    def q(t):
        Q = 9 + t**6
        return Q**0.5 + 15 * t**4 / (4 * Q**1.5) - 45 * t**10 / (8 * Q**2.5)

    with mpmath.workdps(25):
        expected = arb(mpmath.nstr(mpmath.quad(q, [0, 1, 1.5, 2]), 25), 1e-22)
    found = action(SEXTIC, arb(3), Fraction(2), 2, -50)
    assert found.rad() < 1e-21
    assert found.overlaps(expected)


def test_the_action_covers_the_worst_integrand_that_its_bound_allows(monkeypatch):
    # One panel, four nodes, and the first Chebyshev polynomial that they miss, of size κ on the ellipse.
    kappa, z = arb(8), Fraction(1)
    height = kappa / arb((5.5 + 1 / 5.5) / 2).chebyshev_t(8)
    monkeypatch.setattr(wkb_action, "monomials", lambda *_: [])
    monkeypatch.setattr(
        wkb_action, "local_terms", lambda _, __, t, ___: [[height * (2 * t - 1).chebyshev_t(8)]]
    )
    found, exact = action(QUADRATIC, kappa, z, 1, 0), -height / 63
    assert found.contains(exact)
    assert found.rad() < 10 * abs(found.mid() - exact)


def test_a_faint_reflection_is_bounded_without_its_integral():
    k, z = arb(8), Fraction(1, 2)
    at = parts(QUADRATIC, k, z, 3)
    rough, accurate = (reflected_wave(QUADRATIC, k, z, 3, at, log_error) for log_error in (0, -60))
    assert rough.mid() == 0
    assert rough.contains(accurate)
    assert rough.rad() < 2 * abs(accurate)


@pytest.mark.parametrize(
    ("wall", "kappa", "z", "terms"),
    [
        (SEXTIC, 9, "1/2", 2),
        (QUADRATIC, 3, "1/2", 1),
        (PowerWall("5/2"), 3, "1", 1),
        (PowerWall(1), 2, "1/10", 2),
    ],
)
def test_the_errors_of_the_slopes(wall, kappa, z, terms):
    kappa, z = Fraction(kappa), Fraction(z)
    residual = Residual(wall, kappa, z, terms, arb(0))
    at = parts(wall, ball(kappa), z, terms)
    u, v = true_slopes(wall, kappa, z)
    p = at.q_z / (2 * at.q)
    assert 1 < residual.u_error() / abs(u - at.q - p) < 100
    assert 1 < residual.v_errors(INFINITE)[0] / abs(v - at.q + p) < 1000
    for enclosure, true in zip(point_error._slopes(residual), (u, v), strict=True):
        assert enclosure.rad() < 0.1
        assert enclosure.contains(true)


@pytest.mark.parametrize("wall", WALLS, ids=str)
@pytest.mark.parametrize(("kappa", "z"), [(3, "1/10"), (4, "1"), (5, "2")])
def test_the_signed_remainder_reaches_its_aim(wall, kappa, z):
    kappa, z = Fraction(kappa), Fraction(z)
    for direction, true in zip((+1, -1), true_slopes(wall, kappa, z), strict=True):
        found = SignedRemainder(wall, kappa, z, 5, direction).slope(14)
        assert found.rad() < 1e-5
        assert found.contains(true)


@pytest.mark.parametrize("passes", [0, 1, 2])
@pytest.mark.parametrize("spare", [2, 3, 5])
@pytest.mark.parametrize("wall", WALLS, ids=str)
def test_the_signed_remainder_holds_with_short_polynomials(monkeypatch, wall, spare, passes):
    monkeypatch.setattr(plan, "_SPARE_LENGTH", spare)
    monkeypatch.setattr(plan, "_PASSES", passes)
    monkeypatch.setattr(plan, "_CELL_ACTION", 0.5)
    kappa, z = Fraction(4), Fraction(1, 2)
    for direction, true in zip((+1, -1), true_slopes(wall, kappa, z), strict=True):
        found = SignedRemainder(wall, kappa, z, 1, direction).slope(7)
        assert found.rad() < (0.01 if passes else 0.1)
        assert found.contains(true)


@pytest.mark.parametrize("direction", [+1, -1])
@pytest.mark.parametrize("alpha", [6, 2.5, 0.5])
def test_a_short_polynomial_encloses_the_potential_on_its_cell(alpha, direction):
    remainder = SignedRemainder(PowerWall(alpha), Fraction(2), Fraction(1), 1, direction)
    Q = remainder._Q(arb(1), arb(0.125), 3)
    for x in (-1, 1):
        assert Q(x).rad() < 0.1
        assert Q(x).contains(4 + arb(1 + direction * x / 8) ** alpha)


@pytest.mark.parametrize(("end", "guess"), [(0, 1), (0.5, 1), (3, 1), (1.001, 1.001), (0.9, 0.9)])
def test_carrying_a_slope_against_the_closed_form(end, guess):
    # y' = y² − 1 is solved by a Möbius map of the value at x = 1.
    exact = (end + arb(2).tanh()) / (1 + end * arb(2).tanh())
    found = carry(arb(end), arb_poly([guess]), arb_poly([1]))
    assert found.contains(exact)
    assert found.rad() < 30 * abs(exact - guess)


@pytest.mark.parametrize("guess", [[0], [-1], [1, 2], [arb.nan()]])
def test_a_guess_that_may_be_negative_carries_nothing(guess):
    assert not carry(arb(1), arb_poly(guess), arb_poly([1])).is_finite()


def test_a_potential_below_the_rounding_of_kappa_does_not_blunt_the_bound():
    # To first order, v − ṽ is V'/4κ², which dwarfs V.
    expected = arb("20.5") * arb("1e-78") / 4
    with working_precision(64):
        found = Residual(PowerWall("41/2"), Fraction(1), Fraction(1, 10_000), 1, arb(0)).v_errors(INFINITE)[0]
    assert 1 < found / expected < 100


def test_the_reflected_wave_needs_no_bracket_at_the_foot():
    wall, kappa, z = PowerWall(1), Fraction(5), Fraction(1, 10)
    gamma = gamma_hat(ball(kappa), parts(wall, ball(kappa), z, 4))
    plain, from_foot = Residual(wall, kappa, z, 4, arb(0)).v_errors(gamma)
    assert from_foot < 1e-6 * plain


@pytest.mark.parametrize("wall", WALLS, ids=str)
def test_the_slope_at_the_foot(wall):
    u = point_error._slopes(Residual(wall, Fraction(8), Fraction(0), 2, arb(0)))[0]
    true = true_slopes(wall, 8, 0)[0]
    assert 1 < u.rad() / abs(u.mid() - true) < 30


@pytest.mark.parametrize("wall", WALLS, ids=str)
@pytest.mark.parametrize("z", ["-1/10", "0", "1/5", "2"])
@pytest.mark.parametrize("terms", [1, 3])
def test_the_uniform_bound_holds_for_all_larger_kappa(wall, z, terms):
    z = Fraction(z)
    bounds = uniform_errors(wall, Fraction(16), z, terms)
    assert bounds[0] < 1e-3
    assert bounds[1] < 30
    for kappa in (16, 17, 25, 100):
        g, _, g_zz = approximation(wall, arb(kappa), z, terms, 100)
        true = green(wall, kappa, z)
        assert abs(g - true.g) < bounds[0]
        assert abs(g_zz - true.g_zz) < bounds[1]


def test_the_uniform_bound_is_infinite_where_the_series_fails():
    assert not any(bound.is_finite() for bound in uniform_errors(SEXTIC, Fraction(1), Fraction(1), 5))
