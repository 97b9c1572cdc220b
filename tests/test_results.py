"""The Python interface: what results can do, what a call leaves alone, and bad input."""

import copy
import decimal
import math
import pickle
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, ctx

import hiprec
from hiprec import InputError, PowerWall, ResultArray, green, stress

from support import as_fractions, assert_ball

WALL = PowerWall(2)


@pytest.fixture(params=["green", "basis", "divergent"])
def result(request):
    if request.param == "divergent":
        return stress(WALL, 0, digits=20)
    return green(WALL, 2, "1/3", digits=40, basis=request.param == "basis")


def test_printed_values_enclose_the_balls_and_have_the_digits(result):
    lines = repr(result).splitlines()[1:]
    for line, (name, value) in zip(lines, result.values().items(), strict=True):
        shown_name, text = map(str.strip, line.split("="))
        assert shown_name == name
        assert text in result._repr_html_()
        if value is None or value.is_zero():
            assert text == ("diverges" if value is None else "0")
            continue
        middle, radius = map(Fraction, re.fullmatch(r"\[(\S+) \+/- (\S+)\]", text).groups())
        assert all(abs(end - middle) <= radius for end in as_fractions(value))
        assert radius <= abs(middle) / 10**result.digits


def test_a_value_that_cannot_be_told_from_zero_prints_no_figures():
    with pytest.warns(hiprec.HiprecWarning, match="cannot be told from 0"):
        result = hiprec.green(hiprec.Profile("exp(-z^2)"), 5, 8, digits=3)
    radius = repr(result).split("g_z  = [0 +/- ")[1].partition("]")[0]
    assert abs(result.g_z) <= float(radius) < 1e-7


def test_the_title_has_the_exact_inputs():
    title = repr(stress(WALL, "-0.5", "conformal", mu="1/3", digits=3)).splitlines()[0]
    assert title == "Stress(V = z^2, z = -0.5, beta = -1/12, mu = 1/3)"


@pytest.mark.parametrize(
    "clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))], ids=["copy", "pickle"]
)
def test_a_copy_has_every_bit(result, clone):
    twin = clone(result)
    assert len({result, twin}) == 1
    for name, value in result.values().items():
        other = getattr(twin, name)
        assert other is None if value is None else as_fractions(other) == as_fractions(value)


def test_results_are_frozen_and_differ_by_their_inputs(result):
    with pytest.raises(AttributeError):
        result.digits = 3
    assert result != green(WALL, 2, "1/4", digits=40)


def test_conversions(result):
    floats, longs = result.to_float(), result.to_mpmath()
    np.testing.assert_array_equal(np.asarray(result), list(floats.values()))
    for name, value in result.values().items():
        if value is None:
            assert math.isnan(floats[name])
            assert mpmath.isnan(longs[name])
        else:
            assert floats[name] == pytest.approx(float(sum(as_fractions(value)) / 2), rel=3e-16, abs=0)
            assert arb(longs[name]) == value.mid()


def test_arrays_broadcast():
    kappas, zs = np.array([[0.5], [2]], dtype=np.float32), ["-1", 0, Fraction(1, 3)]
    table = green(WALL, kappas, zs, digits=10)
    assert isinstance(table, ResultArray)
    assert (table.shape, len(table), table[1].shape, table[:, 1:].shape) == ((2, 3), 2, (3,), (2, 2))
    assert table[1, 2] == [list(row) for row in table][1][2] == green(WALL, 2, "1/3", digits=10)
    assert_ball(table.g[0, 1], green(WALL, "0.5", 0).g, 10)
    assert np.asarray(table).shape == (2, 3, 3)
    assert table.to_float()["g_z"][1, 0] == float(table.to_mpmath()["g_z"][1, 0]) == float(table[1, 0].g_z)
    assert pickle.loads(pickle.dumps(table))[1, 2] == table[1, 2]
    assert "4 more" in repr(table)
    assert "4 more" in table._repr_html_()


def test_each_kind_of_scalar_gives_one_result():
    values = ["0.5", 0.5, Decimal("0.5"), Fraction(1, 2), np.float64(0.5), np.array(0.5)]
    assert {green(WALL, np.int64(1), z, digits=5) for z in values} == {green(WALL, 1, "1/2", digits=5)}


def test_a_call_neither_changes_nor_heeds_the_global_contexts(monkeypatch):
    def calls():
        return green(PowerWall("7/3"), 40, 9, basis=True), stress(PowerWall(7), "0.375", digits=5)

    with monkeypatch.context() as patch:
        patch.setattr(ctx, "prec", 7)
        patch.setattr(ctx, "cap", 2)
        patch.setattr(mpmath.mp, "prec", 11)
        results = calls()
        shown = [(repr(result), result.to_mpmath(), result.to_float()) for result in results]
        assert (ctx.prec, ctx.cap, mpmath.mp.prec) == (7, 2, 11)
    assert results == calls()
    assert shown == [(repr(result), result.to_mpmath(), result.to_float()) for result in results]


