import json
import pickle
import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from attacks.poor_plans import assert_poor_plans_never_miss
from closed_forms import closed_green, real
from fit_truths import WELL, well_green, well_phi2

from hiprec import (
    AccuracyError,
    InputError,
    PowerSumWall,
    PowerWall,
    Profile,
    fit,
    green,
    load_fit,
    stress,
    verify,
)
from hiprec.fits.piecewise import Piecewise

from support import assert_encloses

pytestmark = pytest.mark.usefixtures("fine_precision")

LINEAR = PowerWall(1)


@pytest.fixture(scope="module")
def small():
    return fit("green", LINEAR, kappa=1, z="0.1:1", quantity="g,g_z", rtol="1e-12")


def assert_meets_its_tolerance(found, truth, cells=5):
    """Try the ends of the range, and the corners and a random point of some cells: edges are the worst."""
    draw = random.Random(0)
    for name, piece in zip(found.quantities, found.pieces, strict=True):
        points = list(product(*found.ranges))
        for cell in draw.sample(piece.cells, min(cells, len(piece.cells))):
            spans = [
                (max(s.lower, a), min(s.upper, b)) for s, (a, b) in zip(cell.sides, found.ranges, strict=True)
            ]
            points += product(*spans)
            points.append([a + (b - a) * Fraction(draw.randint(1, 99), 100) for a, b in spans])
        for point in points:
            value, true = found[name](*point), truth(*point)[name]
            assert_encloses(value, true)
            assert 3.9 * value.rad() <= real(found.atol) + real(found.rtol) * abs(true)


@pytest.mark.parametrize(
    ("wall", "kappa", "z"),
    [
        (LINEAR, 0, "-1:2"),
        (PowerWall("5/2"), 0, "0:1/4"),
        (PowerWall(2, 9), "0:20", "1/2"),
        (LINEAR, "0:1", "-1/4:1/4"),
    ],
)
def test_green_of_a_wall_from_kappa_zero_and_across_the_foot(wall, kappa, z):
    found = fit("green", wall, kappa=kappa, z=z, rtol="1e-6", atol="1e-7")

    def truth(*point):
        at = dict(found.fixed) | dict(zip(found.inputs, point, strict=True))
        return closed_green(wall, at["kappa"], at["z"], 30)

    assert_meets_its_tolerance(found, truth)


def test_green_of_a_profile_in_both_inputs():
    found = fit("green", WELL, kappa=(0, 1), z=(0, 1), rtol="1e-7", atol="1e-9")
    assert_meets_its_tolerance(found, lambda kappa, z: well_green(real(kappa), real(z)), cells=20)


def test_far_past_float64():
    found = fit("green", LINEAR, kappa=2, z="1:2", quantity="g", rtol="1e-40")
    assert_meets_its_tolerance(found, lambda z: closed_green(LINEAR, 2, z, 60))


@pytest.mark.parametrize("text", ["1 + 3*step(z - 1/3)", "1 + 3*step(z - pi/4)"])
@pytest.mark.filterwarnings("ignore:V jumps")
def test_a_break_is_an_edge(text):
    wall = Profile(text)
    found = fit("green", wall, kappa=1, z="0:1", quantity="g,g_z", rtol="1e-8")
    assert Fraction(1, 3) in found.pieces[0].edges[0] or "pi" in text
    assert_meets_its_tolerance(found, lambda z: green(wall, 1, z, digits=16).values())


def test_the_tensor_of_a_profile():
    found = fit("stress", WELL, z="0:1/2", quantity="phi2", rtol="1e-6")
    assert_meets_its_tolerance(found, lambda z: {"phi2": well_phi2(real(z))})


@pytest.mark.parametrize(
    ("wall", "z", "options"),
    [
        (PowerWall(6), "-1/64:1/64", {"atol": "1e-2", "quantity": "T00"}),
        (PowerWall(6), "1/2:1", {"beta": "minimal", "mu": 3, "rtol": "1e-10", "atol": "1e-12"}),
        (PowerSumWall("z^2 + z^4"), "1/2:5/8", {"beta": "conformal", "atol": "1e-4"}),
    ],
)
def test_the_tensor_of_a_wall(wall, z, options):
    found = fit("stress", wall, z=z, **options)
    beta, mu, digits = options.get("beta", 0), options.get("mu", 1), 16 if "rtol" in options else 8
    assert_meets_its_tolerance(found, lambda z: stress(wall, z, beta, mu=mu, digits=digits).values(), cells=2)


def test_poor_plans_never_miss():
    points = [Fraction(n, 7) for n in range(8)]

    def values():
        found = fit("green", LINEAR, kappa=1, z="0:1", quantity="g", atol="1e-5")
        return [{"g": found(z)} for z in points]

    assert_poor_plans_never_miss(values, [closed_green(LINEAR, 1, z, 40) for z in points], seeds=range(8))


def test_floats_give_arrays_and_nan_outside(small):
    values = small(np.array([[0.1, 0.5, 1.0], [0.0999, np.nan, np.inf]]))
    truth = float(closed_green(LINEAR, 1, "1/2", 20)["g_z"])
    assert values["g_z"][0, 1] == small.g_z(z=0.5) == pytest.approx(truth, rel=1e-9)
    assert np.isnan(values["g"]).tolist() == [[False] * 3, [True] * 3]


