"""One table, as many programs save it."""

import bz2
import gzip
import io
import json
import lzma
import zipfile

import h5py
import numpy as np
import pandas as pd
import scipy.io

from hiprec.checking.columns.entries import read_entries
from hiprec.checking.readers.files import read_sheets
from hiprec.checking.spelling.numerals import as_fraction

NAMES = ["z", "T00", "Tzz"]
MATRIX = [[0.25, -1.5, 0.0078125], [-2.0, 3.0, -0.125], [1.0, 0.5, 4096.0]]
FRAME = pd.DataFrame(MATRIX, columns=NAMES)
RECORDS = FRAME.to_dict("records")
LISTS = FRAME.to_dict("list")
CLEAN = "z,T00,Tzz\n0.25,-1.5,0.0078125\n-2,3,-0.125\n1,0.5,4096\n"
BODY = CLEAN.partition("\n")[2]
SPACED = BODY.replace(",", " ")


def read(content, columns=None, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_entries(read_sheets(content, columns), {"alpha": 6, **options}, as_doubles=False)


def values(entries, *inputs):
    """Return all that would be judged: each value with its quantity and these inputs."""
    return sorted(
        (*(entry.point[name] for name in inputs), quantity, as_fraction(value))
        for entry in entries.entries
        for quantity, value in zip(entry.quantities, entry.values, strict=True)
    )


def matrix(entries):
    rows = {entry.point["z"]: [entry.point["z"]] for entry in entries.entries}
    for z, _, value in values(entries, "z"):
        rows[z].append(value)
    return list(rows.values())


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, content)
    return file.getvalue()


def in_hdf5(arrays, **attributes):
    file = io.BytesIO()
    with h5py.File(file, "w") as root:
        root.update(arrays)
        root.attrs.update(attributes)
    return file.getvalue()


def workbook(**frames):
    file = io.BytesIO()
    with pd.ExcelWriter(file) as writer:
        for title, frame in frames.items():
            frame.to_excel(writer, sheet_name=title, startrow=1, startcol=1, index=False)
    return file.getvalue()


def lines(form):
    return "".join(form.format(*row) + "\n" for row in MATRIX)


