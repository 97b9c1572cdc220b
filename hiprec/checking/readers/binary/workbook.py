"""Excel's .xlsx. A worksheet is read as the text that it would be saved as, with all its digits."""

from __future__ import annotations

import io
from typing import Any

from hiprec.checking.readers.damage import damage_reported
from hiprec.checking.readers.sheet import NoTable, Reading, require_size, require_unpacked_size
from hiprec.checking.readers.text.document import read_text
from hiprec.checking.readers.text.fields import trimmed
from hiprec.checking.readers.text.page import LONG_NUMBER
from hiprec.checking.spelling.names import is_diagnostic, resembles_quantity
from hiprec.checking.spelling.prose import statements_in
from hiprec.checking.spelling.statements import Stated, Statement
from hiprec.errors import InputError
from hiprec.wording import shown

_NO_VALUE = '"a formula with no stored value"'


def read_workbook(content: bytes, reading: Reading) -> None:
    """Add the tables of all worksheets. What the others state holds for them all."""
    with damage_reported("workbook"):
        import openpyxl

        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=is_data, keep_links=False)
            for is_data in (True, False)
        )
        texts = {sheet.title: _text(sheet, formulas[sheet.title]) for sheet in values.worksheets}
    texts = {title: text for title, text in texts.items() if text.strip()}
    shared: list[Statement] = []
    tables = []
    for title, text in texts.items():
        part = Reading(reading.columns)
        try:
            read_text(text, part)
            tables.append((title, part))
        except InputError as error:
            lines = text.strip().split("\n")
            is_aside = is_diagnostic(f"{title} {lines[0]}") or not any(map(_has_result, lines))
            if len(texts) == 1 or not isinstance(error, NoTable) or not is_aside:
                raise InputError(f"worksheet {shown(title)}: {error}") from None
            shared += error.statements
            reading.notes.append(f"Ignored the worksheet {shown(title)}, which names no quantity.")
    if not tables:
        raise InputError("no worksheet has a table with a quantity")
    for title, part in tables:
        outer = Stated(
            statements_in(title.replace("_", " ")), outer=Stated(s._replace(line=0) for s in shared)
        )
        for sheet in part.sheets:
            sheet.stated.inherit(outer)
            sheet.place = title if len(tables) > 1 else ""
        reading.sheets += part.sheets
        reading.notes += part.notes
        reading.doubts += part.doubts


def _has_result(line: str) -> bool:
    return bool(LONG_NUMBER.search(line)) and not is_diagnostic(line) and not any(statements_in(line))


def _text(values: Any, formulas: Any) -> str:
    rows = _rows(values)
    if any("" in cells for cells in rows):  # A program other than a spreadsheet stores no value of a formula.
        rows = [
            [cell or _NO_VALUE * bool(formula) for cell, formula in zip(*pair, strict=True)]
            for pair in zip(rows, _rows(formulas), strict=True)
        ]
    rows = _with_margin_below([trimmed(cells) for cells in rows])
    width = max(map(len, rows), default=0)
    require_unpacked_size(width * len(rows))
    return "".join("\t".join(cells + [""] * (width - len(cells))) + "\n" for cells in rows)


def _with_margin_below(rows: list[list[str]]) -> list[list[str]]:
    """Make comments of the parameters that stand to the right of the table, past an empty column."""
    used = {index for cells in rows for index, cell in enumerate(cells) if cell}
    gap = max({*range(min(used, default=0), max(used, default=0))} - used, default=0)
    margin = [line for cells in rows if (line := " ".join(cells[gap:]).strip())] if gap else []
    states = any(said.value is not None for line in margin for said in statements_in(line))
    if not states or any(resembles_quantity(line) or LONG_NUMBER.search(line) for line in margin):
        return rows
    return [*(cells[:gap] for cells in rows), *([f"# {line}"] for line in margin)]


def _rows(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # The declared ones may be wrong, and would hide rows.
    rows, size = [], 0
    for row in sheet.iter_rows():
        # A formula that gives empty text has a value, and the type "str".
        rows.append([" " if cell.data_type == "str" else _field(cell.value) for cell in row])
        require_size(len(rows), len(trimmed(rows[-1])))
        require_unpacked_size(size := size + 8 * len(row) + sum(map(len, rows[-1])))
    return rows


def _field(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = " ".join(value.split()).replace('"', "'")
    return f'"{text}"' if " " in text or text.startswith(("#", "%", "!")) else text
