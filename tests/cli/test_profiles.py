"""Profiles on the command line and in stored tables. tests/certified/ tests their values."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hiprec import HiprecWarning, Profile, load_table, tabulate
from hiprec.tables.run import journal, task
from hiprec.tables.schema.cell_types import FORMULA

MASSIVE = "green --profile '1+max(z,0)^6' --kappa 0 --z 0.5,1 --digits 8"


def values(rows):
    return [[row[name] for name in ("g", "g_z", "g_zz")] for row in rows]


def test_two_engines_give_the_same_bytes(hiprec):
    rows = hiprec(f"{MASSIVE} --format json").rows
    assert list(rows[0].items())[:2] == [("profile", "1 + max(z, 0)^6"), ("coupling", "1")]
    assert values(rows) == values(hiprec("green --alpha 6 --kappa 1 --z 0.5,1 --digits 8 --format json").rows)


def test_a_list_of_profiles_and_a_coupling(hiprec):
    rows = hiprec("green --profile 'max(1, 0),4' --coupling 4 --kappa 0 --z 1 --digits 1 --format json").rows
    assert [(row["profile"], row["g"]["mid"]) for row in rows] == [("max(1, 0)", "0.250"), ("4", "0.125")]


def test_the_csv_loads_verifies_and_is_checked(hiprec):
    assert hiprec(f"{MASSIVE} -o t.csv --plot t.svg") == (0, "", "")
    for table in pd.read_csv("t.csv"), np.genfromtxt("t.csv", delimiter=",", names=True):
        assert table["g"][1] == pytest.approx(0.305744, abs=1e-6)
    assert load_table("t.csv") == tabulate(
        "green", profile=Profile("1 + max(z, 0)^6"), kappa=0, z="0.5,1", digits=8
    )
    assert hiprec("verify t.csv").status == hiprec("check t.csv --rtol 1e-8").status == 0
    Path("mine.csv").write_text("kappa,z,g\n0,1,0.305744\n")
    assert [hiprec(f"check mine.csv --profile {m}+max(z,0)^6 --rtol 1e-5").status for m in (1, 2)] == [0, 1]


@pytest.mark.parametrize("text", ["-z", "+z", "(-z)^2", "((-z))", "(z)", "(z - 1)*(z)", "-max(z, 0, 1)"])
def test_a_field_has_no_comma_or_leading_sign_and_reads_back(text):
    (field,) = FORMULA.fields(text)
    assert "," not in field
    assert field[0] not in "+-=@"
    assert FORMULA.from_fields([field]) == text


def test_only_the_levels_that_exist_are_given_and_verified(hiprec):
    run = hiprec("spectrum --profile '-6*sech(z)^2' --count 4 --digits 3 --format json")
    assert [(row["n"], row["E"]["mid"]) for row in run.rows] == [("0", "-4.0000"), ("1", "-1.0000")]
    assert ("boundary" in run.rows[0], run.err[:26], run.err.count("\n")) == (
        False,
        "note: only 2 of the 4 boun",
        1,
    )
    Path("t.json").write_text(run.out.replace('"n": "1"', '"n": "2"'))
    status, out, _ = hiprec("verify t.json")
    assert (status, "E does not exist" in out) == (1, True)


@pytest.mark.parametrize("name", ["t.csv", "t.json"])
def test_a_table_with_no_level(hiprec, name):
    run = hiprec(f"spectrum --profile 'sech(z)' --digits 3 -o {name} --plot t.svg")
    assert (run.status, run.err[:12]) == (0, "note: only 0")
    assert (len(load_table(name)), repr(load_table(name))) == (0, "spectrum (certified, 3 digits): no rows")


def test_values_that_cannot_be_told_from_zero_share_one_note(hiprec):
    run = hiprec("green --profile '(z - 1)^2' --kappa 0:3:13 --z 1 --digits 4 -o t.json")
    assert (run.status, run.err.count("\n")) == (0, 1)
    assert run.err.startswith(
        "note: g_z cannot be told from 0 at profile = (z - 1)^2, kappa = 0, z = 1, and in 12"
    )
    assert json.loads(Path("t.json").read_text())["rows"][0]["g_z"] == {"mid": "0", "rad": "5.0e-10"}
    assert hiprec("verify t.json") == (0, "PASS: 39 values confirmed in 13 rows; the checksum matches\n", "")
    assert hiprec("check t.json --rtol 1e-4 --atol 1e-12").status == 0


def test_jobs_and_resuming_change_no_byte(tmp_path, monkeypatch):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    monkeypatch.setattr(journal, "PATIENCE", 0)
    monkeypatch.setattr(task, "REPORT_SECONDS", 0)
    request = {"profile": "-2*sech(z)^2,-6*sech(z)^2", "count": 2, "digits": 3}
    with pytest.warns(HiprecWarning, match="only 1 of"):
        whole = tabulate("spectrum", jobs=2, **request)
    with pytest.raises(KeyboardInterrupt):
        tabulate("spectrum", journal=tmp_path / "rows", progress=interrupt, **request)
    with pytest.warns(HiprecWarning, match="resuming: 3 of 4|only 1 of"):
        assert tabulate("spectrum", journal=tmp_path / "rows", **request) == whole
    assert len(whole) == 3


def test_a_value_that_jumps_is_not_said_to_diverge(hiprec):
    run = hiprec('green --profile "step(z)" --kappa 1,2 --z 0 --digits 3')
    assert run.err == "note: V jumps at z = 0, so g_zz has no value there\n"
    assert run.out.count(" none\n") == 2