def variables(form, separator=", "):
    return "".join(form.format(name, separator.join(map(str, cells))) for name, cells in LISTS.items())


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
    "footer": "z T00 Tzz\n" + SPACED + "Elapsed time: 0.3125001 s\n3 rows written\n",
    "warning": CLEAN.replace("-2,", "Warning: slow convergence\n-2,"),
    "wrapped": " z T00\n Tzz\n" + lines(" {} {}\n {}"),
    "sorted by R": '"z" "T00" "Tzz"\n' + lines('"7" {} {} {}'),
    "matrix of R": "z T00 Tzz\n" + lines("[1,] {} {} {}"),
    "named index": FRAME.set_index("z").to_string(float_format=str),
    "mangled by R": "z,T_.00.,T.zz\n" + BODY,
    "marks in cells": "run,z,T00,Tzz\n"
    + '"#1",{},{},{}\n#2,{},{},{}\n5 % #a,{},{},{}\n'.format(*np.ravel(MATRIX)),
    "break in the header": 'z,"T00\n(J)",Tzz\n' + BODY,
    "latex table": "z & T00 & Tzz \\\\\n\\hline\n" + lines("{} & {} & {} \\\\"),
    "julia frame": "3×3 DataFrame\n Row │ z  T00  Tzz\n     │ Float64  Float64  Float64\n"
    + lines(" 1 │ {} {} {}"),
    "complex": "z T00 Tzz\n" + lines("({}+0j) ( {}, 0.0) {} - 0.0im"),
    "two tables": FRAME[["z", "T00"]].to_csv() + FRAME[["Tzz", "z"]].to_csv(),
    "long": FRAME.melt("z").to_csv(),
    "on its side": FRAME.T.to_csv(),
    "labelled": lines("At z = {}: T00 = {}, Tzz = {}."),
    "labelled over lines": lines("z = {}\n  T00 = {}\n  Tzz = {}"),
    "python": repr(RECORDS),
    "arrays of python": variables("{} = np.array([{}])\n"),
    "vectors of R": variables("{} <- c({})\n"),
    "vectors of matlab": variables("{} = [{}]'; ", " "),
    "display": variables("{} =\n\n {}\n\n", "\n "),
    "saved by octave": variables("# name: {}\n# type: matrix\n# rows: 1\n# columns: 3\n {}\n\n", " "),
    "namelist": "&OUT\n" + variables(" {}= {},\n") + " /\n",
    "association": "<|" + variables('"{}" -> {{{}}}, ')[:-2] + "|>",
    "named tuples": lines("(z = {}, T00 = {}, Tzz = {})"),
    "namelist of gfortran": "&OUT\n" + variables(" {}= {},\n").upper() + " /\n",
    "names, then values": lines(" z, T00, Tzz: {} {} {}"),
    "shown by julia": lines("(z, T00, Tzz) = ({}, {}, {})"),
    "typed by julia": "@NamedTuple{z::Real, T00::Real, Tzz::Real}[" + lines("(z={}, T00={}, Tzz={}),") + "]",
    "marks in the index": FRAME.set_axis(["#1", "# 2", "% c"]).to_csv(),
    "row commented out": FRAME.to_csv() + "#3,0.5,0.5,0.5\n",
    "counts in a cell": FRAME.assign(note="1,2,3\n4,5,6").to_csv(index=False),
    "json nested": json.dumps([{"in": {"z": z}, "out": {"T00": a, "Tzz": b}} for z, a, b in MATRIX]),
    **{packer.__name__: packer.compress(CLEAN.encode()) for packer in (gzip, bz2, lzma)},
    "zip": zipped("results.csv", CLEAN),
    "npy appended": saved(np.save, FRAME[:1].to_records()) + saved(np.save, FRAME[1:].to_records()),
    "npy of 600 fields": saved(
        np.save, FRAME.join(pd.DataFrame(np.ones((3, 596))).add_prefix("column")).to_records()
    ),
    "npz with a matrix aside": saved(np.savez, jacobian=np.full((4, 4), 0.5), **LISTS),
    "npz of complex": saved(np.savez, **FRAME.astype(complex)),
    "xlsx": workbook(first=FRAME[:1], second=FRAME[1:], timing=pd.DataFrame({"time": [0.123456789]})),
    "parquet": FRAME.set_index("z").to_parquet(),
    "hdf5": in_hdf5({"grid/z": FRAME.z, "out/T00": FRAME.T00, "out/Tzz": FRAME.Tzz}),
    "hdf5 compound": in_hdf5({"results": FRAME.to_records()}),
    "mat": saved(scipy.io.savemat, LISTS, do_compression=True),
    "mat struct": saved(scipy.io.savemat, {"results": LISTS}, oned_as="column", do_compression=True),
}


HEADLESS = {
    "plain": SPACED,
    "titles": "Results\nalpha = 6, beta = 0\nalpha = 6\n" + SPACED,
    "title with commas": "Sextic wall, alpha 6, run 2\n" + BODY,
    "other names": "x;first;second\n" + BODY.replace(",", ";").replace(".", ","),
    "json": json.dumps(MATRIX),
    "npy": saved(np.save, np.asfortranarray(MATRIX)),
    "npz": saved(np.savez, MATRIX),
    "closed by semicolons": lines("{} {} {};"),
    "count first": "3\n" + SPACED,
    "numbered by pandas": pd.DataFrame(MATRIX).to_csv(index=False),
    "wrapped": lines(" {} {}\n {}"),
    "repeat count": lines(" 1*{}, {}, {}"),
    "matlab": "M = [" + lines("{} {} {}; % row") + "];",
    "julia": "[" + "; ".join(SPACED.splitlines()) + "]",
    "mathematica": "res = {{" + lines("{{{}, {}, {}}},")[:-2] + "}\n}",
    "tuples": lines("({}, {}, {})"),
    "ragged": "{" + lines("{{{}, {{{}, {}}}}},")[:-2] + "}",
    "keyed by tuples": repr({(z, a): b for z, a, b in MATRIX}),
    "matrix named as a quantity": in_hdf5({"T00": MATRIX}),
    "printed by numpy": str(np.array(MATRIX)),
    "common factor": "ans =\n\n 1.0e+01 *\n\n 0.025 -0.15 0.00078125\n -0.2 0.3 -0.0125\n 0.1 0.05 409.6\n",
    "blocks of columns": " Columns 1 and 2:\n\n" + lines(" {} {}") + "\n Column 3:\n\n" + lines(" {2}"),
    "mat": saved(scipy.io.savemat, {"M": MATRIX, "alpha": 6}),
}
