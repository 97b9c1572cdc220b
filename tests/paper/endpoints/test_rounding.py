"""The stored numbers, summed in float64: the error stays within `error_bound`, or a warning says so."""

import decimal
import random
import warnings
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb
from float_sums import WAYS, excess_in_float64, horner, perturbative
from rebuild import Rebuilt

from hiprec import HiprecWarning, PowerWall, endpoints, tabulate
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.paper.endpoints.rounding import series_rounding, spline_rounding, sum_rounding, wkb_in_range
from hiprec.paper.endpoints.spline import Piece, decimals
from hiprec.paper.endpoints.target import Target, series_at


def with_warnings(alpha, z, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        both = endpoints(PowerWall(alpha), z, **options)
    texts = [str(warning.message) for warning in caught]
    return [(found, "".join(text for text in texts if f" of {found.quantity} at" in text)) for found in both]


@pytest.mark.parametrize(
    ("alpha", "z", "options", "part"),
    [(20, 2, {"tol": "1e-14"}, "spline"), (20, 3, {}, "perturbation series")],
)
def test_an_excess_is_warned_of(alpha, z, options, part):
    found, warning = with_warnings(alpha, z, **options)[1]
    assert f"for V = z^{alpha}, holds only in exact arithmetic" in warning
    assert f"the {part} may be off" in warning
    assert excess_in_float64(found, 3) > 1e6


@pytest.mark.parametrize(("alpha", "z"), [(6, 3), (4, 4)])
def test_the_rebuilt_row_keeps_its_bound_where_the_action_needs_several_panels(alpha, z):
    for found, _ in with_warnings(alpha, z, tol="1e-12"):
        with mpmath.workdps(40):
            assert Rebuilt(found).error(found.kappa_R * Fraction("1.000001")) <= found.error_bound


@pytest.mark.parametrize(("alpha", "z"), [(6, "0.5"), (2, "-0.5")])
def test_without_a_warning_the_bound_holds_in_float64(alpha, z):
    for found, warning in with_warnings(alpha, z):
        assert not warning
        assert 0.5 < excess_in_float64(found) <= 1


def test_workers_pass_the_warning_on_for_each_row():
    with pytest.warns(HiprecWarning) as caught:
        tabulate("endpoints", alpha=2, z="0.5,1", tol="1e-13", kappa_left=1, jobs=2)
    named = [str(warning.message).split(" of ")[1].split(",")[0] for warning in caught]
    assert named == [f"{quantity} at z = {z}" for z in ("0.5", 1) for quantity in ("g", "g_zz")]


def test_the_callers_decimal_context_does_not_matter():
    expected = endpoints(PowerWall(2), "0.5")
    with decimal.localcontext(prec=2, Emax=3, Emin=-3, traps=list(decimal.getcontext().flags)):
        assert endpoints(PowerWall(2), "0.5") == expected
        assert endpoints(PowerWall(2), "0.5", tol="1e-5") == expected


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("scale", ["1", "1e-322"])
def test_the_rounding_of_a_spline(way, scale):
    draw, ratios = random.Random(1), []
    for _ in range(100):
        A = [Decimal(f"{draw.uniform(-9, 9)}") * Decimal(scale) for _ in range(4)]
        kappa = draw.uniform(0.5, 2)
        exact = sum(Fraction(c) / Fraction(kappa) ** i for i, c in enumerate(A, 1))
        miss = Fraction(way([0, *map(float, A)], 1 / kappa)) - exact
        with working_precision(128):
            ratios.append(float(abs(ball(miss)) / spline_rounding(Piece(Fraction(kappa), Fraction(2), A))))
    assert 0.002 < max(ratios) < 1


def test_what_leaves_the_range_of_float64_has_no_bound():
    assert not sum_rounding([arb("1e309")], arb(1)).is_finite()
    assert not sum_rounding([arb(0)] * 20 + [arb("1e-300")], arb(1e20)).is_finite()
    assert not spline_rounding(Piece(Fraction(1), Fraction(10**20), (Decimal(1),) * 16)).is_finite()
    target = Target(PowerWall(20), Fraction(3), "g")
    assert wkb_in_range(target, [("1", "18", "-3/2")], Fraction(1))
    assert not wkb_in_range(target, [("1", "18", "-71/2")], Fraction(1))
    assert not wkb_in_range(target, [("1", "700", "-3/2")], Fraction(1))


def test_the_rounding_of_the_perturbative_formula():

    target, kappa = Target(PowerWall(2), Fraction(1), "g"), Fraction(1)
    with working_precision(256):
        series = series_at(target.wall, target.z, 0, 50)
        stored = {name: decimals([poly[0]], 40) for name, poly in series.kept._asdict().items()}
        bound = series_rounding(target, series, stored, kappa, in_float64=True)
        F, _, G, _, m = (float(c) for (c,) in stored.values())
        # Three roundings for each of F, F and m, at least, and twelve in the formula.
        assert 18 * 2**-53 * (F * G - F * F / m) < bound < 24 * 2**-53 * (F * G - F * F / m)
        for k in np.linspace(0, 1, 50).tolist():
            assert abs(perturbative(stored, "g", 1.0, k, horner) - series.green(arb(k))[0]) < bound
