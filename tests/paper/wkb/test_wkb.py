"""Fröman's terms, their formulas, and the WKB formula for g, against closed forms in mpmath."""

import pickle
import re
import statistics
from fractions import Fraction

import mpmath
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from hiprec import HiprecWarning, InputError, PowerSumWall, PowerWall, green
from hiprec.balls.precision import working_precision
from hiprec.paper.wkb.api import wkb, wkb_green
from hiprec.paper.wkb.symbolic import wkb_formulas

from support import assert_ball

SEXTIC = PowerWall(6)
WALLS = [PowerWall(1), PowerWall(2), PowerWall("5/2"), SEXTIC, PowerWall(11, 3), PowerSumWall("z^2 + 3*z^6")]
WALLS += [PowerWall("1/2"), PowerSumWall("z + z^(7/2)")]


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(50), working_precision(256):
        yield


def real(number):
    number = Fraction(number)
    return mpmath.mpf(number.numerator) / number.denominator


def derivative(wall, k, t):
    powers = ((real(c) * mpmath.ff(real(a), k), real(a) - k) for c, a in wall.terms)
    return sum(c * t**a for c, a in powers if c)


def textbook_terms(wall, kappa, t):
    """q₀, q₂ and q₄ in their well-known closed forms."""
    V, V1, V2, V3, V4 = (derivative(wall, k, t) for k in range(5))
    Q = kappa**2 + V
    q4 = V4 / 32 - (28 * V1 * V3 + 19 * V2**2) / (128 * Q) + 221 * V1**2 * V2 / (256 * Q**2)
    return [
        Q**0.5,
        V2 / (8 * Q**1.5) - 5 * V1**2 / (32 * Q**2.5),
        (q4 - 1105 * V1**4 / (2048 * Q**3)) / Q**2.5,
    ]


def evaluate(text, values):
    """The value of an expanded formula."""
    total = 0
    for term in text.replace(" - ", " + -").split(" + "):
        product = -1 if term.startswith("-") else 1
        for divide, number, name, exponent in re.findall(
            r"(/?)(?:(\d+)|(\w+)(?:\^\(?([-\d/]*\d)\)?)?)", re.sub(r"\^(\d+)", r"^(\1)", term)
        ):
            factor = real(number) if number else values[name] ** real(exponent or 1)
            product *= 1 / factor if divide else factor
        total += product
    return total


@pytest.mark.parametrize("wall", WALLS, ids=str)
def test_the_first_terms_are_the_textbook_ones(wall):
    expected = textbook_terms(wall, real(3), real("0.7"))
    found = wkb(wall, 3, "0.7", terms=3)
    assert [term.n for term in found] == [0, 2, 4]
    for term, value in zip(found, expected, strict=True):
        assert_ball(term.q, mpmath.nstr(value, 40), 30)


