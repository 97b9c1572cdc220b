"""A spoilt file gives an error that names the place."""

import json
import sys

import h5py
import numpy as np
import pytest
import scipy.io
from checking.samples import (
    BODY,
    CLEAN,
    FRAME,
    MATRIX,
    NAMES,
    RECORDS,
    SAME,
    SPACED,
    in_hdf5,
    read,
    saved,
    workbook,
    zipped,
)
from numpy.lib import format as npy

from hiprec import InputError
from hiprec.checking.readers import sheet


def declared(shape, descr="<f8"):
    return saved(npy.write_array_header_1_0, {"descr": descr, "fortran_order": False, "shape": shape})


SPOILT = [
    ("{{z -> 1, T00 -> 0.1234567},\n", "the list is cut short"),
    ("z T00\n1 2\nfound (0.5, NaN) here\n", "line 3"),
    ("[\n" + "".join(f"{json.dumps(record)},\n" for record in RECORDS), "the JSON is cut short"),
    (
        saved(np.savez, kappa=[1, 2, 3], z=[1, 2], g=np.ones((3, 2)), x=np.full((2, 3), 0.5)),
        "differ in shape",
    ),
    (workbook(results=FRAME.assign(Tzz="=A1")), "a formula with no stored value"),
    ("z,T00,T00_tol1e-9\n1,2,0.5\n", "column 3 .* looks like a result"),
    ("z,T00,T00_beta025\n1,2,0.5\n", "column 3 .* looks like a result"),
    ("0.5 " * 1001, "1001 columns, past the limit of 1000"),
    ('{"z": 1, "T00": 2}\n0.5 0.25\n', "numbers that have no name"),
    ("z T00\n1 nan + 0i\n1 2\n", "line 2 has 4 cells"),
    ("z T00\n1 2\n# z T00 0.5 0.1234567\n", "line 3: a row follows the header"),
    ("z T00\n1 1 2\n1 1 2\n", "line 3 has 3 cells"),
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
    ("z T00\n1 1 2\n2 1\n", "line 3 is cut short"),
    (CLEAN + "#N/A,1,2\n", "line 5: z = #N/A"),
    (CLEAN + "####,1,2\n", "line 5: z = ####"),
    (CLEAN + ",1,2\n", "line 5: z is empty"),
    (CLEAN + "1e7,1,2\n", "line 5: z = 1e7: is past the limit"),
    (CLEAN + "1,1e999999999,2\n", "line 5: T00 .* exponent past the limit"),
    (CLEAN + "1,2," + "3" * 10**6, "line 5 is past the limit"),
    ("a,b,c,1,2\nu,v,w,z,T00\na,b,c,1,2\n", "line 1: a,b,c,1,2 looks like a row"),
    ("z,T00,Tzz\n0.5,bad,bad\n" + CLEAN, "line 2: T00 = bad"),
    ("z,T00,Tzz\n0.5,7\n" + CLEAN, "line 2 is cut short"),
    ("z,T00\n(-1),(-2)\n1,2\n", r"line 2: z = \(-1\)"),
    ("z,-T00\n1,2\n", "none of these names is a quantity"),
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
    ('{{"z", "T00"},\n{1, 2},\n{3, 4', "line 1: the list is cut short"),
    (json.dumps(RECORDS, indent=1)[:-2], "line 16.*cut short"),
    ('[{"z": 1, "T00": 2}, {"z": 2}]', "row 2 is cut short: it has no T00"),
    ('{"z": 1, "T00": 2}\n\n{"z": 2}', "line 3 is cut short"),
    ('[{"z": 1, "T00": true}]', "row 1: T00"),
    ('{"z": [1, 2], "T00": [1]}', "differ in shape"),
    ('{"z": [1], "T00": [1], "z": [2]}', "key z twice"),
    ('{"format": "hiprec-table", "version": 99, "rows": []}', "version 99"),
    ("[" * 10**5, "nested too deeply"),
    (saved(np.save, MATRIX), "--columns"),
    (SAME["npy"][:-8], "cut short"),
    (SAME["npz"][:-30], "damaged or cut short"),
    (declared((10**12, 3)), "cut short"),
    (declared((10**12,), "|S0"), "cut short"),
    (zipped("T00.npy", declared((10**12,))), "cut short"),
    (saved(np.savez, z=[1, 2], T00=[[1, 2], [3, 4]]), "no input varies along axis 2"),
    (saved(np.savez, z=[1], T00=[1j]), "imaginary part"),
    (saved(np.savez_compressed, z=1, T00=np.zeros(10**6 + 1, "i1")), "more rows than the limit"),
    (CLEAN + "z,rho,Tzz\n1,2.5,3\n", "rho.* looks like a result"),
    (CLEAN + "mean 0.2432796987\n", "line 5"),
    ("z,T00,Tzz\n1,2,3\n...\n4,5,6\n".replace("1,", "1.5,"), "line 3: .* elided"),
    ("z,T00\n1,2\n\nkappa,z,g\n1,2,3\n", "tables of stress and of green"),
    ("z,T00,provenance\n1,2,rows=2\n", "cut short: it has 1 rows"),
    ("z,T00" + ",x" * 999 + "\n1" + ",1" * 1000, "limit of 1000"),
    ("title\n" * 10_001 + CLEAN, "limit of 10000"),
    (SAME["gzip"][:-9], "damaged or cut short"),
    *((SAME[name][:-99], "damaged or cut short") for name in ("xlsx", "parquet", "hdf5", "mat")),
    (in_hdf5({"z": [1], "T00": h5py.ExternalLink("other.h5", "T00")}), "another file"),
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


@pytest.mark.parametrize("name", ["gzip", "zip", "npz", "xlsx", "parquet", "hdf5", "mat"])
def test_a_file_that_unpacks_past_the_limit_is_refused(name, monkeypatch):
    monkeypatch.setattr(sheet, "MAX_FILE_BYTES", 40)
    with pytest.raises(InputError, match="unpacked, it is past the limit of 40"):
        read(SAME[name])


@pytest.mark.parametrize(
    ("name", "library"), [("xlsx", "openpyxl"), ("parquet", "pyarrow.parquet"), ("hdf5", "h5py")]
)
def test_without_its_library_a_format_gets_the_pip_command(name, library, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=r'pip install "hiprec\[files\]"'):
        read(SAME[name])


def test_a_mat_file_with_an_unknown_type_of_number_does_not_crash():
    content = bytearray(saved(scipy.io.savemat, {"T00": [0.5]}))
    content[-16] = 200
    with pytest.raises(InputError, match="damaged"):
        read(bytes(content))
