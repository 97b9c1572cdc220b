"""A file's way in: its size, its format, known by content, and its encoding."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Sequence

from hiprec.checking.delimited import read_delimited
from hiprec.checking.records import read_json
from hiprec.checking.sheet import MAX_FILE_BYTES, Sheet
from hiprec.errors import InputError
from hiprec.files.encoding import wide_encoding

_FOREIGN = {
    b"\x1f\x8b": "it is compressed with gzip; unpack it first",
    b"\xd0\xcf\x11\xe0": "it is an Excel workbook; save the sheet as CSV",
    b"\x89HDF": "it is an HDF5 file; save the table as text, JSON, .npy or .npz",
    b"MATLAB ": "it is a MATLAB file; save the table as text, JSON, .npy or .npz",
    b"PAR1": "it is a Parquet file; save the table as text, JSON, .npy or .npz",
}
_LINE_END = re.compile(r"\r\r?\n|\r")
_UNICODE_LINE_END = re.compile("[\x85\u2028\u2029]")  # In JSON, these may stand within a string.
_JSON = re.compile(
    r"""(?P<before>(?:\s|//.*|```.*)*+)
    (?:\{\s*(?:"[^"\n]*"\s*:|\}|\Z) | \[\s*(?:[\[{\]]|\Z|"[^"\n]*"\s*[,\]]|-?\d[\d.eE+-]*\s*,))""",
    re.VERBOSE,
)


def read_file(path: str | os.PathLike[str]) -> bytes:
    """Return the content of a file or a pipe, unless it is past the limit."""
    too_large = InputError(f"it is past the limit of {MAX_FILE_BYTES} bytes")
    content = bytearray()
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_FILE_BYTES:
                raise too_large
            while len(content) <= MAX_FILE_BYTES and (block := file.read(1 << 20)):
                content += block
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(content) > MAX_FILE_BYTES:
        raise too_large
    return bytes(content)


def read_sheet(content: bytes, columns: Sequence[str] | None = None) -> Sheet:
    r"""Read the content of a file of any format. `columns` takes the place of its own names.

    >>> sheet = read_sheet(b"Sextic wall;;\r\nz;T00;\r\n0,5;2,8E-03;\r\n")
    >>> sheet.names, list(sheet.rows)
    (['z', 'T00'], [(3, ['0,5', '2,8E-03'])])
    """
    if content.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        from hiprec.checking.arrays import read_npy, read_npz  # Text needs no numpy.

        return (read_npz if content.startswith(b"PK") else read_npy)(content, columns)
    for start, advice in _FOREIGN.items():
        if content.startswith(start) and b"\0" in content[:1000]:
            raise InputError(advice)
    text = _LINE_END.sub("\n", _decode(content)).replace("\ufeff", "").removesuffix("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a zero byte: the file is binary or damaged")
    if not text.strip():
        raise InputError("it is empty")
    if start_of_json := _JSON.match(text):
        before = start_of_json["before"]
        return read_json(
            "\n" * before.count("\n") + text[len(before) :].rstrip().removesuffix("```"), columns
        )
    return read_delimited(_UNICODE_LINE_END.sub("\n", text).replace("│", "|").replace("┃", "|"), columns)


def _decode(content: bytes) -> str:
    encoding = wide_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(f"line {line} is cut short or damaged: it is not {encoding.upper()}") from None
    # Numbers are ASCII in every code page, so a wrong guess can only spoil a title or a name.
    return content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
