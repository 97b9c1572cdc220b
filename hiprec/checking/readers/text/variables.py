"""Values that a text gives by name, or in brackets, and not in a table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from hiprec.checking.readers.sheet import Row
from hiprec.checking.readers.text.fields import comment_text, is_empty, numbers_in, without_remark
from hiprec.checking.readers.text.literals import NoLiteral, parse_literal
from hiprec.checking.readers.text.page import LONG_NUMBER, Fate, Page
from hiprec.checking.readers.trees.arrays import Placed
from hiprec.checking.spelling.names import COMPARABLE, input_named, is_quantity, meanings, resembles_quantity
from hiprec.checking.spelling.numerals import is_numeral
from hiprec.checking.spelling.prose import paired
from hiprec.errors import InputError

_OPENING = re.compile(
    r"""\s*(?:(?P<name>(?:[^\s\[({"'=,;|#%!\d](?:[^\[({"=,;|]|\[\w+\]){0,80}?))\s*(?::?=|<-|:)\s*)?
    (?P<literal>(?:@?[A-Za-z][\w.]*(?:\{[\w,: {}]*\})?)?(?:[\[({]|<\|))""",
    re.VERBOSE,
)
_SURELY_LITERAL = re.compile(
    r"""[\w.]*[\[({]\s*(?:$|[\[({]\s*(?:[-+"'\[({.\d\\]|\w+\s*(?:->|=)|$)|[-+]?\d*\.\d+[^\s,]*[\s,]+[-+.\d])"""
)
_AFTER_LITERAL = re.compile(r"\s*[,;]?\s*(?:$|[#%]|\(\*|(?=[^\W\d]\w*\s*(?:=|<-)))")
_HEADING = re.compile(r"\s*(?:# name: *(\S+)|([^\s=]+) *[=:])\s*")
_OCTAVE_FACT = re.compile(r"# (?:type|rows|columns):")
_NAMELIST = re.compile(r"\s*&\w+\s*")
_VECTOR = re.compile(
    r"""\s*"?([^\s"=:,;|\d.+-][^\s"=:,;|]*)"?\s*[=:,;|\s][\s=]*(?=[-+"]?[.\d]|nan)""", re.IGNORECASE
)
_LABEL = re.compile(
    r"""(?<![\w'′^/<>⟨⟩{}])(?P<name>(?:[^\W\d]|[<⟨])[\w'′^/<>⟨⟩{}]*+(?:\([^()]*\)|\[\d+\])?)\s*(?:[=:]|->)\s*
    (?P<cell>[-+−]?[\w.*`^/+-]++(?:,\d+(?:[eE][-+]?\d+)?(?![\d.]))?)""",
    re.VERBOSE,
)
_INDEXED = re.compile(r"([EFGq])(?:_?(\d+)|[\[(] *(\d+) *[\])])")


class Variable(NamedTuple):
    """A node of a tree, with its name if it has one, and the lines that hold it."""

    name: str
    node: Any
    lines: range


def claim_literals(page: Page, pairs_are_complex: bool) -> Iterator[Variable]:
    """Yield the literals that start a line, or follow a name at its start."""
    for number, line in page.unclaimed():
        if line.lstrip()[:1].isdigit() or comment_text(line) is not None:
            continue
        found: list[Variable] = []
        remarks: list[tuple[int, str]] = []
        last, start = number, 0
        while opening := _OPENING.match(page.lines[last], start):
            text = page.lines[last][opening.start("literal") :]
            if is_numeral(text.strip()) and (pairs_are_complex or "," not in text):
                break
            try:
                literal = parse_literal(page, last, opening.start("literal"))
            except NoLiteral as fault:
                if fault.line != last and _SURELY_LITERAL.match(text):
                    cause = (
                        "has something that is no number, name or bracket" if fault.line else "is cut short"
                    )
                    raise InputError(f"line {fault.line or last}: the list {cause}") from None
                break
            after = _AFTER_LITERAL.match(literal.rest)
            if after is None:
                break
            found.append(Variable(_last_word(opening["name"]), literal.node, range(last, literal.line + 1)))
            remarks += [*literal.remarks, (last, opening["name"] or "")]
            last, start = literal.line, len(page.lines[literal.line]) - len(literal.rest) + after.end()
        rest = page.lines[last][start:]
        if found and not (LONG_NUMBER.search(rest) and after and after[0].strip(" ,;") == ""):
            page.claim(range(number, last + 1), Fate.ROW)
            page.asides += [*remarks, (last, rest)]
            yield from found


def _last_word(name: str | None) -> str:
    words = (name or "").split()
    return words[-1].rpartition(".")[2] if words and not words[-1].startswith("Out[") else ""


def claim_blocks(page: Page) -> Iterator[Variable]:
    """Yield the blocks of numbers under a line such as `T00 =`, and the variables that Octave saves."""
    for number, line in page.unclaimed():
        heading = _HEADING.fullmatch(line) if "=" in line or ":" in line else None
        if heading and (heading[1] or meanings(heading[2])):
            rows, last = _block(page, number)
            if rows:
                page.claim(range(number, last + 1), Fate.ROW)
                node = rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
                yield Variable(heading[1] or heading[2], node, range(number, last + 1))


def _block(page: Page, last: int) -> tuple[list[list[Placed]], int]:
    rows = []
    for number in range(last + 1, len(page.lines)):
        line = page.lines[number]
        if page.fates[number] is Fate.EMPTY or _OCTAVE_FACT.match(line):
            continue
        cells = numbers_in(line) if page.fates[number] is None else None
        if cells is None:
            break
        rows.append([Placed(cell, number) for cell in cells])
        last = number
    return rows, last


def claim_vectors(page: Page) -> Iterator[Variable]:
    """Yield lines such as `z, 0.1, 0.2`: the rows of a table on its side, or the items of a namelist."""
    in_namelist = False
    for number, line in page.unclaimed():
        in_namelist = in_namelist or _NAMELIST.fullmatch(line) is not None
        start = _VECTOR.match(line.lower() if in_namelist else line)  # Fortran writes g as G.
        if start is None or not (meanings(start[1]) or resembles_quantity(start[1])):
            continue
        cells = numbers_in(line[start.end() :].rstrip().removesuffix("/")) or []
        last = number
        is_open = "=" in line and (len(cells) > 1 or line.rstrip().endswith(","))
        while is_open and cells and (more := numbers_in(page.free_line(last + 1) or "")):
            cells, last = cells + more, last + 1
        if len(cells) > 1:
            page.claim(range(number, last + 1), Fate.ROW)
            yield Variable(start[1], [Placed(cell, number) for cell in cells], range(number, last + 1))


def claim_labelled_rows(
    page: Page, known: Sequence[str] | None, columns: Sequence[str]
) -> dict[tuple[str, ...], list[Row]]:
    """Return the lines such as `z = 0.5, T00 = 2.8e-3`, by their names.

    Beside a table with the quantities `known`, a short number is a result only under one of their names.
    """
    tables: dict[tuple[str, ...], list[Row]] = {}
    for number, line in page.unclaimed():
        if not ("=" in line or ":" in line or "->" in line) or comment_text(line) is not None:
            continue
        text = paired(without_remark(line))
        labels = [
            label for label in _LABEL.finditer(text) if is_numeral(_cell(label)) or input_named(label[1])
        ]
        names, cells = [label["name"] for label in labels], [_cell(label) for label in labels]
        rest = _LABEL.sub("", text)
        if len(names) == 1 and (indexed := _INDEXED.fullmatch(names[0])):
            names, cells = ["n", indexed[1]], [indexed[2] or indexed[3], cells[0]]
        if len(names) == len(columns) and any(map(is_numeral, cells)) and not all(map(input_named, names)):
            names = list(columns) if any(map(is_quantity, names)) or LONG_NUMBER.search(text) else names
        results = [(name, cell) for name, cell in zip(names, cells, strict=True) if is_quantity(name)]
        is_long = any(LONG_NUMBER.search(cell) and _is_akin(name, known) for name, cell in results)
        is_ours = known is None or any(meanings(name)[0] in known for name, _ in results)
        if results and not LONG_NUMBER.search(rest) and (is_long or (is_ours and _is_bare(rest, known))):
            tables.setdefault(tuple(names), []).append((number, cells))
            page.claim([number], Fate.ROW)
            page.asides.append((number, line))
    return tables


def _is_akin(name: str, known: Sequence[str] | None) -> bool:
    kinds = ({*kind.values, *kind.extras} for kind in COMPARABLE.values())
    return known is None or any(names & {*meanings(name)} and names & {*known} for names in kinds)


def _cell(label: re.Match[str]) -> str:
    return label["cell"] if is_numeral(label["cell"]) else label["cell"].removesuffix(".")


def _is_bare(rest: str, known: Sequence[str] | None) -> bool:
    return known is None or is_empty(rest.replace(":", ""))
