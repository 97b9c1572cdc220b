"""F_n and G_n by each route, and each bound of their truncation by itself."""

import math
from fractions import Fraction

import pytest
from flint import arb, arb_poly, arb_series, ctx

from hiprec import InputError, PowerSumWall, PowerWall, coefficients, crosscheck, green, integral_coefficients
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.paper.perturbation import deep_terms, integral_recursion, plan
from hiprec.paper.perturbation.deep_terms import Wave, advance
from hiprec.paper.perturbation.inversion import inverse
from hiprec.paper.perturbation.kappa_terms import foot_terms, solution_terms
from hiprec.paper.perturbation.plan import Goal
from hiprec.paper.perturbation.zeroth_order import panel_models, zeroth
from hiprec.solutions.at_foot.double_series import Series

from support import assert_ball, assert_narrow

LINEAR, SEXTIC = PowerWall(1), PowerWall(6)
NAMES = ("F", "F_z", "G", "G_z")
# α = 6, z = 0.5, from a separate program.
LISTED = {
    0: """0.65605523857591882879026188328841071 -0.68721154237677898629774872981318809
        0.50002712712568648907123414861847106 1.0004882944956034314487476095664162""",
    1: """-0.13461214265772996534483497953052453 -0.076679724267935928798131298711424226
        0.020834134814521136498747557402815232 0.12501763273715757713127419766195853""",
    2: """0.028425720870713464194586204152035530 0.030190046702994788947250015611088389
        0.00026042447200475953717813737816198931 0.0026043696067084862282965191315145377""",
    30: """3.8873800853496802580614912735192077e-20 4.7406069893348605579869789934877567e-20
        8.5441218017468096038815623128704096e-103 1.0423834423927435121750476309934240e-100""",
}


def airy_terms(z, length, bits=1000):
    """F, F', G and G' of the linear wall as series in κ², for z ≥ 0."""
    with working_precision(bits):
        ctx.cap = length
        A0, _, B0, _ = arb_series([0, 1]).airy()
        A, A_z, B, B_z = arb_series([ball(Fraction(z)), 1]).airy()
        return A / A0, A_z / A0, arb.pi() * (A0 * B - B0 * A), arb.pi() * (A0 * B_z - B0 * A_z)


def assert_encloses(found, true, count, digits):
    for n in range(count):
        assert_narrow(true[n], 25)
        assert_ball(found[n], true[n], digits)


def test_the_listed_values():
    found = coefficients(SEXTIC, "0.5")
    for n, row in LISTED.items():
        for name, expected in zip(NAMES, row.split(), strict=True):
            assert_ball(getattr(found[n], name), expected, 30)


@pytest.mark.parametrize(
    ("z", "order", "digits", "bits"), [(2, 500, 30, 9000), ("1e-20", 5, 100, 1500), (2000, 6, 12, 500)]
)
def test_the_linear_wall_has_airy_functions(z, order, digits, bits):
    found = coefficients(LINEAR, z, order=order, digits=digits)
    for name, true in zip(NAMES, airy_terms(z, order + 1, bits), strict=True):
        assert_encloses([getattr(row, name) for row in found], true, order + 1, digits)


@pytest.mark.parametrize(
    ("wall", "z"),
    [
        (PowerWall("1/2"), 3),
        (PowerWall("7/3", coupling=5), -2),
        (PowerWall(200), "1.01"),
        (PowerSumWall("z^1.5 + 3*z^6"), "0.8"),
    ],
)
def test_other_walls_agree_with_mpmath(wall, z):
    for row, estimates in zip(
        coefficients(wall, z, order=4), crosscheck.coefficients(wall, z, 4), strict=True
    ):
        for name in NAMES:
            assert_narrow(getattr(row, name), 30)
            assert row.to_float()[name] == pytest.approx(float(estimates[name].value), rel=1e-14)


def test_at_the_foot_only_the_slope_of_F_is_left():
    first, second = coefficients(SEXTIC, 0, order=1)
    assert (first.F, first.G, first.G_z, second.F, second.G, second.G_z) == (1, 0, 1, 0, 0, 0)
    with working_precision(200):
        assert_ball(first.F_z, zeroth(PowerWall(6), Fraction(0)).F_z, 30)


@pytest.mark.parametrize(("wall", "z"), [(PowerWall(30), "2.5"), (PowerSumWall("z^2 + z^4.5"), 12)])
def test_deep_in_the_wall_the_series_sum_to_the_certified_basis(wall, z):
    found, true = coefficients(wall, z, order=8, digits=20), green(wall, "0.05", z, basis=True)
    with working_precision(128):
        for name in NAMES:
            total = arb_poly([getattr(row, name) for row in found])(arb(1) / 400)
            assert abs(total / getattr(true, name) - 1) < 1e-19


