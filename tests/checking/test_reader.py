"""One table, saved in many ways, gives the same rows; a spoilt one gives an error that names the place."""

import io
import json
import os
import zipfile
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.lib import format as npy

from hiprec import InputError
from hiprec.checking.entries import read_entries
from hiprec.checking.numerals import as_fraction
from hiprec.checking.reader import read_file, read_sheet
from hiprec.checking.sheet import MAX_FILE_BYTES

NAMES = ["z", "T00", "Tzz"]
MATRIX = [[0.25, -1.5, 0.0078125], [-2.0, 3.0, -0.125], [1.0, 0.5, 4096.0]]
FRAME = pd.DataFrame(MATRIX, columns=NAMES)
RECORDS = FRAME.to_dict("records")
CLEAN = "z,T00,Tzz\n0.25,-1.5,0.0078125\n-2,3,-0.125\n1,0.5,4096\n"
BODY = CLEAN.partition("\n")[2]
SPACED = BODY.replace(",", " ")


def read(content, columns=None, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_entries(read_sheet(content, columns), {"alpha": 6, **options}, as_doubles=False)


def matrix(entries):
    order = [entries.plan.quantities.index(name) for name in NAMES[1:]]
    return [[row.point["z"], *(as_fraction(row.values[i]) for i in order)] for row in entries.rows]


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("utf-32-le", "utf-32-be")},
    **{repr(end): CLEAN.replace("\n", " # ok" + end) for end in ("\x85", "\u2028")},
    "arguments": "z T00(z, beta) Tzz (alpha = 6)\n" + SPACED,
    "json sorted records": json.dumps({"columns": NAMES, "rows": RECORDS}, sort_keys=True),
    "json sorted lists": json.dumps({"columns": NAMES, **FRAME.to_dict("list")}, sort_keys=True),
    "code page": ("Müller, été\n" + CLEAN).encode("cp1252"),
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n", " # ok\n")},
    **{repr(gap): CLEAN.replace(",", gap) for gap in (";", "\t", " ", " , ", "|", "\t\t", " \t ", "\u00a0")},
    **{f"commas {gap!r}": CLEAN.replace(",", gap).replace(".", ",") for gap in ";\t "},
    "quoted commas": FRAME.to_csv(index=False, decimal=","),
    "quoted": FRAME.to_csv(index=False, quoting=1),
    "no last line end": CLEAN.rstrip(),
    "end of file mark": CLEAN + "\x1a",
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "T00 and Tzz,,\nalpha,6,\nExported 2026-01-02\n,,\n" + CLEAN + ",,\n",
    "title as wide as the table": "Sextic T00 table\nz T00 Tzz\n" + SPACED,
    "banner": "*********\n*** results ***\n3 3\nz T00 Tzz\n- --- ---\n" + SPACED,
    "comments": "#####\n# z T00 Tzz\n# Tzz vs z\n% note\n" + SPACED.replace("\n", "\n#####\n! note\n", 1),
    "units": "z [m]  T00 (J)  Tzz [1]\n[m] [J] [J]\n" + SPACED,
    "numbered names": "# 1:z 2: T00 [3] Tzz\n" + SPACED,
    "label": "# Columns: z, T00, Tzz\n" + SPACED,
    "letter case": "Z,t00,TZZ\n" + BODY,
    "latex": "$z$,$T_{00}$,T_zz\n" + BODY,
    "savetxt": saved(np.savetxt, MATRIX, header="z T00 Tzz", delimiter=","),
    "pandas index": FRAME.to_csv(),
    "index named Run #": FRAME.to_csv(index_label="Run #").replace("\n1,", "\nrun #1,"),
    "note in the margin": CLEAN.replace("\n", ",,\n").replace("125,,", "125,,see page 2"),
    "pandas text": FRAME.to_string(float_format=str),
    "index named #": FRAME.to_csv(index_label="#"),
    "index named n": FRAME.to_csv(index_label="n"),
    "R": '"z" "T00" "Tzz"\n' + "".join(f'"{i}" {row}\n' for i, row in enumerate(SPACED.splitlines(), 1)),
    "other columns": FRAME.assign(note=["a, b", "two\nlines", "c"]).iloc[:, ::-1].to_csv(index=False),
    "joined files": CLEAN.replace("-2,", "\ufeffz,T00,Tzz\n-2,"),
    "markdown": "```\n|z|T00|Tzz|\n|--:|---|---|\n"
    + "".join(f"| {row.replace(',', ' | ')} |\n" for row in BODY.splitlines())
    + "```\n",
    "run together": " z T00 Tzz\n 0.25E+00-0.15E+01 0.78125E-02\n-2.000 3.000-0.125\n 1. .5 4096.\n",
    "mathematica": '(* Export *)\n{{"z", "T00", "Tzz"},'
    + " {1/4, -1.5`, 7.81\\\n25*^-3},\n {-2, 3, -0.125}, {1, 0.5,\n 4096}}",
    "braces": "".join(f"{{{row}}}\n" for row in CLEAN.splitlines()),
    **{f"json {o}": FRAME.to_json(orient=o) for o in ("records", "columns", "index", "split", "table")},
    "json lines": FRAME.to_json(orient="records", lines=True),
    "json lists": json.dumps(FRAME.to_dict("list") | {"meta": {"code": [1]}, "alpha": 6}, indent=2),
    "json header": json.dumps([NAMES, *MATRIX]),
    "json wrapped": json.dumps({"alpha": 6, "results": RECORDS}).encode("utf-16"),
    "npy": saved(np.save, FRAME.to_records()),
    "npz": saved(np.savez_compressed, alpha=6, extra=np.array([{}]), **FRAME.astype(">f4").to_dict("list")),
    "npz of long doubles": saved(np.savez, **{name: FRAME[name].to_numpy(np.longdouble) for name in NAMES}),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_table_however_it_is_saved(name):
    assert matrix(read(SAME[name])) == MATRIX


