import math
from collections import deque
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb
from scipy.special import erfc

from hiprec import InputError, PowerSumWall, PowerWall, Profile
from hiprec.certified.green import api as green_api
from hiprec.fits.subject import Subject
from hiprec.tables.schema.catalogue import Kind
from hiprec.testing import Reference, assert_array, assert_function

SEXTIC = PowerWall(6)
G = "0.24327969878182368434608402420349246"  # At κ = 2, z = 1/2.
G_DEEP = "0.060971259667177751808498980474533919"  # At z = 2.


def test_a_failure_reads_like_numpy():
    actual = np.array([[float(G), float(G_DEEP) * (1 + 1e-9)]])
    with pytest.raises(AssertionError) as failure:
        assert_array(actual, "g", SEXTIC, kappa=[[2]], z=[0.5, 2], rtol=1e-10)
    lines = str(failure.value).split("\n")
    assert lines[1:3] == ["g is not within rtol=1e-10, atol=0 of the certified value", "alpha = 6, kappa = 2"]
    assert lines[4:6] == ["Mismatched elements: 1 / 2 (50%)", "Max absolute difference: 6.1e-11"]
    assert lines[8].startswith(f" [0, 1] (z = 2): g = {actual[0, 1]}, true {G_DEEP[:19]}")


def test_long_numbers_keep_their_digits():
    with mpmath.workdps(40):
        values = [G, Decimal(G), Fraction(G), mpmath.mpf(G)]
    assert_array(values, "g", PowerSumWall("z^6"), kappa=2, z=[0.5] * 4, rtol="1e-33")
    with pytest.raises(AssertionError, match="A double has too few digits"):
        assert_array(float(G), "g", SEXTIC, kappa=2, z=0.5, rtol="1e-33")


def test_single_precision_is_named_as_the_cause():
    with pytest.raises(AssertionError, match="float32 has too few digits"):
        assert_array(np.array([G], np.float32), "g", SEXTIC, kappa=2, z=[0.5])


@pytest.mark.parametrize("actual", [np.nan, np.inf, 1.0])
def test_only_a_missing_value_agrees_with_a_divergence(actual):
    wall, outside = PowerWall(2), {"z": [0, -1], "beta": [0, "conformal"]}
    assert_array([None, 0], "T00", wall, **outside)
    assert_array(np.ma.array([actual, 0], mask=[True, False]), "T00", wall, **outside)
    with pytest.raises(AssertionError, match="true diverges"):
        assert_array([actual, 0], "T00", wall, **outside)


def test_values_are_not_broadcast():
    with pytest.raises(AssertionError, match=r"shape \(\), but the inputs have shape \(2,\)"):
        assert_array(0.0, "Tzz", SEXTIC, z=[-1, -2])


@pytest.mark.parametrize(
    ("actual", "quantity", "inputs", "message"),
    [
        (0, "T11", {"z": 1}, "must be one of"),
        (0, "T00", {"z": 1, "Beta": 1}, r"takes the inputs z, \[beta\], \[mu\]"),
        (0, "g", {"z": 1}, "takes the inputs kappa, z"),
        ([], "T00", {"z": []}, "nothing could be compared"),
        (1j, "T00", {"z": 1}, "not a real number"),
        (0, "g", {"z": [1, 2], "kappa": [1, 2, 3]}, "do not broadcast"),
    ],
)
def test_a_mistaken_call_is_an_error_and_no_pass(actual, quantity, inputs, message):
    with pytest.raises(InputError, match=message):
        assert_array(actual, quantity, SEXTIC, **inputs)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_function_is_judged_at_the_doubles_that_it_saw(vectorized):
    # Outside the wall, G = z at κ = 0.
    points = {"kappa": 0, "z": ["-0.1", "-1/3"], "vectorized": vectorized}
    assert_function(lambda kappa, z: z, "G", SEXTIC, rtol=1e-30, **points)
    with pytest.raises(AssertionError, match="2 / 2"):
        assert_function(lambda kappa, z: np.nextafter(z, 0), "G", SEXTIC, rtol=1e-30, **points)


def test_an_exception_of_the_function_names_the_point():
    with pytest.raises(ZeroDivisionError, match=r"at kappa = 0\.0, z = 1\.0"):
        assert_function(lambda kappa, z: 1 / kappa, "g", SEXTIC, kappa=[1, 0], z=1)


