"""Each part of the bound for all κ, by itself, against the true error."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest
from flint import acb, arb, arb_poly
from rebuild import Rebuilt

from hiprec import PowerSumWall, PowerWall, endpoints, green
from hiprec.balls.exact import ball
from hiprec.balls.model import Model
from hiprec.balls.precision import working_precision
from hiprec.paper.endpoints import kappa_models as curves
from hiprec.paper.endpoints.api import prove_error_bound
from hiprec.paper.endpoints.choosing.sampling import error_midway
from hiprec.paper.endpoints.error_bound import spline_error, wkb_error
from hiprec.paper.endpoints.kappa_models import green_bounds, true_models, wkb_models
from hiprec.paper.endpoints.rounding import series_rounding
from hiprec.paper.endpoints.spline import Piece, decimals
from hiprec.paper.endpoints.target import Target, series_at
from hiprec.paper.endpoints.window import Window
from hiprec.paper.perturbation.formula import formula
from hiprec.paper.wkb.formula import approximation

LINEAR, QUADRATIC, SEXTIC = PowerWall(1), PowerWall(2), PowerWall(6)
WALLS = [LINEAR, SEXTIC, PowerWall("5/2"), PowerSumWall("z^2 + 3*z^6")]
WINDOW = Window(Fraction(6), Fraction(9))
POINTS = [Fraction(6), Fraction(13, 2), Fraction(8), Fraction(9)]


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(40), working_precision(256):
        yield


@pytest.mark.parametrize("z", [0, 1, 30])
@pytest.mark.parametrize("scale", [Fraction(1, 10), 1])
def test_the_bounds_on_the_disc_against_airy_functions(z, scale):
    window = Window(WINDOW.lower * scale, WINDOW.upper * scale)
    bounds = green_bounds(LINEAR, Fraction(z), window)
    for turn in range(5):
        with working_precision(3000):
            kappa = ball(window.centre) + ball(window.blur) * acb(turn / 4).exp_pi_i()
            Q = kappa**2 + z
            (A0, A0_z, B0, B0_z), (A, A_z, B, B_z) = (kappa**2).airy(), Q.airy()
            a, b = kappa * B0 - B0_z, A0_z - kappa * A0
            u, v = -A_z / A, (a * A_z + b * B_z) / (a * A + b * B)
        assert abs(1 / (u + v)) < bounds[0]
        assert abs(2 * (Q - u * v) / (u + v)) < bounds[1]


@pytest.mark.parametrize("wall", WALLS, ids=str)
@pytest.mark.parametrize("z", [Fraction(-1, 10), Fraction(1, 5), Fraction(2)])
@pytest.mark.parametrize(("nats", "width"), [(2, 10), (30, 1e-10)])
def test_models_enclose_their_functions(wall, z, nats, width):
    true, formulas = true_models(wall, z, WINDOW, nats), wkb_models(wall, z, WINDOW, 3, nats)
    for kappa in POINTS:
        certified = green(wall, kappa, z, digits=40)
        values = certified.g, certified.g_zz, *approximation(wall, ball(kappa), z, 3, 200)
        for model, value in zip((*true, *formulas), values, strict=True):
            enclosure = model.poly(WINDOW.x(kappa))
            assert enclosure.rad() < width
            assert enclosure.contains(value)


def test_a_reflection_that_is_too_faint_to_model_is_still_covered():
    z = Fraction(1, 1000)
    # At so low an accuracy the whole wave is left to the radius.
    gamma = Model(arb_poly([0.001]), 8)
    wave = curves._reflected_wave(LINEAR, z, WINDOW, 1, gamma, 2).poly[0]
    true = 0.001 * (-4 * (ball(36 + z) ** 1.5 - 216) / 3).exp()
    assert wave.mid() == 0
    assert true < wave.rad() < 1.01 * true


@pytest.mark.parametrize("quantity", ["g", "g_zz"])
def test_the_error_of_any_spline(quantity):
    piece = Piece(Fraction(1), Fraction(7), (Decimal("0.1"), Decimal("-0.3")))
    kappas = [1 + Fraction(i, 10) for i in range(61)]
    true = green(SEXTIC, kappas, 1, digits=10).to_float()[quantity]
    error = max(abs(0.1 / kappa - 0.3 / kappa**2 - value) for kappa, value in zip(kappas, true, strict=True))
    assert error <= spline_error(Target(SEXTIC, Fraction(1), quantity), piece) < 1.03 * error


@pytest.mark.parametrize("z", [40, 45, 49, 55])
def test_the_error_midway_survives_the_cancellation_of_the_series_about_the_foot(z):
    # At κ = 6/5. So deep, the wave from the foot is below e^−330, and g is that of an endless slope.
    Q = z + mpmath.mpf(36) / 25
    expected = mpmath.pi * mpmath.airyai(Q) * mpmath.airybi(Q)
    piece = Piece(Fraction(1), Fraction(3, 2), (Decimal(0), Decimal(0)))
    for value in error_midway(Target(LINEAR, Fraction(z), "g"), piece):
        assert abs(value - arb(str(expected))) < 1e-35


@pytest.mark.parametrize(
    ("wall", "z"), [(QUADRATIC, "1/2"), (PowerWall("5/2"), "1/2"), (SEXTIC, "-1/4")], ids=str
)
def test_the_error_of_the_wkb_formula_up_to_infinity(wall, z):
    z, kappas = Fraction(z), [3 * Fraction(21, 20) ** i for i in range(30)]
    true = green(wall, kappas, z, digits=15)
    for n, quantity in ((0, "g"), (2, "g_zz")):
        pairs = zip(kappas, getattr(true, quantity), strict=True)
        error = max(abs(approximation(wall, ball(k), z, 2, 60)[n] - value).lower() for k, value in pairs)
        assert error <= wkb_error(Target(wall, z, quantity), 2, kappas[0], arb(0)) < 1.1 * error


def test_a_pole_of_the_wkb_formula_makes_the_bound_infinite():
    # q = √Q − 5/(32 Q^(5/2)) vanishes at Q = 0.539, that is at κ = 0.66.
    target = Target(LINEAR, Fraction(1, 10), "g")
    assert not wkb_error(target, 2, Fraction(6, 10), arb(0)).is_finite()
    assert wkb_error(target, 2, Fraction(1), arb(0)) < 0.1


@pytest.mark.parametrize(("order", "terms", "edge"), [(1, 2, "0.999999"), (30, 1, "6.000001")])
@pytest.mark.filterwarnings("ignore:error_bound")
def test_the_bound_covers_a_series_that_is_worse_than_the_spline(order, terms, edge):
    for found in endpoints(QUADRATIC, 1, tol="1e-9", kappa_left=1, kappa_right=6):
        poor = endpoints(QUADRATIC, 1, order=order, terms=terms, kappa_left=1, kappa_right=6)
        error = Rebuilt(poor[found.quantity != "g"]).error(Fraction(edge))
        spline = {"knots": found.knots, "coefficients": found.coefficients}
        bound = prove_error_bound(QUADRATIC, 1, found.quantity, order=order, terms=terms, **spline)
        assert 100 * found.error_bound < error < float(bound) < 3 * error


@pytest.mark.parametrize("z", [-3, 1])
@pytest.mark.parametrize("quantity", ["g", "g_zz"])
def test_the_rounding_of_the_stored_series(z, quantity):
    target, kappa = Target(QUADRATIC, Fraction(z), quantity), Fraction(5, 4)
    series = series_at(QUADRATIC, target.z, 12, 50)
    stored = {name: decimals([poly[n] for n in range(13)], 4) for name, poly in series.kept._asdict().items()}
    moves = []
    for k in (ball(kappa * Fraction(i, 8)) for i in range(9)):
        sums = (sum(arb(str(c)) * k ** (2 * n) for n, c in enumerate(terms)) for terms in stored.values())
        moves.append(
            abs(formula(k, series.V, *sums)[target.derivative] - series.green(k)[target.derivative]).upper()
        )
    assert max(moves) < series_rounding(target, series, stored, kappa) < 1e4 * max(moves)
