import json
from pathlib import Path

import pytest

from hiprec import load_fit

FIT = "fit green --alpha 1 --kappa 1 --z 0:1 --quantity g --rtol 1e-6"
ZEROS = "zeros --profile 4-2*sech(z)^2 --quantity g_zz --kappa 1 --z -1:1 --digits 8"


def test_a_fit_on_stdout_in_a_file_and_as_a_summary(hiprec):
    assert hiprec(f"{FIT} -o g.json").status == 0
    assert hiprec(FIT).out == Path("g.json").read_text()
    assert "of degree up to" in hiprec(f"{FIT} --format table").out
    assert hiprec("verify g.json").out.startswith("PASS")


def test_xi_names_the_coupling(hiprec):
    hiprec("fit stress --alpha 6 --z -2:-1 --xi 1/6 --rtol 1e-3 -o t.csv")
    assert load_fit("t.csv").T00("-1.5") == 0


@pytest.mark.parametrize("kappa", ["1", "1:2"])
def test_the_plot(hiprec, kappa):
    assert hiprec(f"{FIT.replace('--kappa 1', f'--kappa {kappa}')} -o g.json --plot g.svg").status == 0
    assert "error of" in Path("g.svg").read_text()


def test_zeros_are_stored_and_verified_as_a_complete_list(hiprec):
    assert "no other zero" in hiprec(f"{ZEROS} -o zeros.json").err
    table = json.loads(Path("zeros.json").read_text())
    assert [row["z"]["mid"] for row in table["rows"]] == ["-0.6584789485", "0.6584789485"]
    assert hiprec("verify zeros.json").status == 0
    Path("short.json").write_text(json.dumps(table | {"rows": table["rows"][:1]}))
    assert "not in a complete list" in hiprec("verify short.json").out
    Path("moved.json").write_text(json.dumps(table).replace('"0.6584789485', '"0.6584789486'))
    assert "not proved to hold the zero" in hiprec("verify moved.json").out


@pytest.mark.parametrize("name", ["none.json", "none.csv"])
def test_no_zero_is_a_table_with_no_rows(hiprec, name):
    assert "has no zero" in hiprec(f"zeros --alpha 1 --quantity g --kappa 1 --z 0:1 -o {name}").err
    run = hiprec(f"verify {name}")
    assert run.status == 2
    assert "no row" in run.err


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("zeros --alpha 6 --quantity Tzz --z -2:-1", 3, "z = -2:-1 cannot be separated"),
        ("fit stress --alpha 1 --z 0:1 --atol 1", 2, "diverge at z = 0"),
        ("fit stress --alpha 6 --z 0.5:1 --rtol 1e-3 --quantity T00", 2, "z = 0.694546"),
        ("fit stress --alpha 6 --z 1:2 --beta 0,1", 2, "one value"),
        ("fit stress --alpha 6,8 --z 1:2", 2, "--alpha"),
        ("fit stress --alpha 6", 2, "--z"),
        (f"{FIT} -o g.svg --plot g.svg", 2, "g.svg"),
    ],
)
def test_failures(hiprec, line, status, message):
    run = hiprec(line)
    assert (run.status, run.out) == (status, "")
    assert message in run.err
    assert not list(Path().iterdir())