HEADLESS = {
    "plain": SPACED,
    "titles": "Results\nalpha = 6, beta = 0\nalpha = 6\n" + SPACED,
    "title with commas": "Sextic wall, alpha 6, run 2\n" + BODY,
    "other names": "x;first;second\n" + BODY.replace(",", ";").replace(".", ","),
    "json": json.dumps(MATRIX),
    "npy": saved(np.save, np.asfortranarray(MATRIX)),
    "npz": saved(np.savez, MATRIX),
}


@pytest.mark.parametrize("name", HEADLESS)
def test_columns_take_the_place_of_a_header(name):
    assert matrix(read(HEADLESS[name], NAMES)) == MATRIX


def declared(shape, descr="<f8"):
    return saved(npy.write_array_header_1_0, {"descr": descr, "fortran_order": False, "shape": shape})


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, content)
    return file.getvalue()


SPOILT = [
    ("", "empty"),
    ("z,T00\n", "no rows"),
    ("z,T00\n1,\n", "no values"),
    (BODY, "line 1: no header"),
    ("Title\nz,first,second\n" + BODY, "line 2: .*z, first, second"),
    ("T00,Tzz\n1,2\n", "no column gives z"),
    (CLEAN + "2,1\n", "line 5 is cut short"),
    (CLEAN + "2,1,", "line 5 is cut short"),
    (CLEAN + "2,1,1.5e", "line 5: Tzz = 1.5e"),
    (CLEAN.replace("-1.5,", ""), "line 2 is cut short"),
    (CLEAN + "2,1,0,5\n", "line 5 has 4 cells"),
    ("z,T00\n0,5,1,5\n", "line 2 has 4 cells.*decimal commas"),
    ("z T00\n0.5 1 2\n", "line 2 has 3 cells"),
    ("z T00\n1 1 2\n3 1 2\n", "line 3 has 3 cells"),
    ("z T00\n1 1 2\n2 1\n", "line 3 is cut short"),
    (CLEAN + "Total time 3 s\n", "line 5"),
    (CLEAN + "#N/A,1,2\n", "line 5: z = #N/A"),
    (CLEAN + "####,1,2\n", "line 5: z = ####"),
    (CLEAN + ",1,2\n", "line 5: z is empty"),
    (CLEAN + "1e7,1,2\n", "line 5: z = 1e7: is past the limit"),
    (CLEAN + "1,1e999999999,2\n", "line 5: T00 .* exponent past the limit"),
    (CLEAN + "1,2," + "3" * 10**6, "line 5 is past the limit"),
    (CLEAN + "z,Tzz,T00\n1,2,3\n", "line 5: a second header"),
    (CLEAN + "# z,Tzz,T00\n1,2,3\n", "line 5: a second header"),
    ("a,b,c,1,2\nu,v,w,z,T00\na,b,c,1,2\n", "line 1: a,b,c,1,2 looks like a row"),
    ("z,T00,Tzz\n0.5,bad,bad\n" + CLEAN, "line 2: T00 = bad"),
    ("z,T00,Tzz\n0.5,7\n" + CLEAN, "line 2 is cut short"),
    ("z,T00\n(-1),(-2)\n1,2\n", r"line 2: z = \(-1\)"),
    ("z,-T00\n1,2\n", "none of these names is a quantity"),
    (json.dumps({"z": 1, "T00": 2, "rows": RECORDS}), r"values \(T00\) beside a table \(rows\)"),
    ("1,2,3\n" + CLEAN, "line 1: 1,2,3 looks like a row"),
    ('z,T00,note\n1,2,x\n1,2,"a\n3,4,b\n5,6,c"\n', "line 3: a quote is not closed"),
    ("z;T00\n1;1,234\n", "line 2: 1,234 is ambiguous"),
    ("z;T00\n0,5;1\n1;1.234\n", "line 3: 1.234 is ambiguous"),
    ("z,T00,t00\n1,2,3\n", r"columns 2 \(T00\) and 3"),
    ("kappa,z,g,T00\n1,2,3,4\n", "fit both"),
    ("alpha,z,T00\n4,1,1\n", "line 2: alpha = 4: --alpha says 6"),
    ("z,z_exact,T00\n0.5,1/3,1\n", "line 2: z = 0.5: its exact column says 1/3"),
    (CLEAN + "\0\0\0", "line 5 has a zero byte"),
    (CLEAN.encode("utf-16")[:-3], "line 4 is cut short"),
    ('{{"z", "T00"},\n{1, 2},\n{3, 4', "line 3: the list is cut short"),
    (json.dumps(RECORDS, indent=1)[:-2], "line 16.*cut short"),
    ('[{"z": 1, "T00": 2},]', "comma"),
    ('[{"z": 1, "T00": 2}, {"z": 2}]', "row 2 is cut short: it has no T00"),
    ('{"z": 1, "T00": 2}\n\n{"z": 2}', "line 3 is cut short"),
    ('[{"z": 1, "T00": true}]', "row 1: T00"),
    ('{"z": [1, 2], "T00": [1]}', "z has 2, T00 has 1"),
    ('{"z": [1], "T00": [1], "z": [2]}', "key z twice"),
    ('{"format": "hiprec-table", "version": 99, "rows": []}', "version 99"),
    ("[" * 10**5, "nested too deeply"),
    (saved(np.save, MATRIX), "--columns"),
    (SAME["npy"][:-8], "cut short"),
    (SAME["npy"] * 2, "more data follow"),
    (SAME["npz"][:-30], "damaged or cut short"),
    (declared((10**12, 3)), "cut short"),
    (declared((10**12,), "|S0"), "cut short"),
    (zipped("T00.npy", declared((10**12,))), "cut short"),
    (saved(np.savez, z=[1, 2], T00=[[1, 2], [3, 4]]), "differ in shape"),
    (saved(np.savez, z=[1], T00=[1j]), "not real numbers"),
    (saved(np.savez_compressed, z=1, T00=np.zeros(10**6 + 1, "i1")), "more rows than the limit"),
    (zipped("xl/workbook.xml", ""), "save the table as CSV"),
]


