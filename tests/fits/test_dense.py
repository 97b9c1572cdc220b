"""Rows from models against closed forms, and against rows that were computed alone."""

import random
from fractions import Fraction

import pytest
from attacks.poor_plans import assert_poor_plans_never_miss
from closed_forms import closed_green, real
from fit_truths import WELL, along, span, well_green, well_phi2

from hiprec import PowerWall, stress, tabulate
from hiprec.fits.dense import green_rows, stress_rows
from hiprec.fits.subject import Subject

from support import assert_ball

pytestmark = pytest.mark.usefixtures("fine_precision")

GREEN, STRESS = ("g", "g_z", "g_zz"), ("phi2", "phi2_zz", "T00", "Txx", "Tzz")
ONE = Fraction(1)


def test_shuffled_rows_of_two_betas_take_few_samples(monkeypatch):
    wall, calls, sample = PowerWall(6), [], Subject.sample
    monkeypatch.setattr(Subject, "sample", lambda *arguments: calls.append(1) or sample(*arguments))
    points = [(z, beta) for z in along(span("0.5", 1), 500) for beta in (Fraction(0), Fraction(-1, 4))]
    random.Random(0).shuffle(points)
    rows = list(stress_rows(wall, *zip(*points, strict=True), ONE, 12, STRESS))
    assert None not in rows
    assert len(calls) < 100
    for (z, beta), row in list(zip(points, rows, strict=True))[:12]:
        for name, truth in stress(wall, z, beta, digits=20).values().items():
            assert_ball(row[name], truth, 12)


def test_the_tensor_of_a_profile():
    points = along(span(0, "1/2"), 200)
    for z, row in zip(points, stress_rows(WELL, points, [0 * ONE] * 201, ONE, 6, ["phi2"]), strict=True):
        assert_ball(row["phi2"], well_phi2(real(z)), 6)


@pytest.mark.parametrize("varying", ["kappa", "z"])
def test_green_along_each_input(varying):
    line, fixed = along(span("1/2", 2), 300), [ONE] * 301
    kappas, zs = (line, fixed) if varying == "kappa" else (fixed, line)
    for kappa, z, row in zip(kappas, zs, green_rows(WELL, kappas, zs, 15, GREEN), strict=True):
        for name, truth in well_green(real(kappa), real(z)).items():
            assert_ball(row[name], truth, 15)


def test_the_foot_and_a_short_table_are_left_to_the_solver():
    wall, points = PowerWall(1), along(span(-1, 1), 200)
    rows = list(green_rows(wall, [ONE] * 201, points, 10, GREEN))
    assert rows[100] is None
    assert_ball(rows[150]["g_zz"], closed_green(wall, 1, "1/2", 20)["g_zz"], 10)
    assert not any(stress_rows(wall, points, [ONE] * 201, ONE, 30, STRESS))


@pytest.mark.parametrize(
    ("kind", "inputs"),
    [("stress", {"alpha": 6, "beta": "0,conformal"}), ("green", {"profile": "2*(1 + tanh(z))", "kappa": 1})],
)
def test_a_dense_table_has_the_bytes_of_a_sparse_one(kind, inputs, tmp_path):
    def lines(count):
        tabulate(kind, z=f"0.5:1:{count}", digits=9, **inputs).save(tmp_path / "table.json")
        return {line.rstrip(",") for line in (tmp_path / "table.json").read_text().splitlines()[:-1]}

    assert lines(11) < lines(401)


def test_poor_plans_never_miss():
    wall, points, ones = PowerWall(1), along(span(1, 2), 120), [ONE] * 121

    def rows():
        found = [*green_rows(wall, ones, points, 8, GREEN), *green_rows(wall, points, ones, 3, GREEN)]
        return [row or {} for row in found[::11]]

    inputs = [*zip(ones, points, strict=True), *zip(points, ones, strict=True)]
    assert all(rows())
    assert_poor_plans_never_miss(rows, [closed_green(wall, *at, 40) for at in inputs[::11]], seeds=range(6))
