"""What the languages share: the header, the tables of a routine, and the statements of its sum."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from hiprec._version import __version__
from hiprec.balls.exact import exact_text
from hiprec.codegen.rounding import horner
from hiprec.codegen.routine import Routine

WIDTH = 100


def header(facts: Sequence[tuple[str, str]], name: str, routines: Sequence[Routine], terms: str) -> list[str]:
    """Return the lines of the opening comment, which are safe in any of the languages."""
    lines = [f"Written by hiprec {__version__}. An edit voids the proof.", ""]
    lines += [f"{label}: {text}" for label, text in facts]
    for routine in routines:
        function = routine.function
        ranges = (
            f"{low!r} {'<' if function.open_below else '<='} {x} <= {high!r}"
            for x, (low, high) in zip(function.variables, routine.ranges, strict=True)
        )
        parts = [exact_text(function.atol)] * bool(function.atol)
        parts += [f"{exact_text(function.rtol)} * |{function.quantity}|"] * bool(function.rtol)
        lines += [
            "",
            f"{name}_{function.quantity}({', '.join(function.variables)})",
            f"  range: {', '.join(ranges)}",
            f"  bound: |result - {function.quantity}| <= {' + '.join(parts)}",
        ]
    lines += [
        "",
        "Each bound is proved for every float64 input in the range, against the true value at that input. "
        "It covers all rounding, with or without fused multiply-add. The ends of a range are the doubles "
        "that these decimals stand for. Outside the range, and for NaN, the result is NaN.",
        "",
        f"The proof needs IEEE 754 binary64, rounding to nearest, and subnormal numbers. {terms}",
    ]
    wrapper = textwrap.TextWrapper(WIDTH - 3, break_on_hyphens=False)
    return [part for line in lines for part in wrapper.wrap(as_comment(line)) or [""]]


def as_comment(text: str) -> str:
    r"""Return printable ASCII that cannot end or open a comment, join lines or form a trigraph.

    >>> as_comment("a */ b ??/ \\\n")
    'a * / b ? ?/ <U+005C><U+000A>'
    """
    text = re.sub(r"[^ -\[\]-~]", lambda found: f"<U+{ord(found[0]):04X}>", text)
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", text)


def tables(routine: Routine, guided: bool = True) -> Iterator[tuple[str, Sequence[int] | Sequence[float]]]:
    """Yield the name and entries of each table. A `guided` look-up is that of `Strips`; else it bisects."""
    for number, strips in enumerate(routine.strips, 1):
        if guided:
            yield f"guide{number}", strips.guide
        if strips.steps or not guided:
            yield f"edges{number}", strips.edges if guided else strips.firsts
    if routine.grid:
        yield "grid", routine.grid
    yield "cells", [entry for record in routine.records for entry in record]
    if routine.tail:
        yield "tail", routine.tail


def record_start(routine: Routine, grid: str) -> str:
    """Return the expression for `at`, from the strips i1 and i2. `grid` is a format for an entry."""
    cell = grid.format(f"i1 * {len(routine.strips[-1].firsts)} + i2") if routine.grid else "i1"
    return f"{len(routine.records[0])} * {cell}"


def cell_sum(routine: Routine, entry: str) -> list[str]:
    """Return the assignments that leave a cell's value in p1. `entry` is a format for an entry of `cells`."""
    variables = routine.function.variables
    entries = (entry.format(f"at + {n}") for n in range(len(routine.records[0])))
    maps = [f"t{n} = ({x} - {next(entries)}) * {next(entries)}" for n, x in enumerate(variables, 1)]
    return _horner(maps, entries, routine.degree)


def tail_sum(routine: Routine, entry: str, start: str) -> list[str]:
    """Return the assignments that leave the tail's value in p1."""
    entries = map(entry.format, range(len(routine.tail)))
    return _horner([f"t1 = {start} / {routine.function.variables[0]}"], entries, len(routine.tail) - 1)


def temporaries(routine: Routine) -> str:
    """Return the names that the sums assign. A compiler would warn of any other."""
    lines = cell_sum(routine, "") + (tail_sum(routine, "", "") if routine.tail else [])
    return ", ".join(sorted({line.split()[0] for line in lines}))


def rows(literals: Iterable[str], indent: int) -> list[str]:
    """Return a list of numbers as lines, with commas between them."""
    lines, line = [], ""
    for literal in literals:
        if line and indent + len(line) + len(literal) + 3 > WIDTH:
            lines.append(line + ",")
            line = ""
        line += f", {literal}" if line else literal
    return [" " * indent + text for text in [*lines, line]]


def _horner(maps: list[str], entries: Iterator[str], degree: int) -> list[str]:
    """`maps` assign the local variables, which a constant does not need."""
    lines = []

    def step(a: str, t: str, p: str) -> str:
        # The parentheses take away Fortran's freedom to rearrange.
        lines.append(f"p{t[1:]} = {a} + ({t} * {p})")
        return f"p{t[1:]}"

    total = horner(entries, degree, [f"t{n + 1}" for n in range(len(maps))], step)
    return maps + lines if degree else [f"p1 = {total}"]
