"""No value is lost on the way from bytes to entries, and no content raises anything but InputError."""

import os
from fractions import Fraction

import pytest
from checking.samples import BODY, HEADLESS, MATRIX, NAMES, SAME, read
from hypothesis import given, settings
from hypothesis import strategies as st

from hiprec import InputError
from hiprec.checking.readers.sheet import Reading
from hiprec.checking.readers.text.document import read_text
from hiprec.checking.readers.text.page import Fate
from hiprec.checking.spelling.numerals import as_fraction


def read_or_refuse(content, columns=None):
    try:
        return read(content, columns)
    except InputError as error:
        message = str(error)
    assert message.isprintable()
    return None


# The libraries for the formats left out are written in C, and damage may crash them.
FILES = [
    file if isinstance(file, bytes) else file.encode()
    for name, file in (*SAME.items(), *HEADLESS.items())
    if not name.startswith(("hdf5", "mat", "parquet", "xlsx", "npy of")) or isinstance(file, str)
]
PIECES = [*NAMES, *"\n\n\n,,;\t |#\"'{}[]:-.019eD`/\\%!\r", "nan", "0.5", "null", "n", "G", "_rad", "\x1b"]
FUZZ = settings(max_examples=int(os.environ.get("HIPREC_FUZZ_EXAMPLES", 300)))


@FUZZ
@given(
    st.lists(st.sampled_from(PIECES), max_size=40).map("".join) | st.binary(), st.sampled_from([None, NAMES])
)
def test_any_content_gives_rows_or_a_clean_error(content, columns):
    entries = read_or_refuse(content, columns)
    assert entries is None or entries.rows


@FUZZ
@given(st.sampled_from(FILES), st.sampled_from([None, NAMES]), st.data())
def test_any_damage_gives_rows_or_a_clean_error(content, columns, data):
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        patch = data.draw(st.binary(max_size=2) | st.sampled_from(PIECES).map(str.encode))
        content = (
            content[:start] + patch + content[start + data.draw(st.sampled_from([len(patch), 0, 5, 999])) :]
        )
    entries = read_or_refuse(content, columns)
    assert entries is None or entries.rows


@FUZZ
@given(st.sampled_from(",;\t "), st.booleans(), st.integers(0, len(BODY) - 1), st.characters(codec="utf-8"))
def test_one_wrong_character_never_drops_a_row_unsaid(separator, has_header, place, character):
    text = ("z,T00,Tzz\n" * has_header + BODY[:place] + character + BODY[place + 1 :]).replace(",", separator)
    entries = read_or_refuse(text, None if has_header else NAMES)
    assert entries is None or entries.rows == len(MATRIX) or entries.reading.notes


# Each {} is a result. Any of these lines may stand anywhere.
FORMS = [
    *("0.5 {} {}", "0.5,{},{}", "0.5;{};{}", "0.5 {}", "{}", "2*0.5 {}", "x 0.5 {} {}", '"#2",0.5,{},{}'),
    *("Solving... 0.5 {} {}", "Result: {}", "z = 0.5, T00 = {}", "T00 = {}", "(0.5, {}, {})", "[0.5 {} {};"),
    *(
        "0.5 {} {}]",
        "T00 = [{}, {}]",
        "z = [1, 2]",
        "data = {{{{0.5, {}, {}}}}}",
        '0.5,{},"{}',
        "a % b,0.5,{},{}",
    ),
    *("z T00 Tzz", "z,T00,Tzz", "# z T00 Tzz", "run,z,T00,Tzz", "z T00 gprime", "z T00 T00.1", "z,T00,rho"),
    *(
        "",
        "Sextic wall",
        "# beta = 0.25",
        "alpha = 6",
        "Elapsed time: 0.31 s",
        "T00 =",
        "Columns 1 and 2:",
        "3",
    ),
]


@settings(FUZZ, max_examples=2 * FUZZ.max_examples)
@given(st.lists(st.sampled_from(FORMS), max_size=4), st.integers(0, 3), st.data())
def test_every_result_is_read_and_every_line_has_a_fate(forms, style, data):
    table = [["z T00 Tzz", FORMS[0]], ["z,T00,Tzz", FORMS[1]], [FORMS[0]], []][style]
    for form in forms:
        table.insert(data.draw(st.integers(0, len(table))), form)
    results = [f"0.{1234500 + index}7" for index in range(2 * len(table))]
    text = "\n".join(table).format(*results) + "\n"
    columns = NAMES if style == 2 else None
    if entries := read_or_refuse(text, columns):
        used = {as_fraction(value) for entry in entries.entries for value in entry.values}
        used |= {entry.point["z"] for entry in entries.entries}
        assert {Fraction(result) for result in results if result in text} <= used
        page = read_text(text, Reading(columns))
        assert None not in page.fates
        assert {entry.number for entry in entries.entries} <= {*page.taken_as(Fate.ROW)}
        if skipped := page.taken_as(Fate.TITLE) + page.taken_as(Fate.REMARK):
            assert all(str(line) in " ".join(entries.reading.notes) for line in skipped)


@pytest.mark.parametrize("message", ["Solving...", "Enter alpha: ", "Run 3, tol=1e-12: ", "Slow at z=0.5 "])
def test_a_first_row_may_follow_a_message(message):
    assert read(f"{message}0.5 0.1234567 2\n1 2 3\n", NAMES).rows == 2