@pytest.mark.parametrize(("wall", "terms"), [(SEXTIC, 50), (PowerWall("5/2", 3), 9), (WALLS[-1], 7)], ids=str)
def test_the_formulas_give_the_balls(wall, terms):
    with mpmath.workdps(150):
        t = real("0.7")
        values = {"z": t, "Q": 9 + derivative(wall, 0, t)} | {
            f"V{k}": derivative(wall, k, t) for k in range(17)
        }
        found = wkb(wall, 3, "0.7", terms=terms)
        for formulas in (wkb_formulas(wall, terms=terms), wkb_formulas(terms=7)):
            for formula in (formulas[1], formulas[-1]):
                assert_ball(found[formula.n // 2].q, mpmath.nstr(evaluate(formula.text, values), 40), 30)


def test_formulas_in_latex_and_past_the_length_limit():
    formulas = wkb_formulas(terms=50)
    assert formulas[1].latex == r"\frac{{V''}}{8 Q^{3/2}} - \frac{5 {V'}^{2}}{32 Q^{5/2}}"
    assert [formula.expanded for formula in formulas] == [True] * 12 + [False] * 38
    assert str(formulas[-1]).startswith("q_98 = -(q_97' + sum(")
    assert max(len(formula.text) for formula in formulas) < 150_000


def test_terms_at_and_outside_the_foot():
    def values(wall, kappa, z):
        return [term.q if term.q is None else float(term.q) for term in wkb(wall, kappa, z, terms=4)]

    assert values(SEXTIC, 2, -1) == [2, 0, 0, 0]
    assert values(SEXTIC, 2, 0) == [2, 0, 0, 720 / 4**7]
    assert values(PowerWall("9/2"), 2, 0) == [2, 0, 0, None]
    assert values(SEXTIC, 0, 0) == [0, None, None, None]


def test_a_term_that_vanishes_by_accident_is_exactly_zero():
    assert wkb(PowerWall(3), 49, 14)[1].q.is_zero()


@pytest.mark.parametrize(
    ("wall", "kappa", "z"), [(PowerWall(2), 2, "0.5"), (PowerSumWall("z + z^4"), 3, "1.5")]
)
def test_the_midpoint_is_the_formula_as_printed(wall, kappa, z):
    def q(t):
        return sum(textbook_terms(wall, kappa, t))

    def at_foot(sign):
        return 1 - (sign * q(0) - mpmath.diff(q, 0) / (2 * q(0))) / kappa

    action = mpmath.quad(q, mpmath.linspace(0, real(z), 4), method="gauss-legendre")
    gamma = -at_foot(+1) / (2 * at_foot(-1))
    near = mpmath.taylor(q, real(z), 1)

    def formula(h):
        return (0.5 + gamma * mpmath.exp(-2 * (action + near[0] * h + near[1] * h * h / 2))) / q(real(z) + h)

    found = wkb_green(wall, kappa, z, terms=3, digits=35)
    for value, expected in zip(found.to_mpmath().values(), mpmath.diffs(formula, 0, 2), strict=True):
        assert abs(value / expected - 1) < 1e-35
    assert found.g.rad() > 1e-9


@settings(max_examples=40)
@given(
    st.sampled_from(WALLS),
    st.sampled_from(["0.1", "0.5", 1, 2, 3, 5, 8, 13, 40, 1000]),
    st.sampled_from([-2, "-0.1", 0, "0.01", "0.2", "0.7", 1, "1.6", 3]),
    st.integers(1, 6),
)
@pytest.mark.filterwarnings("ignore::hiprec.HiprecWarning")
def test_the_ball_holds_the_certified_value(wall, kappa, z, terms):
    found, true = wkb_green(wall, kappa, z, terms=terms, digits=15), green(wall, kappa, z, digits=30)
    for name, value in found.values().items():
        assert value.is_finite() or Fraction(kappa) < 1
        assert value.contains(getattr(true, name))


@pytest.mark.parametrize(
    ("alpha", "z", "terms"),
    [(6, "0.01", 5), (6, 1, 5), (2, "0.5", 10), (1, -1, 2), ("5/2", 2, 5), ("5/2", 0, 5)],
)
def test_the_radius_is_sharp(alpha, z, terms):
    wall, kappas = PowerWall(alpha), [4, 6, 9, 14, 25]
    found, true = wkb_green(wall, kappas, z, terms=terms), green(wall, kappas, z, digits=45)
    for name in ("g", "g_zz"):
        pairs = zip(getattr(found, name), getattr(true, name), strict=True)
        ratios = [float(ball.rad() / abs(ball.mid() - value)) for ball, value in pairs]
        assert min(ratios) >= 1
        assert statistics.median(ratios) < 4


@pytest.mark.parametrize(
    ("alpha", "kappa", "z", "terms"),
    [(12, 4, 2, 5), (6, 12, 2, 10), (6, 10, "0.5", 10), ("5/2", 8, "0.5", 5), (6, 7, -1, 10)],
)
def test_the_radius_is_sharp_where_the_residual_oscillates(alpha, kappa, z, terms):
    wall = PowerWall(alpha)
    found, true = wkb_green(wall, kappa, z, terms=terms), green(wall, kappa, z, digits=45)
    for name, ball in found.values().items():
        assert 1 <= ball.rad() / abs(ball.mid() - getattr(true, name)) < 3.1


def test_a_steep_power_that_is_negligible_does_not_blunt_the_radius():
    wall, z = PowerSumWall("z^0.5 + z^199.5", "1e30"), "2e-11"
    found, true = wkb_green(wall, 0, z, terms=10, digits=45).g, green(wall, 0, z, digits=60).g
    assert 1 <= found.rad() / abs(found.mid() - true) < 3.1


def test_kappa_zero():
    deep = wkb_green(SEXTIC, 0, 3)
    assert deep.g.contains(green(SEXTIC, 0, 3).g)
    assert deep.g.rad() < 1e-8
    assert "κ = 0" in deep.reflection
    assert wkb_green(SEXTIC, 0, -1).values() == {"g": None, "g_z": None, "g_zz": None}


@pytest.mark.parametrize("kappa", ["1e-12", "1e-100"])
@pytest.mark.parametrize("z", [0, -1])
def test_a_tiny_kappa_outside_the_wall_has_a_finite_radius(kappa, z):
    found = wkb_green(PowerWall(1), kappa, z, terms=8, digits=10)
    with mpmath.workdps(150):
        k = real(kappa)
        u = -mpmath.airyai(k * k, 1) / mpmath.airyai(k * k)
        expected = (1 + (k - u) / (k + u) * mpmath.exp(2 * k * z)) / (2 * k)
    assert found.g.contains(arb(str(expected)))
    assert found.g.rad() * arb(kappa) < 0.6


def test_a_non_integer_exponent_says_what_stands_for_gamma_hat():
    assert "left out" in wkb_green(PowerWall("5/2"), 9, 1).reflection
    assert "first order" in wkb_green(PowerWall("5/2"), 9, 0).reflection
    assert "paper's" in wkb_green(SEXTIC, 9, 1).reflection


def test_a_series_far_past_its_best_term_warns_and_claims_nothing():
    with pytest.warns(HiprecWarning, match="past its best term"):
        found = wkb_green(PowerWall(1), "0.01", 1, terms=3)
    assert found.g.rad() == arb.pos_inf()


def test_results_pickle():
    found = wkb_green(SEXTIC, 9, 1), wkb(SEXTIC, 9, 1), wkb_formulas(terms=2)
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize("function", [wkb, wkb_green])
@pytest.mark.parametrize(
    ("options", "cause"),
    [({"terms": 51}, "limit of 50"), ({"terms": 0}, "at least 1"), ({"digits": 1001}, "limit of 1000")],
)
def test_bad_input(function, options, cause):
    with pytest.raises(InputError, match=cause):
        function(SEXTIC, 5, 1, **options)
