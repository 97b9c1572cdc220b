"""Fits and endpoints, exported, compiled, and compared with certified values at the very doubles."""

import math
import re
import sys
from fractions import Fraction
from functools import cache

import pytest
from compiled import around, language_of, load
from flint import arb

import hiprec
from hiprec import InputError, PowerWall
from hiprec.cli import main

pytestmark = pytest.mark.usefixtures("fine_precision")

WALL = PowerWall(6)
# The double of each lower end but 0 is below the decimal, and that of each upper end is above it.
FITS = {
    "stress": ("stress", {"z": "0.3:1.1", "beta": "conformal"}, "T00,Tzz", "1e-13", "1e-16"),
    "kappa": ("green", {"kappa": "0:2.2", "z": "0.5"}, "g", "4e-16", "0"),
    "both": ("green", {"kappa": "1.2:1.6", "z": "-0.1:0.1"}, "g,g_zz", "1e-9", "1e-11"),
}


@cache
def fitted(name):
    kind, inputs, quantity, rtol, atol = FITS[name]
    return hiprec.fit(kind, WALL, **inputs, quantity=quantity, rtol=rtol, atol=atol)


@cache
def truths(name):
    kind, inputs = FITS[name][:2]
    fit, axes = fitted(name), []
    for (low, high), edges in zip(fit.ranges, fit.pieces[0].edges, strict=True):
        seams = around([edges[1], edges[len(edges) // 2], edges[-2], (2 * low + high) / 3])
        axes.append([float(low), float(high), *(x for x in seams if low < x < high and abs(x) > 1e-30)])
    points = [dict(zip(fit.inputs, point, strict=True)) for point in zip(*axes, strict=False)]
    return [(point, getattr(hiprec, kind)(WALL, **inputs | point, digits=20)) for point in points]


@pytest.mark.parametrize("build", ["c", "c fused", "fortran", "numpy"])
@pytest.mark.parametrize("name", FITS)
def test_a_fit_keeps_its_tolerance_from_end_to_end(name, build, tmp_path):
    fit, (rtol, atol) = fitted(name), map(arb, FITS[name][3:])
    functions = load(hiprec.export(fit, name="f", language=language_of(build)), build, tmp_path)
    assert list(functions) == [f"f_{quantity}" for quantity in fit.quantities]
    for quantity, function in zip(fit.quantities, functions.values(), strict=True):
        for point, row in truths(name):
            truth = getattr(row, quantity)
            assert abs(float(function(*point.values())) - truth) <= atol + rtol * abs(truth), point
        for (point, _), way in zip(truths(name), (-math.inf, math.inf), strict=False):
            for past in point:
                assert math.isnan(function(*(point | {past: math.nextafter(point[past], way)}).values()))


def test_the_command_writes_the_language_of_the_extension(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fitted("kappa").save("g.json")
    assert main(["export", "g.json", "--name", "sextic", "-o", "g.f90"]) == 0
    assert (tmp_path / "g.f90").read_text() == hiprec.export(
        fitted("kappa"), name="sextic", language="fortran"
    )
    assert main(["export", "g.json"]) == 0
    text = capsys.readouterr().out
    for fact in ["wall: V = z^6 for z > 0", "z: 0.5", "range: 0.0 <= kappa <= 2.2", "<= 4e-16 * |g|"]:
        assert fact in text
    assert "double wall_g(double kappa);" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["points.json"], "holds points, and no function"),
        (["missing.json"], "cannot be read"),
        (["points.json", "-o", "g.txt"], "must end in .c, .f90 or .py"),
        (["points.json", "-o", "points.json", "--language", "c"], "is the file that is exported"),
        (["points.json", "--language", "rust"], "must be c, fortran or numpy"),
        (["points.json", "--name", "a;b", "-o", "g.c"], "--name a;b: must be an identifier"),
    ],
)
def test_bad_input_writes_nothing(arguments, message, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hiprec.tabulate("green", alpha=6, kappa=1, z=1, digits=5).save("points.json")
    assert main(["export", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["points.json"]


def test_a_tolerance_past_float64_names_the_least():
    fit = hiprec.fit("green", WALL, kappa="1:1.1", z=0, quantity="g", rtol="1e-20")
    with pytest.raises(InputError, match="the least that it can meet is rtol = 4e-16"):
        hiprec.export(fit)


@cache
def endpoints():
    return hiprec.endpoints(WALL, "0.5", tol="1e-10")


@pytest.mark.parametrize("build", ["c", "fortran", "numpy"])
def test_endpoints_hold_for_all_kappa(build, tmp_path):
    text = hiprec.export(endpoints(), language=language_of(build))
    functions = load(text, build, tmp_path)
    for found in endpoints():
        function = functions[f"wall_{found.quantity}"]
        bound = re.search(rf"\|result - {found.quantity}\| <= (\S+)\n", text)[1]
        assert Fraction(bound) <= 2 * Fraction(found.error_bound)
        for kappa in [1e-100, 0.01, *around(found.knots), 30.0, 1e3, 1e9]:
            truth = getattr(hiprec.green(WALL, kappa, "0.5", digits=20), found.quantity)
            assert abs(float(function(kappa)) - truth) <= arb(bound), kappa
        assert abs(function(math.ulp(0)) - function(1e-100)) <= 2 * float(bound)
        assert abs(function(sys.float_info.max)) <= float(bound)
        assert all(math.isnan(function(kappa)) for kappa in (0.0, -1.0, math.inf, math.nan))
