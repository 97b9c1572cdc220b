"""`assert_accurate`, on the linear wall, whose g is known in Airy functions, and on planted faults."""

import math
import pickle
import re

import numpy as np
import pytest
from flint import arb
from scipy.special import airy

import hiprec
from hiprec import InputError, PowerWall
from hiprec.testing import assert_accurate

LINEAR = PowerWall(1)
SETTING = {"kappa": (0.1, 2), "z": 0.5, "rtol": "1e-11"}


def g(kappa, z=0.5):
    ai, ai_z, bi, bi_z = airy(kappa**2)
    decaying, _, growing, _ = airy(kappa**2 + z)
    return math.pi * decaying * (growing - decaying * (bi_z - kappa * bi) / (ai_z - kappa * ai))


def bump(x, centre, width):
    return np.maximum(0, 1 - (2 * (x - centre) / width) ** 2)


def worst_of(function, **setting):
    with pytest.raises(AssertionError, match=r"fails at \d+ of \d+ points tried") as caught:
        assert_accurate(function, LINEAR, "g", **SETTING | setting)
    place = re.search(r"The worst is at (.*):", str(caught.value))[1]
    return [float(x) for x in re.findall(r"= ([^,]+)", place)]


def test_a_right_function_passes_and_each_point_is_counted():
    seen = set()

    def watched(kappa):
        seen.update(np.ravel(kappa).tolist())
        return g(kappa)

    found = assert_accurate(watched, LINEAR, "g", **SETTING)
    assert (found.tried, found.failed) == (len(seen), 0)
    assert (min(seen), max(seen)) == (0.1, 2)
    assert f"g passes at all {found.tried} points tried" in str(found)
    truth = hiprec.green(LINEAR, found.worst["kappa"], "0.5").g
    assert found.absolute_error == pytest.approx(abs(float(g(found.worst["kappa"]) - truth)), rel=1e-6, abs=0)
    assert found == pickle.loads(pickle.dumps(found)) == assert_accurate(g, LINEAR, "g", **SETTING)
    assert found != assert_accurate(g, LINEAR, "g", seed=1, **SETTING)


@pytest.mark.parametrize("centre", [0.105, 0.7137, 1.99])
def test_a_narrow_bump_is_found_at_its_top(centre):
    [kappa] = worst_of(lambda k: g(k) * (1 + 1e-9 * bump(k, centre, 0.019)))
    assert kappa == pytest.approx(centre, abs=2e-3)


def test_a_bump_in_two_inputs_is_found():
    def spoilt(kappa, z):
        return g(kappa, z) * (1 + 1e-7 * bump(kappa, 1.2345, 0.005) * bump(z, 0.777, 0.005))

    box = {"kappa": (1, 1.5), "z": (0.5, 1), "rtol": "1e-8"}
    assert worst_of(spoilt, **box) == pytest.approx([1.2345, 0.777], abs=1e-3)
    assert assert_accurate(g, LINEAR, "g", **box).tried > 40_000


@pytest.mark.parametrize(
    "error",
    [
        pytest.param(lambda past: 1.001e-11 * math.exp(-30 * past) if past >= 0 else 0, id="just too large"),
        pytest.param(lambda past: 0 if past < 0 else 1e-9 if past < 1e-12 else 5e-12, id="a sliver"),
    ],
)
def test_a_seam_is_found_in_a_function_that_takes_no_array(error):
    seam = 1.2345678
    assert worst_of(lambda kappa: g(kappa) * (1 + error(kappa - seam))) == pytest.approx([seam], abs=1e-4)


@pytest.mark.parametrize("bad", [math.nan, math.inf, None])
def test_a_hole_at_a_round_number_is_found(bad):
    assert worst_of(lambda kappa: bad if kappa == 1.3 else g(kappa)) == [1.3]


def test_verdicts_are_right_within_the_error_of_the_guide():
    """The guide takes up to a sixteenth of the tolerance, so these are judged by balls."""
    assert_accurate(lambda k: g(k) * (1 + 0.9999e-7), LINEAR, "g", **SETTING | {"rtol": "1e-7", "steps": 10})
    with pytest.raises(AssertionError, match=r"fails at (\d+) of \1 points"):
        assert_accurate(
            lambda k: g(k) * (1 + 1.0001e-7), LINEAR, "g", **SETTING | {"rtol": "1e-7", "steps": 10}
        )


def test_stress_gets_the_fixed_inputs_that_it_names():
    wall, setting = PowerWall(6), {"z": (0.5, 0.6), "beta": 0.25, "rtol": "1e-9"}
    fit = hiprec.fit("stress", wall, quantity="T00", **setting)
    found = assert_accurate(lambda z, beta: 4 * beta * fit.T00(z), wall, "T00", **setting)
    assert found.excess < 1


def test_a_failure_is_plotted_too(tmp_path):
    with pytest.raises(AssertionError, match="ULPs"):
        assert_accurate(lambda k: np.float32(g(k)), LINEAR, "g", plot=tmp_path / "ulps.svg", **SETTING)
    assert "ULPs" in (tmp_path / "ulps.svg").read_text()


@pytest.mark.parametrize("jump", [0, 0.5, 1])
def test_a_point_without_a_value_is_stepped_past(jump):
    """With p = √(κ² + V) on each side, g'' = 2p(2p/3 − 1) e^(−2p|z − jump|)."""

    def g_zz(z):
        assert jump not in z
        p = np.where(z > jump, 2, 1)
        return 2 * p * (2 * p / 3 - 1) * np.exp(-2 * p * abs(z - jump))

    profile = hiprec.Profile(f"3*step(z - {jump})")
    assert not assert_accurate(g_zz, profile, "g_zz", kappa=1, z=(0, 1), steps=10, vectorized=True).failed


def test_a_ball_is_not_judged_by_its_midpoint():
    with pytest.raises(InputError, match="gave a ball"):
        assert_accurate(lambda kappa: arb(g(kappa), 1), LINEAR, "g", **SETTING)


def test_an_exception_names_its_point():
    with pytest.raises(ValueError, match=r"at kappa = 0\.1"):
        assert_accurate(lambda kappa: math.sqrt(kappa - 1), LINEAR, "g", **SETTING)


@pytest.mark.parametrize(
    ("quantity", "inputs", "message"),
    [
        ("G", {"z": (0, 1)}, "must be one of"),
        ("g", {"z": (0, 1)}, "takes the inputs kappa, z"),
        ("g", {"z": 1, "kappa": 1}, "as a range"),
        ("g", {"z": (1, 0), "kappa": 1}, "low < high"),
        ("g", {"z": (1, 2, 3), "kappa": 1}, "low < high"),
        ("T00", {"z": (1, 2), "beta": (0, 1)}, "must be one number"),
        ("T00", {"z": (1, 2), "plot": "a.txt"}, "must end in"),
    ],
)
def test_a_mistake_in_the_call_never_passes(quantity, inputs, message):
    with pytest.raises(InputError, match=message):
        assert_accurate(g, LINEAR, quantity, **inputs)
