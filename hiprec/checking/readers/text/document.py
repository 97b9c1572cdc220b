"""A whole text. Literals, tables and labelled rows claim their lines in turn; the rest is accounted for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from hiprec.checking.readers.sheet import NoTable, Reading, Row, Sheet
from hiprec.checking.readers.text.displays import undo_displays
from hiprec.checking.readers.text.fields import comment_text, is_empty, numbers_in
from hiprec.checking.readers.text.grids import claim_grid
from hiprec.checking.readers.text.leftovers import nothing_named, settle, statements_of
from hiprec.checking.readers.text.page import LONG_NUMBER, Fate, Page
from hiprec.checking.readers.text.tables import Tables
from hiprec.checking.readers.text.variables import (
    Variable,
    claim_blocks,
    claim_labelled_rows,
    claim_literals,
    claim_vectors,
)
from hiprec.checking.readers.trees.walk import read_tree
from hiprec.checking.spelling.names import (
    input_named,
    is_diagnostic,
    is_quantity,
    meanings,
    resembles_quantity,
)
from hiprec.checking.spelling.statements import Stated
from hiprec.wording import listing

_BRACKET = re.compile(r"[\[({<]")
_SHAPE = re.compile(r"\([\d, ]*\)")


def read_text(text: str, reading: Reading) -> Page:
    """Add the sheets of a text whose line ends are all \\n. Return its lines, each with its fate."""
    page = Page(text)
    reading.unit = "line"
    reading.open_line = len(page.lines) - 1 if page.lines[-1] else None
    try:
        _read(page, text, reading)
    except NoTable as error:
        error.statements = list(statements_of(page))
        raise
    for fate in (Fate.TITLE, Fate.REMARK, Fate.SETTING, Fate.COMMENTED_OUT):
        if lines := page.taken_as(fate):
            reading.notes.append(f"{fate.value}{':' * (fate is not Fate.COMMENTED_OUT)} {listing(lines)}.")
    return page


def _read(page: Page, text: str, reading: Reading) -> None:
    columns = reading.columns
    has_one_name = columns is not None and len(columns) == 1
    undo_displays(page, text)
    variables = [*claim_literals(page, has_one_name)] if any(mark in text for mark in "[({<") else []
    page.require_short_lines()
    variables += claim_blocks(page)
    nameless = claim_grid(page) if has_one_name else []
    _claim_column_numbers(page)
    tables = Tables(page, reading)
    tables.claim()
    variables += claim_vectors(page)
    known = [found[0] for names in tables.rows for found in map(meanings, names) if found]
    labelled = claim_labelled_rows(page, known or None, () if known else columns or ())
    if columns is not None and not (tables.rows or nameless or variables or labelled):
        nameless = _claim_on_its_side(page, len(columns))
    variables = _with_results(page, variables, [*map(len, tables.rows), *[1] * bool(nameless)])
    header = tables.layouts[0][1] if tables.layouts and not tables.rows else None
    if variables and header is not None:
        page.claim(header.lines, Fate.HEADER)
    settle(page, [] if variables and header and not header.lines else tables.layouts)

    stated = Stated(statements_of(page), page.taken_as(Fate.ROW))
    reading.sheets += [Sheet(names, rows, stated) for names, rows in tables.rows.items()]
    reading.sheets += [Sheet(names, rows, stated) for names, rows in labelled.items()]
    if nameless and columns:
        reading.add_nameless(nameless, columns, stated)
    for tree in _trees(variables):
        read_tree(tree, reading, stated, header.names if header else None)
    if not reading.sheets:
        titles = page.taken_as(Fate.TITLE) or page.taken_as(Fate.COMMENT)
        raise nothing_named(page, titles[-1]) if titles and header is None else NoTable("it has no rows")


def _claim_column_numbers(page: Page) -> None:
    """pandas heads columns that have no names with 0, 1, 2 and so on."""
    number, line = next(page.unclaimed(), (0, ""))
    cells = numbers_in(line.lstrip(",;")) or []
    if len(cells) > 2 and cells == [str(index) for index in range(len(cells))]:
        page.claim([number], Fate.TITLE)


def _claim_on_its_side(page: Page, height: int) -> list[Row]:
    """Return the lines of numbers, if there is one for each name."""
    rows: list[Row] = []
    for number, line in page.unclaimed():
        if comment_text(line) is None and (cells := numbers_in(line)):
            rows.append((number, cells))
        if len(rows) > height:
            break
    if len(rows) != height or len({len(cells) for _, cells in rows}) > 1:
        return []
    page.claim((number for number, _ in rows), Fate.ROW)
    return rows


def _with_results(page: Page, variables: list[Variable], widths: Sequence[int]) -> list[Variable]:
    """Give back the variables that are no part of the results, to be accounted for as other lines are."""
    variables.sort(key=lambda variable: variable.lines.start)
    is_result = [_may_be_result(page, variable, widths, len(variables) == 2) for variable in variables]
    kept = []
    for variable, holds_result in zip(variables, is_result, strict=True):
        name, node, lines = variable
        if holds_result or (input_named(name) and any(is_result)):
            kept.append(variable)
        elif isinstance(node, str) or _BRACKET.search(page.lines[lines.start]):
            page.claim(lines, Fate.SETTING)
            page.asides.append((lines.start, f"{name} = {node}" if isinstance(node, str) else ""))
        else:
            page.claim((number for number in lines if not is_empty(page.lines[number])), None)
    page.claim((number for variable in kept for number in variable.lines), Fate.ROW)
    return kept


def _may_be_result(page: Page, variable: Variable, widths: Sequence[int], is_one_of_two: bool) -> bool:
    """Tell a result from a remark, such as a range above a table of these widths, or an array's shape."""
    name, node, lines = variable
    text = " ".join(page.lines[number] for number in lines).strip()
    if input_named(name) or is_diagnostic(name) or (is_one_of_two and _SHAPE.fullmatch(text)):
        return False
    if is_quantity(name) or (LONG_NUMBER.search(text) and not _is_settings(node)):
        return True
    if widths:
        return not name and isinstance(node, list) and len(node) in widths and "." in text
    return not _is_settings(node) and not isinstance(node, str)


def _is_settings(node: Any) -> bool:
    return isinstance(node, dict) and all(
        not resembles_quantity(key) and (isinstance(value, str) or input_named(key) or _is_settings(value))
        for key, value in node.items()
    )


def _trees(variables: Sequence[Variable]) -> Iterator[Any]:
    """Gather variables until a name comes again. Inputs hold until they are given anew."""
    scope: dict[str, Any] = {}
    unnamed = [variable.node for variable in variables if not variable.name]
    for name, node, _ in variables:
        if name in scope and not all(map(input_named, scope)):
            yield scope
            scope = {key: value for key, value in scope.items() if input_named(key)}
        if name:
            scope[name] = node
    if not all(map(input_named, scope)):
        yield scope
    if unnamed:
        node = unnamed[0] if len(unnamed) == 1 else unnamed
        inputs = {key: value for key, value in scope.items() if input_named(key)}
        yield inputs | {"results": node} if inputs else node
