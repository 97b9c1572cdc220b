"""JSON and JSON Lines, as a tree. Numbers stay text, so that none goes through a float."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from hiprec.checking.readers.sheet import NO_TRUE_VALUES, Reading
from hiprec.checking.readers.trees.arrays import Placed, unique_keys
from hiprec.errors import InputError
from hiprec.tables.format.contents import FORMAT_NAME, FORMAT_VERSION
from hiprec.tables.schema.catalogue import KINDS
from hiprec.wording import shown

_VERSIONS = [str(version) for version in range(1, FORMAT_VERSION + 1)]
_START = re.compile(
    r"""(?:\s|```.*)*+
    (?:\{\s*(?:"[^"\n]*"\s*:|\}|\Z) | \[\s*(?:[\[{\]]|\Z|"[^"\n]*"\s*[,\]]|-?\d[\d.eE+-]*\s*,))""",
    re.VERBOSE,
)
_BETWEEN = re.compile(r"(?:\s|```.*)*+")


def starts_like_json(text: str) -> bool:
    """Say whether the text should be tried as JSON."""
    return _START.match(text) is not None


def read_json(text: str, reading: Reading) -> Any:
    """Return the one document, or a list of them all. Raise SyntaxError if it may be no JSON at all."""
    documents = list(_documents(text))
    if len(documents) > 1:
        reading.unit = "line"
        return [_placed(document, line) for line, document in documents]
    document = documents[0][1]
    if isinstance(document, dict) and document.get("format") == FORMAT_NAME:
        if (version := document.get("version")) not in _VERSIONS:
            raise InputError(f"it is a table of version {shown(version)}; upgrade hiprec to read it")
        kind = KINDS.get(str(document.get("kind")))
        if kind is not None and not kind.comparable:
            raise InputError(NO_TRUE_VALUES)
        return document.get("rows")
    return document


def _placed(document: Any, line: int) -> Any:
    if isinstance(document, dict):
        return {key: Placed(cell, line) if isinstance(cell, str) else cell for key, cell in document.items()}
    if isinstance(document, list):
        return [Placed(cell, line) if isinstance(cell, str) else cell for cell in document]
    return document


def _documents(text: str) -> Iterator[tuple[int, Any]]:
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=unique_keys
    )
    line, counted, position = 1, 0, 0
    while (position := _BETWEEN.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        line, counted = line + text.count("\n", counted, position), position
        try:
            document, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
                raise InputError(f"{place}: the JSON is cut short") from None
            raise SyntaxError(f"{place}: the JSON is not valid: {error.msg}") from None
        except RecursionError:
            raise InputError(f"line {line}: the JSON is nested too deeply") from None
        yield line, document
