"""What a file says of an input is read, or the check asks."""

import json
from fractions import Fraction

import pandas as pd
import pytest
from checking.samples import in_hdf5, read, values, workbook

from hiprec import InputError
from hiprec.checking.columns.entries import read_entries
from hiprec.checking.readers.files import read_sheets

ROWS = "z T00\n1 2\n"
QUARTER, CONFORMAL = Fraction(1, 4), Fraction(-1, 12)
LISTS = {"z": [1], "T00": [2]}
TITLES = [
    *(
        ("beta", QUARTER, title)
        for title in (
            "# alpha = 6, beta = 0.25",
            "% β: 1/4",
            "beta,0.25,",
            "# xi = 0.5",
            r"# $\beta = \frac{1}{4}$",
            " BETA = 2.5D-01",
            "alpha beta\n6 0.25",
            " 0.25 ! beta",
            '# {"beta": 0.25}',
            "# beta = xi - 1/4 = 0.25",
            "# run --beta 0.25",
            "# beta = ¼",
            "# (alpha, beta) = (6, 0.25)",
        )
    ),
    *(("beta", CONFORMAL, title) for title in ("# conformal coupling", "# ξ = 1/6", "# beta = -0.083333")),
    *(
        ("beta", 0, title)
        for title in ("# beta = 0 (conformal is -1/12)", "# not conformal", "# T00 = -K/3 - beta P")
    ),
    ("mu", 2, "# the scale μ is 2."),
    *(("coupling", 2, title) for title in ("# lambda = 2", "# V(z) = 2 z^6 (z > 0)", "# potential: 2z⁶")),
]


@pytest.mark.parametrize(("name", "value", "title"), TITLES)
def test_a_title_or_a_comment_states_an_input(name, value, title):
    assert values(read(f"{title}\n{ROWS}"), name) == [(value, "T00", 2)]


STATING = {
    "footer": ROWS + "# beta = 0.25\n",
    "xi": "z xi T00\n1 0.5 2\n",
    "label": "z,case,T00\n1,beta=1/4,2\n",
    **{name: f'z,"{name}"\n1,2\n' for name in ("T00(beta=0.25)", "T00_beta_0.25", "T00 [ξ=1/2]")},
    "parameters": json.dumps({"meta": {"model": {"beta": 0.25}}, "rows": [{"z": 1, "T00": 2}]}),
    "first line": '{"beta": 0.25}\n{"z": 1, "T00": 2}',
    "key": json.dumps({"beta=0.25": LISTS}),
    "attribute": in_hdf5(LISTS, beta=0.25),
    "margin": workbook(
        results=pd.DataFrame([[1, 2, "", "beta", 0.25]], columns=["z", "T00", "", "With", ""])
    ),
    "worksheet": workbook(settings=pd.DataFrame({"beta": [0.25]}), results=pd.DataFrame(LISTS)),
}


@pytest.mark.parametrize("name", STATING)
def test_so_do_other_parts_of_a_file(name):
    assert values(read(STATING[name]), "beta") == [(QUARTER, "T00", 2)]


def test_a_statement_holds_until_the_next():
    entries = read("# beta = 1\nz T00\n1 2\n2 3\n# beta = 0\n1 4\n")
    assert values(entries, "beta", "z") == [(0, 1, "T00", 4), (1, 1, "T00", 2), (1, 2, "T00", 3)]


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"# {title}\n{ROWS}"
            for title in ("beta = 0, 0.25", "beta = 2*pi", "beta = 1\n# beta = 2", "curvature coupling = 1/6")
        ),
        ROWS + "# beta = 1\n2 3\n",
        json.dumps({"params": {"beta": [0, 1]}, "rows": [{"z": 1, "T00": 2}]}),
    ],
)
def test_an_unclear_statement_is_a_question_that_the_option_answers(text):
    with pytest.raises(InputError, match="supply --beta"):
        read(text)
    assert {entry.point["beta"] for entry in read(text, beta=3).entries} == {3}


def test_a_file_may_state_its_wall():
    content = json.dumps({"potential": "z^2 + z^4", "mu": None, "rows": [{"z": 1, "T00": 2}]}).encode()
    assert values(read_entries(read_sheets(content), {}), "potential", "mu") == [("z^2 + z^4", 1, "T00", 2)]


@pytest.mark.parametrize(
    ("title", "options", "wall"),
    [
        ("V = 2 z^6", {"potential": "2*z^6"}, {"potential": "2*z^6", "coupling": 1}),
        ("V(z) = z^2 + z^4, mu = 1", {}, {"potential": "z^2 + z^4"}),
        ("V = 1 + max(z, 0)^2 on the line", {}, {"profile": "1 + max(z, 0)^2"}),
        ("profile: z^2", {}, {"profile": "z^2"}),
    ],
)
def test_a_comment_may_state_the_wall(title, options, wall):
    [entry] = read_entries(read_sheets(f"# {title}\n{ROWS}".encode()), options).entries
    assert wall.items() <= entry.point.items()


@pytest.mark.parametrize(
    "title", ["V = 1 + tanh(z)", "run_alpha6_beta0.25.dat", "mu2 = 4", "renormalization scale: 2"]
)
def test_what_is_said_but_not_used_is_a_doubt(title):
    [doubt] = read(f"# {title}\n{ROWS}").reading.doubts
    assert title in doubt
