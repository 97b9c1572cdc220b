import hashlib
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hiprec import HiprecWarning, InputError
from hiprec.tables.format.contents import checksum
from hiprec.tables.format.read import load_table
from hiprec.tables.run.tabulate import tabulate
from hiprec.tables.table import stored_form

from support import assert_ball

TABLE = tabulate("stress", potential="z^2 + z^(7/3)", coupling=2, z="-1/3,0", beta="0,conformal", digits=6)


@pytest.fixture(scope="module", params=["json", "csv"])
def saved(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / f"table.{request.param}"
    TABLE.save(path)
    return path


def test_both_formats_give_back_the_whole_table(saved):
    assert load_table(saved) == TABLE
    assert [row["T00"] is None for row in load_table(saved)] == [False, False, True, False]


def test_the_checksum_is_the_documented_one(tmp_path):
    TABLE.save(tmp_path / "t.json")
    document = json.loads((tmp_path / "t.json").read_text())
    text = json.dumps(document["rows"], sort_keys=True, separators=(",", ":"))
    assert document["provenance"]["sha256"] == hashlib.sha256(text.encode()).hexdigest()


TEXTS = st.text("z0(,) -", max_size=6)
CELLS = TEXTS | st.none() | st.floats(allow_nan=False) | st.builds(lambda x: {"mid": x, "rad": "0"}, TEXTS)
NAMES = st.sampled_from(["g", "g_z", "G", "g0", "z"])


@given(st.lists(st.dictionaries(NAMES, CELLS | st.lists(TEXTS), min_size=1), max_size=2))
def test_the_checksum_of_any_rows(rows):
    text = json.dumps(rows, sort_keys=True, separators=(",", ":"))
    assert checksum(list(map(json.dumps, rows))) == hashlib.sha256(text.encode()).hexdigest()


def test_exponents_far_beyond_floats(tmp_path):
    table = tabulate("green", alpha=6, kappa=1, z=10**6, basis=True, digits=5)
    for format in "json", "csv":
        table.save(tmp_path / "t", format=format)
        assert load_table(tmp_path / "t") == table
    F, F_z, G, G_z = (table[0][name] for name in ("F", "F_z", "G", "G_z"))
    assert F.log() < -1e23
    assert_ball(F * G_z - F_z * G, "1.00000", 4)  # The Wronskian.
    assert (table.to_numpy()["F"], table.to_numpy()["G"]) == (0, np.inf)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_encodings_and_line_ends(saved, tmp_path, encoding):
    (tmp_path / "t").write_text(f"\n{saved.read_text()}\n", encoding=encoding, newline="\r\n")
    assert load_table(tmp_path / "t") == TABLE


def test_reformatted_files(saved, tmp_path):
    if saved.suffix == ".json":
        text = json.dumps(json.loads(saved.read_text()), indent=2, sort_keys=True)
    else:
        rows = (line.split(",") for line in saved.read_text().splitlines())
        text = "A title\n" + "".join("; ".join(f'"{field}"' for field in row) + ";;\n;;\n" for row in rows)
    (tmp_path / "t").write_text(text)
    assert load_table(tmp_path / "t") == TABLE


def test_the_decimal_beside_a_fraction_may_be_rounded_but_not_changed(tmp_path):
    TABLE.save(path := tmp_path / "t.csv")
    text = path.read_text()
    path.write_text(text.replace("-0.083333333333333333333", "-0.0833333333333333"))
    assert load_table(path) == TABLE
    path.write_text(text.replace("-0.083333333333333333333", "-0.08333333333"))
    with pytest.raises(InputError, match="should be the decimal of -1/12"):
        load_table(path)


def test_a_table_with_no_rows_and_a_wrong_checksum(tmp_path):
    with pytest.warns(HiprecWarning):
        tabulate("spectrum", profile="1", count=1, digits=3).save(path := tmp_path / "t.json")
    path.write_text(path.read_text().replace(checksum([]), "0" * 64))
    with pytest.raises(InputError, match="checksum"):
        load_table(path)


def test_a_file_cut_anywhere_is_refused(saved, tmp_path):
    whole = saved.read_bytes().rstrip()
    for length in {*range(0, len(whole), 7), *(index for index, byte in enumerate(whole) if byte == 10)}:
        (tmp_path / "t").write_bytes(whole[:length])
        with pytest.raises(InputError, match=r"cut short|not a hiprec table|no format version"):
            load_table(tmp_path / "t")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (('"version": 1', "version=1"), ('"version": 2', "version=2"), "format version 2"),
        (("stress",), ("strain",), "kind 'strain'"),
        (("certified",), ("guessed",), "method = guessed"),
        (("Tzz",), ("Tyy",), "lacks columns .* renamed: Tzz"),
        (("provenance",), ("PROVENANCE",), "provenance"),
        (('"mu"', ",mu,", ",1,"), ('"note": "", "mu"', ",mu,note,", ",1,x,"), "did not write .*: note"),
        (("-1/12",), ("-1/0",), "beta is .* but should be an exact number"),
        (("z^2",), ("z^3",), "do not match their checksum"),
        (("z^2",), ("=cmd",), "should be a name or a potential"),
    ],
)
def test_a_changed_file_is_refused_with_the_cause(saved, tmp_path, old, new, cause):
    text = saved.read_text()
    for before, after in zip(old, new, strict=True):
        text = text.replace(before, after)
    (tmp_path / "t").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_table(tmp_path / "t")


@given(st.integers(0, 2000), st.integers(0, 20), st.text('",:{}[]\n 0e-/=n\0é', max_size=3))
def test_damage_gives_the_same_rows_or_a_clear_error(saved, start, length, patch):
    text, path = saved.read_text(), saved.with_name("damaged")
    path.write_text(text[:start] + patch + text[start + length :], encoding="utf-8")
    try:
        outcome = stored_form(load_table(path)).lines
    except InputError as error:
        outcome = str(error).isprintable()
    assert outcome in (True, stored_form(TABLE).lines)
