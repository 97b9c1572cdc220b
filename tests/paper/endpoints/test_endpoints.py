"""The choice of endpoints and orders. Every bound is compared with the error of the rebuilt approximation."""

import json
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from rebuild import Rebuilt

from hiprec import AccuracyError, HiprecWarning, InputError, PowerSumWall, PowerWall, endpoints, green
from hiprec.paper.endpoints.api import prove_error_bound

SEXTIC, QUADRATIC = PowerWall(6), PowerWall(2)


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(50):
        yield


def assert_sharp(found, count=40):
    error = Rebuilt(found).largest_error(count)
    assert error <= found.error_bound <= 1.5 * error
    return error


# The least errors of g and g'' that a floating-point search found on a grid of endpoints.
@pytest.mark.parametrize(
    ("alpha", "z", "best"),
    [
        (6, "0.01", (5.2e-7, 3.7e-5)),
        (6, "0.5", (2.4e-6, 7.6e-4)),
        (6, 1, (1.2e-5, 5.1e-4)),
        (2, "0.5", (8.1e-7, 3.1e-6)),
    ],
)
@pytest.mark.filterwarnings("error")
def test_automatic_endpoints_are_about_the_best(alpha, z, best):
    for found, least in zip(endpoints(PowerWall(alpha), z), best, strict=True):
        assert (found.order, found.terms, found.spline_order, len(found.coefficients)) == (30, 5, 8, 8)
        assert assert_sharp(found) < 1.25 * least


@pytest.mark.parametrize(("z", "errors"), [("0.01", (0.39, 8.8)), ("0.5", (2.1, 34)), (1, (5.2, 44))])
def test_the_papers_endpoints_for_the_sextic_wall(z, errors):
    with pytest.warns(HiprecWarning) as caught:
        both = endpoints(SEXTIC, z, kappa_left=2, kappa_right=(6, 8))
    assert "kappa_left = 2 is near the radius of convergence, 2.083" in str(caught[0].message)
    assert [found.knots for found in both] == [(2, 6), (2, 8)]
    for found, error in zip(both, errors, strict=True):
        assert 0.98 * error < found.error_bound < 1.12 * error


