"""Each command and method reaches its function with the options given."""

import json
from decimal import Decimal
from pathlib import Path

import pytest
from flint import arb

from hiprec.balls.text import ball_from_text

from support import assert_ball

POINT = "--alpha 6 --kappa 2 --z 0.5 --format json"
TRUE_G = "0.24327969878182368434608402420349246"


def stored(cell):
    return ball_from_text(cell["mid"], cell["rad"])


@pytest.mark.parametrize(
    ("options", "columns"),
    [
        ("--method perturbative --order 3", {"order": "3"}),
        ("--method wkb --terms 2", {"terms": "2"}),
        (
            "--method piecewise --kappa-left 1.5 --kappa-right 6,8 --spline-order 6",
            {"spline_order": "6", "kappa_L0": "1.5", "kappa_R0": "6", "kappa_L2": "1.5", "kappa_R2": "8"},
        ),
    ],
)
def test_an_approximation_holds_the_true_value_and_records_its_options(hiprec, options, columns):
    (row,) = hiprec(f"green {POINT} {options}").rows
    assert row.items() >= columns.items()
    assert stored(row["g"]).contains(arb(TRUE_G))
    assert 1e-10 < float(row["g"]["rad"]) < 10
    assert len(row["g"]["mid"]) >= 30


def test_a_warning_becomes_one_note(hiprec):
    run = hiprec("green --alpha 2.5 --kappa 5,6 --z 1 --method wkb --digits 3")
    assert (run.status, run.err.count("\n")) == (0, 1)
    assert run.err.startswith("note: γ̂ does not exist")


@pytest.mark.parametrize("options", ["", "--solver ivp", "--step 0.002 --f-end 4 --g-end 2"])
def test_fd_gives_plain_numbers(hiprec, options):
    (row,) = hiprec(f"green {POINT} --method fd --basis {options}").rows
    assert row["g"] == pytest.approx(float(TRUE_G), rel=1e-9)
    assert row["g"] == pytest.approx(row["F"] * row["G"] + row["gamma"] * row["F"] ** 2)


@pytest.mark.parametrize("line", ["green --kappa 1:2:3 --z 0.5,1", "stress --z 0.5,1 --beta 0,1"])
def test_fd_runs_like_the_other_methods(hiprec, line):
    serial = hiprec(f"{line} --alpha 2 --method fd --format json")
    assert json.loads(serial.out)["provenance"].keys() >= {"numpy_version", "scipy_version"}
    assert hiprec(f"{line} --alpha 2 --method fd --format json --jobs 2") == serial


@pytest.mark.parametrize("method", ["fd", "piecewise --kappa-left 1.25 --kappa-right 4"])
def test_uncertified_stress_never_looks_certified(hiprec, method):
    run = hiprec(f"stress --alpha 2 --z 0,0.5 --method {method} --format json")
    assert run.rows[0]["T00"] is None
    assert run.rows[1]["phi2"] == pytest.approx(-0.00451909230385842, rel=1e-2)
    assert json.loads(run.out)["provenance"]["digits"] is None
    Path("t.json").write_text(run.out)
    assert hiprec("verify t.json").status == 2


def test_coefficients(hiprec):
    rows = hiprec("coefficients --alpha 6 --z 0.5,1 --order 2 --format json").rows
    assert [(row["z"], row["n"]) for row in rows] == [(z, n) for z in ("0.5", "1") for n in "012"]
    assert_ball(stored(rows[1]["F"]), "-0.13461214265772996534483497953052453", 30)


def test_wkb_terms(hiprec):
    rows = hiprec("wkb --alpha 2 --kappa 0 --z 1 --terms 2 --format json").rows
    assert [row["n"] for row in rows] == ["0", "2"]
    assert_ball(stored(rows[1]["q"]), arb(-3) / 8, 30)  # V''/8Q^(3/2) − 5V'²/32Q^(5/2)


def test_wkb_formulas(hiprec):
    both = hiprec("wkb --terms 2 --symbolic").out
    assert "q_2 = 1/8*V2/Q^(3/2) - 5/32*V1^2/Q^(5/2)\n" in both
    assert hiprec("wkb --terms 2 --symbolic -o q.tex").out == ""
    assert both.endswith(Path("q.tex").read_text())
    assert hiprec("wkb --alpha 1 --terms 2 --symbolic --format json").rows[1]["q"] == "-5/32/Q^(5/2)"
    assert "\n2,q_2 = -5/32" in hiprec("wkb --alpha 1 --terms 2 --symbolic --format csv").out


def test_endpoints_give_all_that_rebuilds_the_spline(hiprec):
    rows = hiprec(
        "endpoints --alpha 6 --z 0.5 --kappa-left 1.5 --kappa-right 6 --order 20 --format json"
    ).rows
    assert [(row["quantity"], row["order"], row["terms"], row["kappa_L"]) for row in rows] == [
        (quantity, 20, 5, "1.5") for quantity in ("g", "g_zz")
    ]
    spline = sum(Decimal(A) / 2**i for i, A in enumerate(rows[0]["coefficients"], 1))
    assert abs(spline - Decimal(TRUE_G)) <= rows[0]["error_bound"] < 1e-3


def test_a_tolerance_out_of_reach_gives_the_best_bound(hiprec):
    run = hiprec(
        "endpoints --alpha 2 --z 0.5 --tol 1e-3 --order 2 --terms 2 --kappa-left 1.5 --kappa-right 4"
    )
    assert (run.status, run.out, run.err.count("\n")) == (3, "", 1)
    assert "best bound" in run.err


def test_casimir(hiprec):
    (row,) = hiprec("casimir --alpha 6 --gap 1 --digits 20 --format json").rows
    assert_ball(stored(row["pressure"]), "-8.9337028549176418307603884739071e-5", 20)


def test_spectrum(hiprec):
    rows = hiprec("spectrum --alpha 2 --count 3 --boundary dirichlet,neumann --format json").rows
    for row, level in zip(rows, [3, 7, 11, 1, 5, 9], strict=True):
        assert_ball(stored(row["E"]), arb(level), 30)
