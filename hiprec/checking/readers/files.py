"""A file's way in: its size, its packing, its format, known by content, and its encoding."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import zipfile
from collections.abc import Callable, Sequence
from typing import IO, Any

from hiprec.checking.readers.damage import damage_reported
from hiprec.checking.readers.json_text import read_json, starts_like_json
from hiprec.checking.readers.sheet import MAX_FILE_BYTES, NoTable, Reading, require_unpacked_size
from hiprec.checking.readers.text.document import read_text
from hiprec.checking.readers.trees.walk import read_tree
from hiprec.errors import InputError
from hiprec.files.encoding import wide_encoding

_BLOCK = 1 << 20
_PACKED: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "it is an old or encrypted Excel workbook; save it as .xlsx or CSV",
    b"ARROW1": "it is an Arrow file; save the table as Parquet or CSV",
    b"CDF": "it is a classic netCDF file; save the table as netCDF-4, HDF5 or CSV",
    b"\x80": "it is a pickle, which is never loaded; save the table as CSV, JSON or .npz",
    b"X\n": "it is in R's own format; save the table with write.csv",
    b"RDX": "it is in R's own format; save the table with write.csv",
}
_LINE_END = re.compile(r"\r\r?\n|\r")


def read_file(path: str | os.PathLike[str]) -> bytes:
    """Return the content of a file or a pipe, unless it is past the limit."""
    too_large = InputError(f"it is past the limit of {MAX_FILE_BYTES} bytes")
    content = bytearray()
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise too_large
            while len(content) <= MAX_FILE_BYTES and (block := file.read(_BLOCK)):
                content += block
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(content) > MAX_FILE_BYTES:
        raise too_large
    return bytes(content)


def read_sheets(content: bytes, columns: Sequence[str] | None = None) -> Reading:
    r"""Read the content of a file of any format. `columns` takes the place of its own names.

    >>> [sheet] = read_sheets(b"Sextic wall;;\r\nz;T00;\r\n0,5;2,8E-03;\r\n").sheets
    >>> sheet.names, sheet.rows
    (('z', 'T00'), [(3, ['0,5', '2,8E-03'])])
    """
    reading = Reading(columns)
    content = _unpacked(content)
    if _is_binary(content):
        from hiprec.checking.readers.binary import read_binary  # Text needs no numpy.

        read_binary(content, reading)
        return reading
    text = _text(content)
    if not starts_like_json(text):
        read_text(text, reading)
        return reading
    try:
        tree = read_json(text, reading)
    except SyntaxError as not_json:  # It may be what Python or Julia prints, which is much like it.
        try:
            read_text(text, reading)
        except InputError as error:
            is_json = isinstance(error, NoTable) or '":' in text
            raise InputError(not_json.msg) if is_json else error from None
    else:
        read_tree(tree, reading)
    return reading


def _is_binary(content: bytes) -> bool:
    starts = b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06", b"\x89HDF", b"MATLAB ", b"PAR1"
    return content.startswith(starts) and b"\0" in content[:1000]


def _unpacked(content: bytes) -> bytes:
    """Undo gzip, bzip2, xz, or a zip archive of one file."""
    opener = next((opener for start, opener in _PACKED.items() if content.startswith(start)), None)
    with damage_reported("archive"):
        if content.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            files = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
            require_unpacked_size(sum(member.file_size for member in files))
            if len(files) == 1 and not files[0].filename.endswith(".npy"):
                with archive.open(files[0]) as member:
                    return member.read(files[0].file_size)
        if opener is None:
            return content
        size = 0
        with opener(io.BytesIO(content)) as file:  # Measured first, so that a refusal takes no memory.
            while block := file.read(_BLOCK):
                require_unpacked_size(size := size + len(block))
            file.seek(0)
            return bytes(file.read())


def _text(content: bytes) -> str:
    text = _LINE_END.sub("\n", _decode(content)).replace("\ufeff", "").removesuffix("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        advice = next((advice for start, advice in _FOREIGN.items() if content.startswith(start)), None)
        raise InputError(advice or f"line {line} has a zero byte: the file is binary or damaged")
    if not text.strip():
        raise InputError("it is empty")
    return text


def _decode(content: bytes) -> str:
    encoding = None if content.startswith(tuple(_FOREIGN)) else wide_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(f"line {line} is cut short or damaged: it is not {encoding.upper()}") from None
    # Numbers are ASCII in every code page, so a wrong guess can only spoil a title or a name.
    return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
