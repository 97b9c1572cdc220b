"""The paper's spline, and the Green function and stress tensor of its piecewise scheme."""

import pickle
from fractions import Fraction

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rebuild import Rebuilt

from hiprec import (
    HiprecWarning,
    InputError,
    PowerSumWall,
    PowerWall,
    endpoints,
    green,
    piecewise_green,
    piecewise_stress,
    stress,
)
from hiprec.balls.precision import working_precision

SEXTIC, QUADRATIC = PowerWall(6), PowerWall(2)
PAPER = {"kappa_left": 1, "kappa_right": (6, 8)}


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(50), working_precision(256):
        yield


@pytest.mark.parametrize(("z", "spline_order"), [("0.5", 2), ("-0.5", 8), (0, 14)])
def test_the_spline_matches_the_derivatives_of_both_series(z, spline_order):
    for found in endpoints(QUADRATIC, z, spline_order=spline_order, terms=3, digits=40, **PAPER):
        rebuilt = Rebuilt(found)
        for series, knot in zip((rebuilt.perturbative, rebuilt.wkb), found.knots, strict=True):
            ours, theirs = (
                mpmath.taylor(f, int(knot), spline_order // 2, chop=False) for f in (rebuilt.spline, series)
            )
            *matched, first_free = (abs(a / b - 1) for a, b in zip(ours, theirs, strict=True))
            assert max(matched) < 1e-28
            assert first_free > 1e-12


@pytest.mark.parametrize("kappa", [0, "0.9", 1, 3, 6, 7, 8, 9])
def test_the_midpoints_are_the_approximations_of_endpoints(kappa):
    found = piecewise_green(QUADRATIC, kappa, "0.5", digits=25, **PAPER)
    assert (found.kappa_L0, found.kappa_R0, found.kappa_L2, found.kappa_R2) == (1, 6, 1, 8)
    for stored in endpoints(QUADRATIC, "0.5", **PAPER):
        assert abs(found.to_mpmath()[stored.quantity] / Rebuilt(stored)(Fraction(kappa)) - 1) < 1e-25
        assert getattr(found, stored.quantity).rad() < float(stored.error_bound)


def test_automatic_endpoints_are_those_of_endpoints():
    found, (g, g_zz) = piecewise_green(QUADRATIC, [2, 3], "0.5")[1], endpoints(QUADRATIC, "0.5")
    assert (found.kappa_L0, found.kappa_R0, found.kappa_L2, found.kappa_R2) == g.knots + g_zz.knots
    assert pickle.loads(pickle.dumps(found)) == found


@settings(max_examples=30)
@given(
    st.sampled_from([PowerWall(1), PowerWall("5/2"), SEXTIC, PowerWall(3, 5), PowerSumWall("z^2 + 3*z^6")]),
    st.sampled_from([0, "0.3", "1.5", 2, "2.6", 3, 4, 6, 12, "1e9"]),
    st.sampled_from([-2, 0, "0.01", "0.7", "1.6"]),
    st.fixed_dictionaries(
        {
            "order": st.integers(0, 12),
            "terms": st.integers(1, 4),
            "spline_order": st.sampled_from([2, 4, 10]),
            "kappa_left": st.sampled_from(["0.5", (1, 2), "2.5"]),
            "kappa_right": st.sampled_from([3, (8, 5)]),
        }
    ),
)
@pytest.mark.filterwarnings("ignore::hiprec.HiprecWarning")
def test_the_ball_holds_the_certified_value(wall, kappa, z, options):
    found, true = piecewise_green(wall, kappa, z, digits=10, **options), green(wall, kappa, z, digits=30)
    for name, value in found.values().items():
        assert value.is_finite()
        assert value.contains(getattr(true, name))


@pytest.mark.parametrize(("left", "where"), [(2, "near"), (3, "past")])
def test_a_left_endpoint_near_the_radius_warns_and_has_its_true_large_radius(left, where):
    with pytest.warns(HiprecWarning, match=f"{where} the radius of convergence"):
        found = piecewise_green(SEXTIC, 4, "0.5", kappa_left=left, kappa_right=6).g
    error = abs(found.mid() - green(SEXTIC, 4, "0.5").g)
    assert 0.01 < error < found.rad() < 1.001 * error


@pytest.mark.parametrize(
    ("wall", "z"),
    [(SEXTIC, "0.01"), (SEXTIC, 1), (SEXTIC, 0), (PowerWall("7/2", 2), 1), (PowerSumWall("z + z^4"), "-0.5")],
    ids=str,
)
def test_the_stress_tensor_is_as_good_as_its_green_function(wall, z):
    found = piecewise_stress(wall, z, [0, "1/20"], mu=2).to_float()
    for name, true in stress(wall, z, [0, "1/20"], mu=2, digits=8).to_float().items():
        assert found[name] == pytest.approx(true, abs=3e-4)


def test_the_stress_tensor_converges_with_the_orders_and_does_not_depend_on_the_cutoff():
    options = {"order": 80, "terms": 8, "spline_order": 16, "kappa_left": "1.3", "kappa_right": 5}
    true = stress(QUADRATIC, "0.5", "conformal", digits=12).to_float()
    default, far = (piecewise_stress(QUADRATIC, "0.5", "conformal", cutoff=c, **options) for c in (None, 25))
    assert default.cutoff == 10
    assert default.to_float() == pytest.approx(true, abs=1e-7)
    assert far.to_float() == pytest.approx(default.to_float(), abs=1e-11)


def test_a_cutoff_below_a_right_endpoint_warns():
    with pytest.warns(HiprecWarning, match="cutoff = 7 is below kappa_R = 8 at z = 0.5"):
        piecewise_stress(QUADRATIC, "0.5", kappa_left=1, kappa_right=(6, 8), cutoff=7)


def test_what_diverges_at_the_foot_is_none():
    minimal, conformal = piecewise_stress(QUADRATIC, 0, ["minimal", "conformal"], **PAPER)
    assert (minimal.phi2_zz, minimal.T00, minimal.Tzz, conformal.T00) == (None, None, 0, 0)
    assert minimal.phi2 == pytest.approx(float(stress(QUADRATIC, 0, digits=8).phi2), abs=1e-4)


@pytest.mark.parametrize("function", [piecewise_green, piecewise_stress])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"spline_order": 3}, "must be even"),
        ({"kappa_left": 7, "kappa_right": (8, 6)}, "must be below"),
        ({"order": 501}, "limit of 500"),
        ({"terms": 21, "kappa_left": 1}, "limit of 20"),
    ],
)
def test_bad_input(function, options, cause):
    with pytest.raises(InputError, match=cause):
        function(SEXTIC, 1, 1, **options)


def test_the_stress_tensor_needs_two_wkb_terms():
    with pytest.raises(InputError, match="J diverges"):
        piecewise_stress(SEXTIC, 1, terms=1)