@pytest.mark.parametrize(("content", "message"), SPOILT, ids=[message for _, message in SPOILT])
def test_a_spoilt_file_is_refused_with_its_place(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize("first", ["0.5 1", "0.5", "0.5 1 2 3", "0.5 x y", "x 1 2"])
def test_a_spoilt_first_row_is_not_taken_for_a_title(first):
    with pytest.raises(InputError, match="line 1"):
        read(f"{first}\n{SPACED}", NAMES)


@pytest.mark.parametrize("first", ["a,b,0.5,bad", "12:00,b,0.5,bad", "a b 0.5 bad", "a,b,0.5", "a,b,x,1"])
def test_nor_is_one_that_starts_with_labels(first):
    with pytest.raises(InputError, match="line 1"):
        read(f"{first}\n{'c,d,1,2' if ',' in first else 'c d 1 2'}\n", ["", "", "z", "T00"])


@pytest.mark.parametrize("first", ["0,,", "0,diverges,diverges"])
def test_a_first_row_may_have_no_values(first):
    rows = read(f"{first}\n{BODY}", NAMES).rows
    assert (len(rows), rows[0].values) == (4, (None, None))


@pytest.mark.parametrize(
    ("content", "columns", "note"),
    [
        (json.dumps([["a", "b", "c"], *MATRIX]), NAMES, "Row 1 was taken as a header: a, b, c."),
        (saved(np.save, MATRIX), NAMES, "each of its rows was taken as one point."),
        ("z T00 Tzz\n" + SPACED + "#### 1 2\n", None, "on lines 5."),
        ("z,T00(beta=1),Tzz [x1000]\n" + BODY, None, "no input or scale: T00(beta=1), Tzz [x1000]."),
    ],
    ids=["header", "square", "hashes", "brackets"],
)
def test_what_is_passed_over_is_said(content, columns, note):
    assert read(content, columns).notes[0].endswith(note)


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
    assert [row.number for row in entries.rows] == [4, 6]
    notes = "\n".join(entries.notes)
    for text in ("titles: 1.", "lines 5.", "column 1 (no name), time.", "--kappa"):
        assert text in notes


def test_a_first_row_that_is_commented_out_is_said():
    assert "on lines 1." in read("%" + BODY, NAMES).notes[0]


def test_other_cells_settle_a_doubtful_mark():
    assert read("z;T00\n0,5;1,234\n").rows[0].values == ("1.234",)
    assert read("z;T00\n0.5;1.234\n").rows[0].values == ("1.234",)


def test_json_numbers_keep_all_their_digits():
    row = read('[{"z": 0.1, "T00": 0.12345678901234567890123e-400}]').rows[0]
    assert (row.point["z"], row.values) == (Fraction(1, 10), ("0.12345678901234567890123e-400",))


@pytest.mark.parametrize(
    ("header", "kind", "quantities"),
    [
        ("κ,z,g,G", "green", ("g", "G")),
        ("KAPPA,Z,g',G_ZZ", "green", ("g_z", "g_zz")),
        ("n,kappa,z,g", "green", ("g",)),
        ("z,n,f,g", "coefficients", ("F", "G")),
        ("z,beta,<phi^2>,Tyy", "stress", ("phi2", "Tyy")),
        ("z,T00,E,energy", "stress", ("T00",)),
    ],
)
def test_the_names_decide_the_kind(header, kind, quantities):
    plan = read(f"{header}\n2,2,2,2\n").plan
    assert (plan.kind.name, plan.quantities) == (kind, quantities)


def read_or_refuse(content, columns=None):
    try:
        return read(content, columns)
    except InputError as error:
        message = str(error)
    assert message.isprintable()
    return None


FILES = [file if isinstance(file, bytes) else file.encode() for file in (*SAME.values(), *HEADLESS.values())]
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
    assert entries is None or len(entries.rows) == len(MATRIX) or entries.notes