@pytest.mark.parametrize(
    ("wall", "z", "most"),
    [
        (PowerWall(1), 3, 1e-7),
        (PowerWall(20), "0.01", 1e-4),
        (PowerWall(20), 1, 0.05),
        (PowerWall(12), 3, 1e-13),
        (PowerWall(12), "0.5", 6e-4),
        (PowerWall("5/2"), 1, 1e-4),
        (PowerWall("5/2"), 0, 1e-4),
        (PowerWall(3), -20, 1e-11),
        (PowerWall(2, "1e8"), "0.005", 2e-4),
        (PowerSumWall("z^2 + 3*z^6"), "0.5", 1e-4),
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:error_bound")
def test_other_walls_and_places(wall, z, most):
    for found in endpoints(wall, z):
        assert_sharp(found, 20)
        assert found.error_bound < most


# The least errors on a grid of 25 × 40 endpoints, with κ_R up to 3000.
@pytest.mark.parametrize(("alpha", "best"), [("3/2", (2.9e-6, 1.2e-2)), ("7/2", (1.6e-6, 1.3e-4))])
def test_near_a_rough_foot_the_right_endpoint_lies_far_past_the_start_of_the_wkb_range(alpha, best):
    for found, least in zip(endpoints(PowerWall(alpha), "0.01"), best, strict=True):
        assert assert_sharp(found, 60) < least


def test_one_endpoint_may_be_fixed():
    by_left, by_right = endpoints(QUADRATIC, "0.5", kappa_left=(1, None), kappa_right=(None, 8))
    assert (by_left.kappa_L, by_right.kappa_R) == (1, 8)
    # The paper's endpoints (1, 6) and (1, 8) have the errors 4.8e-5 and 1.1e-4.
    assert assert_sharp(by_left) < 4.8e-6
    assert assert_sharp(by_right) < 1.1e-4


@pytest.mark.parametrize("z", ["0.01", "0.5", 1])
def test_one_fitted_spline_meets_a_tolerance_of_1e_12(z):
    with pytest.warns(HiprecWarning, match="float64"):
        both = endpoints(SEXTIC, z, tol="1e-12")
    for found in both:
        assert len(found.coefficients) == found.spline_order
        assert Rebuilt(found).largest_error() <= found.error_bound <= Decimal("1e-12")


@pytest.mark.filterwarnings("ignore:error_bound")
def test_short_pieces_meet_the_tolerance_in_float64():
    for found in endpoints(SEXTIC, "0.5", tol="1e-12", spline_order=8):
        assert len(found.knots) - 1 == len(found.pieces) > 1
        assert found.error_bound <= Decimal("1e-12")
        for lower, upper, piece in zip(found.knots, found.knots[1:], found.pieces, strict=False):
            kappa = np.linspace(float(lower), float(upper), 5)
            spline = np.polynomial.polynomial.polyval(1 / kappa, [0, *map(float, piece)])
            assert (
                abs(spline - green(SEXTIC, kappa, "0.5", digits=16).to_float()[found.quantity]).max() < 1e-12
            )


def test_a_loose_tolerance_keeps_the_papers_scheme():
    assert endpoints(QUADRATIC, "0.5", tol="1e-5") == endpoints(QUADRATIC, "0.5")


@pytest.mark.parametrize(
    ("options", "best"),
    [({"order": 4, "terms": 2, "spline_order": 2}, r"\d\.\de-[3-6]"), ({"kappa_right": 2}, r"\d\.\de-[3-5]")],
)
def test_a_tolerance_that_cannot_be_met_gives_the_best_bound(options, best):
    with pytest.raises(AccuracyError, match=f"tol = 1e-12 cannot be met for g at z = 1: the best .* {best}$"):
        endpoints(QUADRATIC, 1, tol="1e-12", **options)


def test_past_the_radius_the_perturbative_formula_has_a_pole_at_even_orders():
    with pytest.warns(HiprecWarning) as caught:
        even, odd = (endpoints(SEXTIC, 0, order=n, kappa_left="2.5", kappa_right=8)[0] for n in (10, 11))
    assert "past the radius" in str(caught[0].message)
    assert "larger than its values" in str(caught[1].message)
    assert even.to_dict()["error_bound"] == "inf"
    assert 0.1 < Rebuilt(odd).largest_error() <= odd.error_bound < 1


def test_a_right_endpoint_at_which_the_wkb_formula_overflows_is_refused():
    with pytest.raises(AccuracyError, match="no spline matches it"):
        endpoints(SEXTIC, "0.5", kappa_left="0.005", kappa_right="0.01")


def test_few_digits_are_raised_until_the_bound_holds_for_the_stored_numbers():
    for found in endpoints(QUADRATIC, "0.5", digits=1):
        assert_sharp(found)
        assert max(len(c.as_tuple().digits) for c in found.perturbation["F"]) < 15


def test_a_result_survives_json_and_pickle_and_can_be_proved_again():
    found = endpoints(QUADRATIC, "0.5")[1]
    row = json.loads(json.dumps(found.to_dict()))
    stored = {name: row[name] for name in ("knots", "coefficients", "order", "terms")}
    assert pickle.loads(pickle.dumps(found)) == found
    assert 0.85 < prove_error_bound(QUADRATIC, "0.5", "g_zz", **stored) / float(row["error_bound"]) < 1
    stored["coefficients"][0] = str(Decimal(stored["coefficients"][0]) + Decimal("0.01"))
    assert prove_error_bound(QUADRATIC, "0.5", "g_zz", **stored) > float(Fraction("0.0099") / found.kappa_L)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"spline_order": 7}, "spline_order = 7: must be even"),
        ({"spline_order": 66}, "limit of 64"),
        ({"kappa_left": 6, "kappa_right": 6}, "must be below the right endpoint, 6"),
        ({"kappa_left": 2, "kappa_right": (6, 1)}, "must be below the right endpoint, 1"),
        ({"kappa_left": 0}, "must be positive"),
        ({"kappa_right": (1, 2, 3)}, "one number, or two"),
        ({"order": 501}, "limit of 500"),
        ({"terms": 21}, "limit of 20"),
        ({"tol": 0}, "must be positive"),
        ({"tol": "nan"}, "not a finite number"),
        ({"z": 1e5}, "past the limit of 1e"),
    ],
)
def test_bad_input(options, cause):
    with pytest.raises(InputError, match=cause):
        endpoints(SEXTIC, **{"z": 1} | options)
