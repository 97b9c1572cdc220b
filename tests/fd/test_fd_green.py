import numpy as np
import pytest

import hiprec
from hiprec import HiprecWarning, InputError, PowerSumWall, PowerWall, fd
from hiprec.fd.equation import Equation

SEXTIC = PowerWall(6)


def certified(wall, kappa, z, basis=False):
    return hiprec.green(wall, kappa, z, digits=15, basis=basis).to_float()


def assert_close(result, expected, rtol):
    for name, value in result.values().items():
        np.testing.assert_allclose(value, expected[name], rtol=rtol, err_msg=name)


@pytest.mark.parametrize("alpha", ["1", "1.1", "1.5", "2", "2.5", "6", "12.5", "30"])
@pytest.mark.parametrize("kappa", [0, 1.7, 25])
def test_g_has_eight_digits_wherever_the_action_is_below_300(alpha, kappa):
    wall = PowerWall(alpha)
    depth = Equation(wall, kappa).depth(300)
    z = np.array([-2, 0, 1e-9, 0.003, 0.11, 0.9, 0.8 * depth, depth])
    result, true = fd.green(wall, kappa, z, basis=True), certified(wall, kappa, z, basis=True)
    for name in ("g", "F", "F_z", "G", "G_z", "gamma"):
        np.testing.assert_allclose(getattr(result, name), true[name], rtol=1e-8, err_msg=name)
    Q = kappa**2 + np.maximum(z, 0) ** float(alpha)
    assert (abs(result.g_z - true["g_z"]) < 1e-8).all()
    assert (abs(result.g_zz - true["g_zz"]) < 1e-8 * (1 + Q) * true["g"]).all()


def test_the_range_ends_where_the_action_is_300():
    end = 1200**0.25  # S = z⁴/4 at κ = 0
    assert fd.green(SEXTIC, 0, end * 0.9999).g > 0
    with pytest.raises(InputError, match=r"^z = 5\.9: .* limit of 300 in the action, at z = 5\.886"):
        fd.green(SEXTIC, 0, [1, 5.9])


@pytest.mark.parametrize("alpha", ["2", "1.5"])
def test_the_error_falls_with_the_sixth_power_of_the_step(alpha):
    wall, z = PowerWall(alpha), np.linspace(2, 4, 5)
    true = certified(wall, 1, z, basis=True)["F"]
    errors = [
        abs(fd.green(wall, 1, z, basis=True, step=h).F / true - 1).max() for h in (1 / 20, 1 / 40, 1 / 80)
    ]
    np.testing.assert_allclose(-np.diff(np.log2(errors)), 6, atol=0.5)


def test_a_very_fine_grid_is_not_spoilt_by_rounding():
    assert_close(fd.green(SEXTIC, 2, 0.5, step=2e-5), certified(SEXTIC, 2, 0.5), 1e-8)


def test_cholesky_agrees_with_the_general_banded_solve():
    z = np.linspace(0.1, 5, 9)
    banded = fd.green(SEXTIC, 2, z, basis=True, solver="banded")
    result = fd.green(SEXTIC, 2, z, basis=True)
    for name in ("g", "F", "G", "gamma"):
        np.testing.assert_allclose(getattr(result, name), getattr(banded, name), rtol=1e-11)


@pytest.mark.parametrize("solver", ["cholesky", "banded", "ivp"])
@pytest.mark.parametrize("wall", [SEXTIC, PowerSumWall("z^0.5 + 3*z^4")], ids=str)
def test_the_papers_intervals(solver, wall):
    z = [-0.5, 0.01, 0.7, 2]
    result = fd.green(wall, 2, z, basis=True, solver=solver, f_end=10, g_end=2)
    assert_close(result, certified(wall, 2, z, basis=True), 1e-6)


@pytest.mark.parametrize(
    ("coupling", "kappa", "z"), [("1e24", 2000, 5e-4), ("1e-24", 0.002, 500), (1, 1e9, 1e-8)]
)
def test_the_grid_follows_the_coupling_and_kappa(coupling, kappa, z):
    wall = PowerWall(6, coupling)
    assert fd.green(wall, kappa, z).g == pytest.approx(certified(wall, kappa, z)["g"], rel=1e-10, abs=0)


def test_a_value_depends_neither_on_the_other_rows_nor_on_the_jobs():
    wall, kappa, z = PowerWall("2.5"), [[3], [0.5], [3]], np.array([1.5, -1, 0.01, 0.3, 4])
    table = fd.green(wall, kappa, z, basis=True).values()
    for name, values in fd.green(wall, kappa, z, basis=True, jobs=2).values().items():
        assert values.shape == (3, 5)
        assert (values == table[name]).all()
    for column, place in enumerate(z):
        single = fd.green(wall, "1/2", place, basis=True).values()
        assert single == {name: values[1, column] for name, values in table.items()}
        assert {type(value) for value in single.values()} == {float}


def test_one_solve_serves_all_z(monkeypatch):
    factored, cholesky = [], fd.matrix.cholesky
    monkeypatch.setattr(fd.matrix, "cholesky", lambda diagonal: factored.append(1) or cholesky(diagonal))
    fd.green(SEXTIC, [1, 2] * 50, np.linspace(-1, 2, 100))
    assert len(factored) == 2


def test_an_interval_that_cuts_f_short_gets_a_warning():
    with pytest.warns(HiprecWarning, match="F has not died out at f_end = 10"):
        fd.green(PowerWall(1), 0, 9, f_end=10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"kappa": np.array([1.0, -1])}, "kappa = -1.0: must not be negative"),
        ({"z": np.array([0.5, np.nan, 1])}, "z = nan"),
        ({"z": np.array([-1, 0, 1e-40, 1])}, "z = 1e-40"),
        ({"z": []}, "0 points"),
        ({"z": [1, 2], "kappa": [1, 2, 3]}, "do not broadcast"),
        ({"z": -400, "basis": True}, "z = -400.0: is past the range of the float64 basis"),
        ({"z": 1e6, "wall": PowerWall(200)}, "limit of 300 in the action"),
        ({"z": 3, "g_end": 2}, "lies past g_end"),
        ({"z": 3, "f_end": 3}, "must lie below f_end"),
        ({"f_end": 10, "wall": PowerWall(200)}, "f_end = 10.0: lies too deep"),
        ({"step": 0}, "step = 0: must be positive"),
        ({"step": 1}, "step = 1.0: makes a grid of 6 points"),
        ({"step": "1e-12"}, "the limits are 16 and 5000000"),
        ({"solver": "lu"}, "solver = lu"),
        ({"jobs": 0}, "jobs = 0"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        fd.green(**{"wall": SEXTIC, "kappa": 1, "z": 0.5} | arguments)