ENDS = {"kappa_left": "1.5", "kappa_right": 6, "order": 6, "terms": 2}
CALLS = {
    "coefficients": lambda x: hiprec.coefficients(PowerWall(x(6)), x(10), order=x(3), digits=x(8)),
    "integral_coefficients": lambda x: hiprec.integral_coefficients(
        PowerWall(x(5)), x(1), order=x(1), digits=3
    ),
    "perturbative_green": lambda x: hiprec.perturbative_green(PowerWall(x(5)), x(1), x(1), order=x(4)),
    "wkb": lambda x: hiprec.wkb(PowerWall(x(5), x(2)), x(3), x(1), terms=x(2)),
    "wkb_green": lambda x: hiprec.wkb_green(PowerWall(x(5)), x(3), x(1), terms=x(2)),
    "endpoints": lambda x: hiprec.endpoints(PowerWall(x(5)), x(1), **ENDS),
    "free_endpoints": lambda x: hiprec.endpoints(PowerWall(x(4)), x(1), tol="1e-3"),
    "piecewise_green": lambda x: hiprec.piecewise_green(PowerWall(x(3)), x(2), x(1), **ENDS),
    "piecewise_stress": lambda x: hiprec.piecewise_stress(PowerWall(x(3)), x(1), **ENDS),
    "pade": lambda x: hiprec.pade(PowerWall(x(5)), x(1)),
    "casimir": lambda x: hiprec.casimir(PowerWall(x(5)), x(1), digits=x(4)),
    "spectrum": lambda x: hiprec.spectrum(PowerWall(x(5)), x(2), digits=x(4)),
    "tabulate": lambda x: hiprec.tabulate("green", alpha=x(5), kappa="1e-9:3:3:log", z="1/3", digits=x(4)),
    "verify": lambda x: hiprec.verify(hiprec.tabulate("endpoints", alpha=x(7), z=1, **ENDS)),
}


@pytest.mark.filterwarnings("ignore::hiprec.HiprecWarning")
@pytest.mark.parametrize("name", CALLS)
def test_every_call_takes_arrays_with_no_axis_and_ignores_hostile_contexts(name, monkeypatch):
    strict = decimal.Context(prec=1, Emin=-1, Emax=1, capitals=0, traps=list(decimal.Context().traps))
    with monkeypatch.context() as patch, decimal.localcontext(strict):
        patch.setattr(ctx, "prec", 2)
        shown = repr(CALLS[name](np.array))
    assert shown == repr(CALLS[name](int))


def test_an_array_without_a_copy_is_refused():
    for result in green(WALL, 1, 1, digits=3), green(WALL, [1], 1, digits=3):
        with pytest.raises(ValueError, match="without a copy"):
            np.asarray(result, copy=False)


def test_computing_loads_no_heavy_library():
    script = (
        "import sys, hiprec; wall = hiprec.PowerWall(2);"
        "repr(hiprec.green(wall, 1, 1)), repr(hiprec.stress(wall, 1, digits=3)); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "flint" in loaded.split()
    assert not {"scipy", "matplotlib", "dask", "numpy", "mpmath"} & set(loaded.split())


def test_every_public_name_exists_and_no_other():
    assert all(getattr(hiprec, name).__doc__ for name in hiprec.__all__)
    assert set(hiprec.__all__) <= set(dir(hiprec))
    assert not hasattr(hiprec, "widen")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: green(6, 1, 1), "wall = 6: must be a PowerWall"),
        (lambda: stress("z^2", 1), "wall = 'z\\^2': must be a PowerWall"),
        (lambda: green(WALL, -1, 1), "kappa = -1: must not be negative"),
        (lambda: green(WALL, "1e10", 1), "kappa = 1e10: is past the limit"),
        (lambda: green(WALL, 1, math.nan), "z = nan: is not a finite number"),
        (lambda: green(WALL, 1, "-1e7"), "z = -1e7: is past the limit"),
        (lambda: green(WALL, 1, "1e-99"), "z = 1e-99: is closer to 0 than the limit"),
        (lambda: green(WALL, 1, 1, digits=0), "digits = 0: must be at least 1"),
        (lambda: green(WALL, 1, 1, digits=2.5), "digits = 2.5: must be a whole number"),
        (lambda: green(WALL, 1, 1, digits=10_001), "digits = 10001: is past the limit of 10000"),
        (lambda: green(PowerWall(200), 1, 1000, basis=True), "z = 1000: the basis .* past the limit"),
        (lambda: stress(WALL, 1, digits=301), "digits = 301: is past the limit of 300"),
        (lambda: stress(WALL, 1, mu=0), "mu = 0: must be positive"),
        (lambda: stress(WALL, 1, "conformel"), "beta = conformel: is not a finite number"),
        (lambda: green(WALL, [1, 2], [1, 2, 3]), "do not broadcast"),
        (lambda: green(WALL, [], 1), "make 0 points"),
        (lambda: green(WALL, np.ones((2000, 1)), np.ones(2000)), "make 4000000 points"),
        # At these digits, the first point would take minutes.
        (lambda: stress(PowerWall(199), [1, "1/0"], digits=300), "z = 1/0: divides by zero"),
    ],
)
def test_bad_input_is_refused_before_any_work(call, message):
    with pytest.raises(InputError, match=message) as caught:
        call()
    assert isinstance(caught.value, ValueError)
    assert pickle.loads(pickle.dumps(caught.value)).argument == caught.value.argument
