"""Fits and endpoints, exported, compiled, and compared with certified values at the very doubles."""

import math
import re
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from compiled import around, language_of, load
from flint import arb

import hiprec
from hiprec import InputError, PowerWall
from hiprec.cli import main
from hiprec.fits.piecewise import Piecewise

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
    assert main(["export", "g.json", "-o", "-"]) == 0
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


@pytest.mark.parametrize("name", ["endpoints-piecewise.json", "fit-polynomial.csv"])
def test_a_table_of_an_earlier_release_is_exported_unless_it_was_edited(name, tmp_path):
    path = Path(__file__).parents[1] / "tables" / "version_1" / name
    assert "bound: |result - g| <= " in hiprec.export(path)
    (tmp_path / name).write_text(re.sub(r'(alpha": "|\n)[26]([",])', r"\g<1>3\2", path.read_text()))
    with pytest.raises(InputError, match=r"checksum|fails `hiprec verify`"):
        hiprec.export(tmp_path / name)


def test_a_wrong_coefficient_under_a_right_checksum_is_refused():
    fit = fitted("kappa")
    first, *rest = fit.pieces[0].cells
    [(constant, *others)] = first.coefficients
    spoilt = first._replace(coefficients=((constant + Fraction(1, 2**45), *others),))
    with pytest.raises(InputError, match="fails `hiprec verify`"):
        hiprec.export(replace(fit, pieces=(Piecewise((spoilt, *rest)),)).to_table())


def test_each_side_of_a_jump_gets_its_own_values(tmp_path):
    """The double 0.3 is below the jump at 3/10. At 1/2, the code gives the limit from above."""
    profile = hiprec.Profile("1 + 3*step(z - 0.3) - 2*step(z - 0.5)")
    text = hiprec.export(
        hiprec.fit("green", profile, kappa=1, z="0:1", quantity="g_zz", atol="1e-12", rtol=0)
    )
    assert f"wall: V = {profile} for all z" in text
    assert "at a break of V: the limit from above" in text
    function = load(text, "c", tmp_path)["wall_g_zz"]
    for z in around([0.3, 0.5]):
        truth = hiprec.green(profile, 1, math.nextafter(z, 1) if z == 0.5 else z, digits=15).g_zz
        assert abs(float(function(z)) - truth) < 1e-12, z


def test_the_header_says_which_limit_the_foot_of_a_wall_gets(tmp_path):
    """The conformal T00 of z² is 0 outside, and V''/288π² just inside. `stress` gives the first at z = 0."""
    fit = hiprec.fit("stress", PowerWall(2), z="-0.01:0.01", beta="conformal", quantity="T00", atol="1e-5")
    text = hiprec.export(fit, language="numpy")
    assert "at a break of V: the limit from above" in text
    outside, foot = load(text, "numpy", tmp_path)["wall_T00"]([-1e-300, 0])
    assert abs(outside) < 1e-5
    assert abs(foot - 1 / (144 * math.pi**2)) < 1e-5


def test_an_exact_zero_needs_no_atol(tmp_path):
    text = hiprec.export(hiprec.fit("stress", WALL, z="-2:-1", quantity="Tzz"), language="numpy")
    assert load(text, "numpy", tmp_path)["wall_Tzz"]([-2, -1.5, -1]).tolist() == [0, 0, 0]