@pytest.mark.parametrize(
    ("wall", "z", "order", "digits"),
    [
        (SEXTIC, "0.5", 2, 30),
        (PowerWall("3/2", coupling=2), 0, 2, 8),
        (PowerSumWall("z^2 + 3*z^6"), 1, 1, 8),
    ],
)
def test_the_papers_integrals_agree(wall, z, order, digits):
    slow = integral_coefficients(wall, z, order=order, digits=digits)
    for row, fast in zip(slow, coefficients(wall, z, order=order, digits=35), strict=True):
        for name in NAMES:
            assert_ball(getattr(row, name), getattr(fast, name), digits)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: coefficients(SEXTIC, 1, order=501), "order = 501: is past the limit of 500"),
        (lambda: coefficients(SEXTIC, 1, order=-1), "order = -1: must be at least 0"),
        (lambda: coefficients(PowerWall(200), 100), "z = 100: .* past the limit"),
        (lambda: coefficients(LINEAR, "1e6", order=500), "order = 500: .* times the limit"),
        (lambda: integral_coefficients(SEXTIC, -1), "z = -1: must not be negative"),
        (lambda: integral_coefficients(SEXTIC, 9), "z = 9: .* past the limit"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(("z", "log_error"), [(1, 1), (3, 2), (8, 0), (8, -10)])
def test_the_tails_of_a_short_series_are_covered(z, log_error):
    *_, G, G_z = airy_terms(z, 4)
    with working_precision(128):
        value, slope = solution_terms(LINEAR, Series.G, Fraction(z), 4, log_error)
    for n in range(4):
        assert value[n].contains(G[n])
        assert slope[n].contains(G_z[n])
        assert slope[n].rad() < 1000 * G_z[n]


@pytest.mark.parametrize("b", [2, 5])
def test_the_condition_at_infinity_is_covered_at_a_near_point(b):
    with working_precision(128):
        m = foot_terms(LINEAR, Fraction(b), 3, -80)
    true = airy_terms(0, 3)[1]
    for n in range(3):
        assert m[n].contains(true[n])
        assert m[n].rad() < 5 * abs(m[n].mid() - true[n])


def test_an_inverse_of_many_terms_stays_narrow():
    with working_precision(400):
        found = inverse(arb_poly([1 / arb.fac_ui(n) for n in range(100)]), 100)
        assert_ball(found[99], -1 / arb.fac_ui(99), 60)


@pytest.mark.parametrize(
    ("nats", "log_ratio", "coarser", "digits"),
    [(40, 10, 0, 12), (8, 10, 0, 1), (20, -12, 0, 1), (40, 10, 30, 2)],
)
def test_a_coarse_step_covers_its_error(monkeypatch, nats, log_ratio, coarser, digits):
    """Few terms in x, few in κ², or few of the potential."""
    plain, wall = deep_terms.scaled_potential, PowerWall("5/2")
    monkeypatch.setattr(
        deep_terms, "scaled_potential", lambda *given: plain(*given[:-1], given[-1] + coarser)
    )
    with working_precision(160):
        start, true = (solution_terms(wall, Series.G, Fraction(t), 4, -90) for t in (16, 18))
        wave = advance(wall, Wave(Fraction(16), *start, arb(0)), Fraction(18), Goal(4, nats, log_ratio))
        assert_encloses(wave.value, true[0], 4, digits)
        assert_encloses(wave.slope, true[1], 4, digits)
        for n in range(4):
            assert wave.excess[n].overlaps(true[1][n] - wave.rate * true[0][n])


def test_a_step_covers_a_start_that_is_not_smooth():
    """Near the foot, G still holds some of the decaying solution."""
    with working_precision(160):
        start, true = (solution_terms(LINEAR, Series.G, Fraction(t), 2, -90) for t in (4, 5))
        wave = advance(LINEAR, Wave(Fraction(4), start[0], arb_poly([]), arb(2)), Fraction(5), Goal(2, 3, 0))
        C = solution_terms(LINEAR, Series.C, Fraction(4), 1, -90)
        C_end = solution_terms(LINEAR, Series.C, Fraction(5), 1, -90)
        # The solution with y(4) = G(4) and y'(4) = 2G(4), as a sum of C and G.
        y = start[0][0]
        of_C, of_G = y * (start[1][0] - 2 * y), y * (2 * C[0][0] - C[1][0])
        assert_ball(wave.value[0], of_C * C_end[0][0] + of_G * true[0][0], 0)
        assert_ball(wave.slope[0], of_C * C_end[1][0] + of_G * true[1][0], 0)


@pytest.mark.parametrize(("lower", "upper", "nats"), [(0, "1/4", 10), (1, "1.2", -8), (1, "1.4", -6)])
def test_short_models_of_the_bessel_functions_cover_them(lower, upper, nats):
    lower, upper = Fraction(lower), Fraction(upper)
    with working_precision(128):
        F, G = panel_models(LINEAR, lower, upper, nats)
        for x in (-1, 0, 1):
            true = airy_terms((upper + lower + x * (upper - lower)) / 2, 1, 200)
            for model, value in ((F, true[0][0]), (G, true[2][0])):
                assert model.poly(arb(x)).overlaps(value)
                assert model.poly(arb(x)).rad() < 0.6


def test_the_tail_of_the_papers_integrals_is_covered_at_a_near_end(monkeypatch):
    monkeypatch.setattr(plan, "position", lambda *_: Fraction(4))
    with working_precision(128):
        found = list(integral_recursion._recursion(LINEAR, Fraction(1), 2, 25))
    F, *_ = airy_terms(1, 3)
    for n in (1, 2):
        assert found[n].F.contains(F[n])
        assert 1e-8 < abs(found[n].F.mid() - F[n]) < found[n].F.rad() < 1e-3


def test_the_factor_of_G_0_is_alpha_plus_two():
    """The paper prints 3, with which G₀'(0) would not be 1."""
    with working_precision(128):
        slope = zeroth(PowerWall(6), Fraction(1, 10**6)).G_z
    assert math.isclose(float(slope), 1, rel_tol=1e-15)


def test_a_deep_step_that_fails_leaves_the_slope_unknown_too(monkeypatch):
    monkeypatch.setattr(plan, "trial_rate", lambda *_: arb_poly([-1]))
    wave = advance(LINEAR, Wave(Fraction(4), arb_poly([1]), None, arb(0)), Fraction(5), Goal(2, 3, 0))
    assert not any(series[n].is_finite() for series in (wave.value, wave.excess) for n in range(2))
