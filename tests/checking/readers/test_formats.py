"""One table, saved in many ways, gives the same rows."""

import json
import os
from fractions import Fraction

import numpy as np
import pytest
from checking.samples import BODY, HEADLESS, MATRIX, NAMES, SAME, SPACED, matrix, read, saved

from hiprec import InputError
from hiprec.checking.readers.files import read_file
from hiprec.checking.readers.sheet import MAX_FILE_BYTES


@pytest.mark.parametrize("name", SAME)
def test_the_same_table_however_it_is_saved(name):
    assert matrix(read(SAME[name])) == MATRIX


@pytest.mark.parametrize("name", HEADLESS)
def test_columns_take_the_place_of_a_header(name):
    assert matrix(read(HEADLESS[name], NAMES)) == MATRIX


@pytest.mark.parametrize("first", ["0,,", "0,diverges,diverges"])
def test_a_first_row_may_have_no_values(first):
    rows = read(f"{first}\n{BODY}", NAMES).entries
    assert (len(rows), rows[0].values) == (4, (None, None))


@pytest.mark.parametrize(
    ("content", "columns", "note"),
    [
        (json.dumps([["a", "b", "c"], *MATRIX]), NAMES, "Row 1 was taken as a header: a, b, c."),
        (saved(np.save, MATRIX), NAMES, "each of its rows was taken as one point."),
        ("z T00 Tzz\n" + SPACED + "#### 1 2\n", None, "on lines 5."),
        ("z,T00,Tzz [x1000]\n" + BODY, None, "no input or scale: Tzz [x1000]."),
    ],
    ids=["header", "square", "hashes", "brackets"],
)
def test_what_is_passed_over_is_said(content, columns, note):
    assert read(content, columns).reading.notes[0].endswith(note)


@pytest.mark.parametrize("save", [np.save, lambda file, array: np.savez(file, z=1, T00=array)])
def test_nothing_is_unpickled(save, tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "sprung"),)

    with pytest.raises(InputError, match="pickled"):
        read(saved(save, np.array([Trap()])))
    assert not (tmp_path / "sprung").exists()


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="past the limit"):
        read_file(tmp_path / "huge")


def test_rows_keep_their_line_numbers_and_notes_say_what_was_left_out():
    entries = read("Title\r\n,z,T00,time\r\n\r\n0,1,2,3\r\n#1,1,2,3\r\n2,1,2,3\r\n", kappa=1)
    assert [row.number for row in entries.entries] == [4, 6]
    notes = "\n".join(entries.reading.notes)
    for text in ("titles: 1.", "lines 5.", "column 1 (no name), time.", "--kappa"):
        assert text in notes


def test_a_first_row_that_is_commented_out_is_said():
    assert "on lines 1." in read("%" + BODY, NAMES).reading.notes[0]


def test_other_cells_settle_a_doubtful_mark():
    assert read("z;T00\n0,5;1,234\n").entries[0].values == ("1.234",)
    assert read("z;T00\n0.5;1.234\n").entries[0].values == ("1.234",)


def test_json_numbers_keep_all_their_digits():
    row = read('[{"z": 0.1, "T00": 0.12345678901234567890123e-400}]').entries[0]
    assert (row.point["z"], row.values) == (Fraction(1, 10), ("0.12345678901234567890123e-400",))


def test_a_row_may_follow_a_message():
    entries = read("Solving... 0.5 0.123456789 2\n" + SPACED, NAMES)
    assert matrix(entries) == [[0.5, Fraction("0.123456789"), 2], *MATRIX]
