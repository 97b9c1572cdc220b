"""The columns that are not judged. Each is listed, or stops the check if it may be a result or an input."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence

from hiprec.checking.columns.roles import Roles, way_out
from hiprec.checking.readers.sheet import Reading, Sheet
from hiprec.checking.spelling.names import is_diagnostic, read_name, resembles_quantity
from hiprec.checking.spelling.numerals import Cell, is_numeral, is_whole
from hiprec.checking.spelling.prose import mentions
from hiprec.errors import InputError
from hiprec.wording import listing, shown

# A name such as T00(1/6) or T00 [x1000] says more than a unit does.
_QUALIFIED = re.compile(r".[\[(](?!1[\])])[^\])]*(?:=|(?<![\w^])\d|x\d)")
_DECLARED_ROWS = re.compile(r"\brows=([0-9]{1,9})\b")


def account_for_columns(sheet: Sheet, roles: Roles, options: Collection[str], reading: Reading) -> list[int]:
    """Note what is skipped. Return the skipped columns of which only the numbers can tell what they are."""
    names = sheet.names
    unset = {column.name for column in roles.kind.inputs if column.default} - {*roles.inputs, *options}
    unknown = []
    for index in roles.others:
        name = names[index]
        if reading.columns is not None and not name:
            continue
        like_input = [
            said.name for said in mentions(name, 0) if said.name in unset and not is_diagnostic(name)
        ]
        if resembles_quantity(name) and not all(_is_plain(cells[index]) for _, cells in sheet.rows):
            raise InputError(
                f"{column_title(names, index)} looks like a result, but is no quantity of {roles.kind.name}; "
                f"{way_out(names, index)}"
            )
        if like_input and any(_is_number(cells[index]) for _, cells in sheet.rows):
            raise InputError(
                f"{column_title(names, index)} may give {like_input[0]}; {way_out(names, index)}"
            )
        unknown.append(index)
    reading.notes += _notes(names, roles)
    for column in roles.values:
        name = names[column.position]
        if _QUALIFIED.search(name) and not read_name(name).inputs:
            reading.doubt(f"Ignored what stands in brackets, which sets no input or scale: {shown(name)}.")
        elif read_name(name).is_copy:
            reading.doubt(f"The column {shown(name)} was judged as {column.quantity}.")
    if "G" in roles.quantities and not {"KAPPA", "Kappa"}.isdisjoint(names):
        reading.doubt("The names are capitalised, yet G was not taken as g; --columns renames it.")
    return [] if "provenance" in names else unknown


def column_title(names: Sequence[str], index: int) -> str:
    """Name a column in a message."""
    return f"column {index + 1} ({shown(names[index]) or 'no name'})"


def require_declared_rows(sheet: Sheet) -> None:
    """Refuse one of hiprec's own tables that has lost rows."""
    index = sheet.names.index("provenance") if "provenance" in sheet.names else -1  # It may be renamed.
    texts = (cell for _, cells in sheet.rows if isinstance(cell := cells[index], str) and "rows=" in cell)
    declared = sum(int(match[1]) for match in map(_DECLARED_ROWS.search, texts) if match)
    if declared > len(sheet.rows):
        raise InputError(
            f"it is cut short: it has {len(sheet.rows)} rows, and its provenance says {declared}; "
            "if rows were taken out on purpose, delete the column provenance"
        )


def _is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or is_numeral(cell)


def _is_plain(cell: Cell) -> bool:
    """Say whether a cell is a word, or a count. A result may well be 0."""
    return not _is_number(cell) or (is_whole(cell) and float(cell) > 0)


def _notes(names: Sequence[str], roles: Roles) -> Iterator[str]:
    if ignored := [names[index] or column_title(names, index) for index in roles.others]:
        yield f"Ignored columns: {listing(ignored, len(ignored))}."
    if roles.radii:
        radii = listing([*roles.radii])
        yield f"Ignored the radii ({radii}): midpoints were compared. `hiprec verify` tests balls."
