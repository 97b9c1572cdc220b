"""Lemma “leak from a window”: the leak and the defect against their true values."""

from fractions import Fraction
from functools import partial

import pytest
from closed_forms import real
from flint import arb_poly
from solvable_profiles import EXPONENTIAL, SECH_WELL, SOLUTIONS, line, sech_well, square, true_slopes

from hiprec.certified.profiles.stress.large_kappa import Window, majorant_expansion, true_terms

pytestmark = pytest.mark.usefixtures("fine_precision")

HARD_BOX = "1e12*step(abs(z) - 1)"
HEAVY_WELL = "10000 - 2*sech(z)^2"
SOLVED = SOLUTIONS | {HEAVY_WELL: partial(sech_well, level=10000), HARD_BOX: square(0, 10**12)}


def bounds(text, lower, upper, least, order, margin, radius):
    window = Window(order, Fraction(margin), Fraction(radius))
    return majorant_expansion(line(text), Fraction(lower), Fraction(upper), real(least), window)


def assert_bounds_hold(text, z, kappa, expansion, shifted=False):
    z, order = Fraction(z), len(expansion.terms) - 1
    piece = line(text).piece(z, z)
    V, terms = piece.taylor(real(z), 1)[0], true_terms(piece, z, order, shifted=shifted)
    Q = real(kappa) ** 2 + V
    k = Q.sqrt() if shifted else real(kappa)
    g, g_z, g_zz = (arb_poly(list(part))(1 / (k * k)) / k for part in zip(*terms, strict=True))
    (u, v), fall, defect = true_slopes(SOLVED[text], kappa, z), expansion.least / k, expansion.defect()
    assert defect < 0.01
    for slope in u, -v:
        assert abs(g_zz + 2 * slope * g_z + 2 * g * (slope * slope - Q)) < expansion.leak * fall**5
    assert abs(1 / (u + v) - g) < defect * fall**6 / k
    assert abs(2 * (Q - u * v) / (u + v) - g_zz) < 10 * defect * fall**6 * k


@pytest.mark.parametrize("order", [2, 3, 6])
def test_one_bound_serves_an_interval_and_every_larger_kappa(order):
    expansion = bounds(SECH_WELL, 0, "1/2", 80, order, "1/2", 1)
    for z in 0, "1/5", "1/2":
        for kappa in 80, 100, 1000:
            assert_bounds_hold(SECH_WELL, z, kappa, expansion)


def test_the_leak_covers_the_residual():
    """Cauchy's estimate is nearly sharp for this V and disc, and the edges are far away."""
    assert_bounds_hold(EXPONENTIAL, -4, "200.5", bounds(EXPONENTIAL, -4, -4, 200, 2, "1/4", "5/2"))


def test_the_leak_covers_a_hard_wall_at_the_edge_of_the_window():
    """V = 0 in the window, so that there is no residual."""
    expansion = bounds(HARD_BOX, 0, 0, 9, 2, 1, 1)
    for kappa in 9, 10, 20:
        assert_bounds_hold(HARD_BOX, 0, kappa, expansion)


def test_with_a_shift_the_bound_serves_all_kappa():
    z = Fraction(1, 3)
    V, window = 10000 - 2 * real(z).sech() ** 2, Window(4, Fraction(1, 2), Fraction(1))
    expansion = majorant_expansion(line(HEAVY_WELL), z, z, V.sqrt(), window, V)
    for kappa in 0, 30, 1000:
        assert_bounds_hold(HEAVY_WELL, z, kappa, expansion, shifted=True)


@pytest.mark.parametrize(
    ("text", "least", "order", "margin", "radius"),
    [
        pytest.param(HARD_BOX, 100, 4, "1.01", 1, id="a break in the window"),
        pytest.param(HARD_BOX, "8.9", 4, 1, 1, id="a window too narrow"),
        pytest.param(HARD_BOX, -100, 4, -1, 1, id="a negative margin"),
        pytest.param(HARD_BOX, 100, 1, 1, 1, id="too few terms"),
        pytest.param("12", 10, 4, 100, 100, id="V too large"),
        pytest.param(SECH_WELL, 100, 4, 1, 2, id="a pole in a disc"),
        pytest.param(SECH_WELL, 100, 4, 1, 0, id="no disc"),
    ],
)
def test_a_failed_hypothesis_gives_no_bound(text, least, order, margin, radius):
    assert not bounds(text, 0, 0, least, order, margin, radius).defect().is_finite()