@pytest.fixture
def no_computation(monkeypatch):
    monkeypatch.setattr(Kind, "stream", lambda *_: pytest.fail("a value was computed"))


@pytest.mark.usefixtures("no_computation")
def test_the_fixtures_compute_nothing(hiprec_green, hiprec_stress, hiprec_coefficients):
    row = hiprec_green.where(alpha=6, kappa=2, z=0.5)
    assert row["g"].tolist() == [float(G)]
    row.assert_function(lambda: G, "g", rtol=1e-33)
    hiprec_stress.assert_array(hiprec_stress["T00"], "T00", rtol=2e-16)  # With divergent rows.
    hiprec_stress.where(z=lambda z: z <= 0).assert_function(lambda z: 0 * z, "Tzz", rtol=0, vectorized=True)
    hiprec_coefficients.where(z=0).assert_function(lambda n: int(n == 0), "F", atol=1e-40)
    with pytest.raises(AssertionError, match=r"Mismatched elements: 2 / 2[^[]*\[[01]\] \(z = "):
        hiprec_green.where(alpha=6, kappa=2, z=[0.1, "0.5"]).assert_array([1, 1], "g")


def test_a_selection_that_is_not_in_the_table_is_refused():
    for inputs in ({"alpha": 5}, {"alpha": [6, 5]}, {"z": lambda z: z > 99}, {"beta": 0}):
        with pytest.raises(InputError):
            Reference("green").where(**inputs)


def test_no_mask_is_lost():
    point = {"kappa": 2, "z": [[0.5], [0.5]]}
    right, masked = np.ma.array([float(G)]), np.ma.array([float(G)], mask=[True])
    assert_array([right, right], "g", SEXTIC, **point)
    for actual in ([right, masked], deque([right, masked]), [[float(G)], [np.ma.masked]]):
        with pytest.raises(AssertionError, match="1 / 2"):
            assert_array(actual, "g", SEXTIC, **point)
    for z in (np.ma.array([[0.5], [0.5]], mask=[0, 1]), [[0.5], np.ma.array([0.5], mask=[True])]):
        with pytest.raises(InputError, match="z has a masked element"):
            assert_array([right, right], "g", SEXTIC, kappa=2, z=z)


@pytest.mark.parametrize(
    "ball",
    [arb, "[{} +/- {}]".format, lambda middle, radius: mpmath.iv.mpf([middle - radius, middle + radius])],
)
def test_a_ball_passes_only_if_all_of_it_does(ball):
    assert_array(ball(float(G), 1e-14), "g", SEXTIC, kappa=2, z=0.5)
    for middle, radius in [(0, 1e-3), (0, math.inf), (2e-13, 1e-13), (-2e-13, 1e-13)]:
        with pytest.raises(AssertionError, match="1 / 1"):
            assert_array(ball(float(G) + middle, radius), "g", SEXTIC, kappa=2, z=0.5)


def test_a_profile_and_xi():
    assert_function(lambda n: 2 * n + 2, "E", Profile("1 + z^2"), n=range(3))
    with pytest.raises(AssertionError, match="1 / 2"):
        assert_array([2, 4.00001], "E", Profile("1 + z^2"), n=[0, 1])
    assert_array(0, "T00", SEXTIC, z=-1, xi="1/6")
    with pytest.raises(AssertionError, match=r"beta = -0\.25"):
        assert_array(0, "T00", SEXTIC, z=-1, xi=0)


def test_many_points_share_a_model_and_one_wrong_value_is_found(monkeypatch):
    calls, green = [], green_api.green
    monkeypatch.setattr(green_api, "green", lambda *a, **k: calls.append(a) or green(*a, **k))
    sample = Subject.sample
    monkeypatch.setattr(Subject, "sample", lambda *a: calls.append(a) or sample(*a))
    z = np.linspace(-1, 1, 2500)
    actual = math.sqrt(math.pi) / 4 * np.exp(z**2) * erfc(z) * erfc(-z)
    actual[2100] += 1e-11
    with pytest.raises(AssertionError, match=r"1 / 2500[^[]*\[2100\]"):
        assert_array(actual, "g", Profile("z^2"), kappa=1, z=z)
    assert 0 < len(calls) < 100
