import pickle
from fractions import Fraction

import pytest
from attacks.poor_plans import assert_poor_plans_never_miss
from closed_forms import closed_green
from fit_truths import WELL, span
from flint import arb

from hiprec import AccuracyError, InputError, PowerWall, Profile, green, stress, zeros
from hiprec.fits.chebyshev import Series
from hiprec.fits.cover import Model
from hiprec.fits.isolation import Run, _parts

from support import as_fractions, assert_ball

pytestmark = pytest.mark.usefixtures("fine_precision")


def inflection():
    """In the well, g'' and ⟨φ²⟩'' vanish where sech² z = 2/3."""
    return arb(1.5).sqrt().acosh()


def test_a_zero_of_the_tensor_of_a_profile():
    (zero,) = zeros(WELL, "phi2_zz", z="0.6:0.7", digits=4)
    assert_ball(zero.z, inflection(), 4)


def test_both_zeros_of_a_closed_form():
    left, right = zeros(WELL, "g_zz", kappa=1, z="-0.75:1", digits=12)
    assert (left.n, right.n, right.quantity) == (0, 1, "g_zz")
    assert_ball(left.z, -inflection(), 12)
    assert_ball(right.z, inflection(), 12)
    assert pickle.loads(pickle.dumps(right)).z.contains(right.z)


def test_the_energy_changes_sign_across_each_ball_and_nowhere_else_on_a_grid():
    wall = PowerWall(6)
    found = zeros(wall, z="0.5:1.5", digits=8)
    places = sorted(
        [*(Fraction(n, 10) for n in range(5, 16)), *(x for one in found for x in as_fractions(one.z))]
    )
    signs = [value > 0 for value in stress(wall, places, digits=2).T00]
    changes = [places[n : n + 2] for n in range(len(places) - 1) if signs[n] != signs[n + 1]]
    assert changes == [list(as_fractions(one.z)) for one in found]
    assert len(found) == 2


@pytest.mark.parametrize("z", ["-1:2", "0:1", "-1:0"])
def test_a_zero_of_symmetry_is_exact_and_listed_once(z):
    (zero,) = zeros(Profile("z^2"), "g_z", kappa=1, z=z, digits=10)
    assert zero.z.is_zero()


def test_none_across_the_foot_and_a_jump_is_no_zero():
    assert zeros(PowerWall(1), "g_z", kappa=0, z="-1:1") == ()
    step = Profile("step(z)")
    assert green(step, 1, -1, digits=3).g_zz < 0 < green(step, 1, 1, digits=3).g_zz
    assert zeros(step, "g_zz", kappa=1, z="-1:1") == ()


@pytest.mark.parametrize(
    ("wall", "quantity", "options", "place"),
    [
        (PowerWall(6), "Tzz", {}, "z = -1:"),
        (PowerWall(1), "g_zz", {"kappa": 0}, "z = -1:"),
    ],
)
def test_zeros_that_cannot_be_separated_are_named(wall, quantity, options, place):
    with pytest.raises(AccuracyError, match=f"{place}.* cannot be separated"):
        zeros(wall, quantity, z="-1:1", **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"z": "0:1"}, "T00 diverges at z = 0"),
        ({"z": "1"}, "must be a range"),
        ({"z": "1:2", "quantity": "T00,Tzz"}, "one name"),
        ({"z": "1:2", "quantity": "g"}, "kappa is missing"),
        ({"z": "1:2", "quantity": "g", "kappa": "0:1"}, "must be one value"),
        ({"z": "1:2", "digits": 301}, "digits"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        zeros(PowerWall(2), **options)


def parts(row, error, slope_error):
    return _parts(Model(Series((span(-1, 1),), [list(map(arb, row))], arb(error), 128), arb(slope_error)))


def test_a_run_holds_the_errors_of_its_model():
    (run,) = parts([0, 1], 0.25, 0.5)
    assert 0.49 < run.slope <= 0.5
    assert run.ends[0].contains(-1.25)
    assert run.ends[1].contains(0.75)


def test_three_zeros_are_not_taken_for_one():
    found = parts([0.0625, 0.125, 0, 1], 0, 0)
    assert [run.slope > 0 for run in found if run.ends[0] * run.ends[1] < 0] == [True, False, True]


def test_a_double_zero_stays_open():
    assert any(not isinstance(part, Run) for part in parts([0.5, 0, 0.5], 1e-9, 1e-9))


def test_poor_plans_never_miss():
    def search(digits=10):
        return zeros(PowerWall(2), "g_zz", kappa=1, z="0.5:1.5", digits=digits)

    (zero,) = search(30)
    lower, upper = (closed_green(PowerWall(2), 1, end, 5)["g_zz"] for end in as_fractions(zero.z))
    assert lower * upper < 0
    assert_poor_plans_never_miss(search, [zero], seeds=range(6))
