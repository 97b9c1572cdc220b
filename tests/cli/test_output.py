import io
import json
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hiprec import __version__
from hiprec.balls.text import ball_from_text

from support import assert_ball


def stored(cell):
    return ball_from_text(cell["mid"], cell["rad"])


def test_green_gives_the_listed_value_with_its_inputs_and_provenance(hiprec):
    document = json.loads(hiprec("green --alpha 6 --kappa 2 --z 0.5 --format json").out)
    (row,) = document.pop("rows")
    provenance = document.pop("provenance")
    assert document == {"format": "hiprec-table", "version": 1, "kind": "green"}
    assert list(row) == ["alpha", "coupling", "kappa", "z", "g", "g_z", "g_zz"]
    assert list(row.values())[:4] == ["6", "1", "2", "0.5"]
    assert_ball(stored(row["g"]), "0.24327969878182368434608402420349246", 30)
    assert list(provenance.values())[:3] == ["certified", 30, __version__]


def test_rows_are_the_product_in_the_order_given(hiprec):
    rows = hiprec("green --alpha 4,2 --kappa 3,1 --z -1,1:0:4 --digits 5 --basis --format json").rows
    assert [(row["alpha"], row["kappa"], row["z"]) for row in rows] == [
        (alpha, kappa, z) for alpha in "42" for kappa in "31" for z in ("-1", "1", "2/3", "1/3", "0")
    ]
    assert list(rows[0])[-5:] == ["F", "F_z", "G", "G_z", "gamma"]


def test_a_negative_value_needs_no_equals_sign(hiprec):
    run = hiprec("stress --alpha 6 --z -1 --beta -1/12 --digits 5")
    assert run.status == 0
    assert run == hiprec("stress --alpha 6 --z=-1 --beta conformal --digits 5")


def test_one_term_with_a_coupling_is_the_power_wall(hiprec):
    (row,) = hiprec("green --potential '2*z^6' --coupling 1/2 --kappa 2 --z 0.5 --format json").rows
    assert (row["potential"], row["coupling"]) == ("2*z^6", "0.5")
    assert_ball(stored(row["g"]), "0.24327969878182368434608402420349246", 30)


def test_a_divergent_value_is_marked_and_the_rest_is_given(hiprec):
    line = "stress --alpha 2 --z 0,-1 --digits 5"
    run = hiprec(f"{line} --format json")
    assert [row["T00"] is None for row in run.rows] == [True, False]
    assert run.err == "note: phi2_zz, T00, Txx diverge at alpha = 2, z = 0, beta = 0\n"
    assert hiprec(line).out.count("diverges") == 3
    frame = pd.read_csv(io.StringIO(hiprec(f"{line} --format csv").out))
    assert frame.isna().sum().sum() == 6


def test_csv_loads_as_it_is_and_stays_exact(hiprec):
    assert hiprec("stress --alpha 6 --z -1 --beta 0,conformal --digits 20 -o t.CSV") == (0, "", "")
    frame, array = pd.read_csv("t.CSV"), np.genfromtxt("t.CSV", delimiter=",", names=True)
    for table in frame, array:
        assert list(table["beta"]) == pytest.approx([0, -1 / 12], rel=1e-15)
        assert list(table["T00"]) == pytest.approx([8.9769308787378357e-5, 0], rel=1e-15, abs=0)
    assert [Fraction(text) for text in frame["beta_exact"]] == [0, Fraction(-1, 12)]


@pytest.mark.parametrize(("options", "start"), [("-o t.txt", "green ("), ("-o t.txt --format json", "{")])
def test_the_format_option_outranks_the_extension(hiprec, options, start):
    hiprec(f"green --alpha 6 --kappa 1 --z 1 {options}")
    assert Path("t.txt").read_text().startswith(start)


def test_a_dash_is_standard_output(hiprec):
    assert hiprec("green --alpha 6 --kappa 1 --z 1 -o -").out.startswith("green (")
    assert not any(Path().iterdir())


def test_a_repeated_option_gets_a_note(hiprec):
    run = hiprec("green --alpha 6 --kappa 1 --z 1 --z=2 --format json")
    assert [row["z"] for row in run.rows] == ["2"]
    assert run.err.startswith("note: --z is given more than once")


@pytest.mark.parametrize(("digits", "lines"), [(5, 4), (300, 8)])
def test_the_screen_shows_every_digit(hiprec, digits, lines):
    line = f"green --alpha 6 --kappa 1 --z 0.5,1 --digits {digits}"
    rows, shown = hiprec(f"{line} --format json").rows, hiprec(line).out
    balls = [(row[name]["mid"], row[name]["rad"]) for row in rows for name in ("g", "g_z", "g_zz")]
    assert re.findall(r"(\S+) \+/- (\S+)", shown) == balls
    assert shown.count("\n") == lines


def test_jobs_do_not_change_a_byte(hiprec):
    line = "stress --alpha 2,6 --z -1:1:9 --beta 0,minimal --digits 10 --format csv"
    serial = hiprec(line)
    assert serial.out.count("\n") == 37
    assert hiprec(f"{line} --jobs 2") == serial


def test_a_plot_is_written_beside_the_table(hiprec):
    run = hiprec("green --alpha 6 --kappa 1,2 --z 0:1:5 --digits 5 --plot g.svg")
    assert run.out.startswith("green (")
    assert "<svg" in Path("g.svg").read_text()


@pytest.mark.parametrize(
    ("command", "shown"), [("appendix-b", "[n/n]"), ("green", "X[,Y]"), ("stress", "--xi")]
)
def test_help_shows_its_text_as_written(hiprec, monkeypatch, command, shown):
    monkeypatch.setenv("COLUMNS", "200")
    status, out, _ = hiprec(f"{command} --help")
    assert (status, shown in out, "\\" in out) == (0, True, False)


def test_xi_gives_the_rows_of_beta(hiprec):
    line = "stress --alpha 6 --z -1 --digits 5 --format csv"
    with_xi = hiprec(f"{line} --xi 1/6,minimal,1/4:1/2:2,0.01:1:3:log")
    assert with_xi.status == 0
    assert with_xi == hiprec(f"{line} --beta conformal,-1/4,0,1/4,-0.24,-0.15,0.75")


def test_help_lists_the_commands(hiprec):
    status, out, _ = hiprec("--help")
    assert status == 0
    assert {"green", "stress", "verify"} <= set(out.split())
