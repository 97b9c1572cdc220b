"""Binary formats, each through its usual library. Nothing is unpickled, and no declared size is believed."""

from __future__ import annotations

import io
import zipfile

from hiprec.checking.readers.binary import hdf5, matlab, numpy_files, parquet, workbook
from hiprec.checking.readers.damage import damage_reported
from hiprec.checking.readers.sheet import Reading
from hiprec.checking.readers.trees.walk import read_tree
from hiprec.errors import InputError

_FORMATS = {
    b"\x93NUMPY": ("array", numpy_files.load_npy),
    b"PK": ("archive", numpy_files.load_npz),
    b"\x89HDF": ("HDF5 file", hdf5.load),
    b"MATLAB 7.3": ("MATLAB file", hdf5.load),
    b"MATLAB ": ("MATLAB file", matlab.load),
    b"PAR1": ("Parquet file", parquet.load),
}


def read_binary(content: bytes, reading: Reading) -> None:
    """Add the sheets of a binary file."""
    if content.startswith(b"PK"):
        with damage_reported("archive"):
            members = zipfile.ZipFile(io.BytesIO(content)).namelist()
        if "xl/workbook.xml" in members:
            workbook.read_workbook(content, reading)
            return
        if not all(member.endswith(".npy") for member in members):
            raise InputError(
                "it is an archive, but not an .npz or an .xlsx; unpack it, or save the table as CSV"
            )
    what, load = next(format for start, format in _FORMATS.items() if content.startswith(start))
    with damage_reported(what):
        tree = load(content)
    read_tree(tree, reading)
