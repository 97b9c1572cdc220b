"""The bracketed literals of Mathematica, MATLAB, Julia, Python and R, as trees. Nothing is evaluated."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from hiprec.checking.readers.text.fields import comment_text
from hiprec.checking.readers.text.page import Page
from hiprec.checking.readers.trees.arrays import Placed, unique_keys
from hiprec.checking.spelling.numerals import is_numeral
from hiprec.errors import InputError

_REAL = r"(?:\d+\.?\d*|\.\d+)(?:`+[\d.]*)?(?:(?:[eEdDf]|\*\^|\ ?\*\ ?10\^)[-+]?\d+|\*10\^\([-+]?\d+\))?"
_TOKEN = re.compile(
    rf"""\s*+(?:
    (?P<remark>\(\*.*?\*\)|[#%].*|//\ .*|\.\.\.\s*$)
    |(?P<cell>[-+−]?{_REAL}(?:\ ?[-+]\ ?{_REAL}[\ *]?(?:im|[ijI])\b|\ ?//?\ ?\d+|j|L)?(?![\w.])
        |\[[^\s\[\]]+\ \+/-\ [^\s\[\]]+\])
    |(?P<text>"[^"]*"|(?<![\])}}])'[^']*')
    |(?P<word>[-+:@]?(?:[^\W\d]|\\\[\w+\])(?:[\w.]|\\\[\w+\])*+
        (?:\{{[\w,:\ {{}}]*\}}(?=[\[(]))?)(?P<call>[\[(])?
    |(?P<open><\||[\[({{])|(?P<close>\|>|[\])}}])|(?P<link>->|=>|[:=])|(?P<mark>[,;]|\.?')|(?P<other>\S))""",
    re.VERBOSE,
)
_CLOSING = {"[": "]", "(": ")", "{": "}", "<|": "|>"}
# Calls whose first argument is their value, and those that list their arguments.
_WRAPPERS = re.compile(
    r"(?:(?:np|numpy|pd|rec)\.)?(?:(?:as)?array|float\d*|int\d*|complex\d+|longdouble|mpf|Decimal|structure|"
    r"tensor|Array|matrix|BigFloat|big|N|Dataset)"
)
_LISTS = re.compile(
    r"c|list|List|[dD]ict(?:\{.*\})?|OrderedDict|Association|data\.frame|(?:pd\.)?DataFrame|struct|"
    r"(?:Float|Int|ComplexF)\d+|Any|Real|(?:Vector|N?Tuple|@?NamedTuple)\{.*\}"
)
_HARMLESS_KEYWORDS = {"dtype", "class", "row.names", "shape"}
_DEEPEST = 50


class NoLiteral(Exception):
    """The text is not a literal. `line` is where that showed, and 0 at the end of the file."""

    def __init__(self, line: int) -> None:
        self.line = line


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    end: int


class Literal(NamedTuple):
    """A literal's tree, its last line, what follows it there, and the remarks within it."""

    node: Any
    line: int
    rest: str
    remarks: list[tuple[int, str]]


def parse_literal(page: Page, number: int, start: int) -> Literal:
    """Read the literal that starts at a place in a line, or raise NoLiteral."""
    parser = _Parser(page, number, start)
    node = parser.value(parser.next(), 0)
    rest = parser.line[parser.last.end :]
    if transposed := re.match(r"\.?'", rest):
        rest = rest[transposed.end() :]
        if isinstance(node, list) and all(isinstance(row, list) and len(row) == len(node[0]) for row in node):
            node = [list(column) for column in zip(*node, strict=True)]
    return Literal(node, parser.reached, rest, parser.remarks)


class _Parser:
    def __init__(self, page: Page, number: int, start: int) -> None:
        self.remarks: list[tuple[int, str]] = []
        self.last = _Token("", "", number, start)
        self.line, self.reached = "", number
        self._tokens = self._scan(page, number, start)

    def _scan(self, page: Page, number: int, start: int) -> Iterator[_Token]:
        while number < len(page.lines):
            first, parts = number, [page.lines[number]]
            while parts[-1].endswith("\\") and number + 1 < len(page.lines):  # Mathematica breaks numbers so.
                number += 1
                parts[-1:] = parts[-1][:-1], page.lines[number].lstrip()
            self.line, self.reached = "".join(parts), number
            if not start and comment_text(self.line) is not None and "*)" not in self.line:
                self.remarks.append((first, self.line))
                start = len(self.line)
            for match in _TOKEN.finditer(self.line, start):
                kind = match.lastgroup or ""
                if kind == "remark":
                    self.remarks.append((first, match[kind]))
                else:
                    yield _Token(kind, match[0].lstrip(), first, match.end())
            number, start = number + 1, 0

    def next(self) -> _Token:
        token = next(self._tokens, None)
        if token is None:
            raise NoLiteral(0)
        self.last = token
        return token

    def value(self, token: _Token, depth: int) -> Any:
        if depth > _DEEPEST:
            raise InputError(f"line {token.line}: it is nested too deeply")
        if token.kind == "cell":
            return Placed(token.text.removesuffix("L"), token.line)
        if token.kind in ("text", "word"):
            return Placed(token.text[1:-1] if token.kind == "text" else token.text.lstrip(":"), token.line)
        if token.kind == "call":
            return self._call(token, depth)
        if token.kind != "open":
            raise NoLiteral(token.line)
        items, named = self._items(token.text, depth)
        if items and named:
            raise NoLiteral(token.line)
        if token.text == "(" and len(items) == 1:
            return items[0]
        return named or items

    def _call(self, token: _Token, depth: int) -> Any:
        name = token.text[:-1]
        items, named = self._items(token.text[-1], depth + 1)
        named = {key: value for key, value in named.items() if key not in _HARMLESS_KEYWORDS}
        if _WRAPPERS.fullmatch(name) and len(items) == 1 and not named:
            return items[0]
        if _LISTS.fullmatch(name) and not (items and named):
            return items[0] if len(items) == 1 and isinstance(items[0], dict) else named or items
        if name in ("Fraction", "Rational", "Complex") and len(items) == 2:
            return Placed(("({}, {})" if name == "Complex" else "{}/{}").format(*items), token.line)
        if not depth or named or any(isinstance(item, list | dict) for item in items):
            raise NoLiteral(token.line)
        return Placed(f"{token.text}{', '.join(items)}{_CLOSING[token.text[-1]]}", token.line)

    def _items(self, opening: str, depth: int) -> tuple[list[Any], dict[str, Any]]:
        """Read up to the closing bracket. Return the items that have no key, and those that have one."""
        items: list[Any] = []
        pairs: list[tuple[str, Any]] = []
        semicolons, line_ends = [0], [0]  # Where rows may start.
        before, token = self.last, self.next()
        while token.text != _CLOSING[opening]:
            if token.text == ";":
                semicolons.append(len(items))
            elif token.text != "," or before.kind in ("open", "call"):
                is_parted = before.kind in ("open", "call", "mark")
                is_word = "word" in (before.kind, token.kind) and not all(
                    map(is_numeral, (before.text, token.text))
                )
                if not is_parted and (opening != "[" or is_word):
                    raise NoLiteral(token.line)
                if token.line > before.line and before.text != ",":
                    line_ends.append(len(items))
                node = self.value(token, depth + 1)
                before, token = self.last, self.next()
                if token.kind != "link":
                    items.append(node)
                    continue
                value = self.value(self.next(), depth + 1)
                if isinstance(node, str):
                    pairs.append((str(node), value))
                else:  # As in {kappa, z} -> g, which is a row.
                    items.append([node, value])
            before, token = self.last, self.next()
        if opening == "[" and not depth and all(isinstance(item, str) for item in items):
            # numpy also breaks a vector over lines, but seldom into equal ones.
            rows = _cut(items, [*semicolons, *line_ends])
            if len(rows) > 1 and len(set(map(len, rows))) == 1:
                return rows, unique_keys(pairs)
        return _cut(items, semicolons) if len(semicolons) > 1 else items, unique_keys(pairs)


def _cut(items: list[Any], starts: list[int]) -> list[Any]:
    edges = sorted({*starts, len(items)})
    return [items[start:end] for start, end in pairwise(edges)]