@pytest.mark.parametrize(
    ("arguments", "message"), [(("2",), "outside"), ((1, 1), "takes z"), (([1j],), "real numbers")]
)
def test_bad_calls(small, arguments, message):
    with pytest.raises(InputError, match=message):
        small(*arguments)


@pytest.mark.parametrize(
    ("kind", "wall", "options", "message"),
    [
        ("stress", PowerWall(2), {"z": "-1:1", "atol": 1}, "phi2_zz, T00, Txx diverge at z = 0"),
        ("stress", Profile("step(z - 2)"), {"z": "1:3", "quantity": "phi2"}, "phi2 diverges at z = 2"),
        ("green", WELL, {"z": "0.5:1", "kappa": 1}, r"g_zz is 0.* z = 0\.65847.*--atol"),
        ("green", Profile("z^2"), {"z": "0:1", "kappa": 1}, "g_z is 0.* z = 0,.*--atol"),
        ("green", Profile("-sech(z)^2"), {"z": "0:1", "kappa": 5}, "unstable"),
        ("stress", Profile("-sech(z)^2"), {"z": "0:1"}, "unstable"),
        ("green", Profile("0"), {"z": 1, "kappa": "0:1"}, "kappa = 0.* infinite"),
        ("green", LINEAR, {"z": 1, "kappa": 1}, "must be a range"),
        ("green", LINEAR, {"z": "2:1", "kappa": 1}, "low end"),
        ("green", LINEAR, {"z": "1:2:9", "kappa": 1}, "no count"),
        ("green", LINEAR, {"z": "1:2", "kappa": 1, "beta": 0}, "does not apply"),
        ("stress", LINEAR, {"z": "1:2", "quantity": "g"}, "must be among"),
        ("stress", LINEAR, {"z": "1:2", "rtol": 0}, "cannot be 0"),
        ("casimir", LINEAR, {"z": "1:2"}, "green or stress"),
    ],
)
def test_refusals(kind, wall, options, message):
    with pytest.raises(InputError, match=message):
        fit(kind, wall, **options)


def test_a_jump_that_no_edge_can_meet_is_named():
    with pytest.raises(AccuracyError, match=r"for g_zz at z = 0\.78539816: the values jump"):
        fit("green", Profile("1 + 3*step(z - pi/4)"), kappa=1, z="0:1", atol="1e-9")


def test_progress_ends_at_its_total():
    calls = []
    fit("green", LINEAR, kappa="1:2", z=1, quantity="g", progress=lambda *done: calls.append(done))
    assert calls == sorted(calls)
    assert calls[-1][0] == calls[-1][1] > 1


@pytest.mark.parametrize("name", ["fit.json", "fit.csv", "fit"])
def test_files_and_pickles_hold_the_whole_fit(small, name, tmp_path):
    small.save(tmp_path / name)
    assert load_fit(tmp_path / name) == small == pickle.loads(pickle.dumps(small))
    assert b"hiprec.fits" not in pickle.dumps(small)
    assert verify(tmp_path / name)


def changed(found, change):
    """Change the second cell of g."""
    first, second, *rest = found.pieces[0].cells
    return replace(found, pieces=(Piecewise((first, *change(second), *rest)), found.pieces[1])).to_table()


@pytest.mark.parametrize("power", [0, 1, -1])
def test_verify_fails_on_one_changed_coefficient(small, power):
    def change(cell):
        row = list(cell.coefficients[0])
        reach = max(abs(x - cell.sides[0].centre) for x in cell.sides[0][:2]) / cell.sides[0].scale
        row[power] += Fraction(f"{float(small.rtol * row[0] / reach ** (power % len(row))):.2e}")
        return [cell._replace(coefficients=(tuple(row),))]

    (failure,) = verify(changed(small, change)).failures
    assert (failure.row, failure.quantity) == (2, "g")
    assert "may be off by" in failure.reason


@pytest.mark.parametrize(
    ("field", "factor", "reason"),
    [
        ("error", Fraction(1, 10**6), "may be off"),
        ("error", 100, "more than the tolerance"),
        ("floor", 2, "floor"),
    ],
)
def test_verify_fails_on_a_false_claim(small, field, factor, reason):
    table = changed(small, lambda cell: [cell._replace(**{field: getattr(cell, field) * factor})])
    (failure,) = verify(table).failures
    assert reason in failure.reason


@pytest.mark.parametrize(("copies", "message"), [(0, "leave a gap"), (2, "overlap")])
def test_cells_must_tile_the_range(small, copies, message):
    with pytest.raises(InputError, match=message):
        verify(changed(small, lambda cell: [cell] * copies))


def test_verify_fails_on_the_fit_of_another_wall(small, tmp_path):
    replace(small, wall=PowerWall(1, "1.0000001")).save(tmp_path / "fit.json")
    rows = json.loads((tmp_path / "fit.json").read_text())["rows"]
    assert len(verify(tmp_path / "fit.json").failures) == len(rows)
