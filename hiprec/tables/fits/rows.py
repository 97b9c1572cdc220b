"""A fit as the rows of a table, and back. docs/fits.md defines the columns."""

from __future__ import annotations

import json
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

from hiprec.balls.exact import exact, exact_text
from hiprec.errors import InputError
from hiprec.fits.approximation import Approximation, subject_of
from hiprec.fits.chebyshev import Box
from hiprec.fits.cover import Progress
from hiprec.fits.making import MAX_CELLS
from hiprec.fits.piecewise import Cell, Piecewise, Side
from hiprec.fits.recheck import faults
from hiprec.fits.request import read_quantities, read_subject, read_tolerances
from hiprec.fits.subject import QUANTITIES, Subject
from hiprec.potentials.walls import PowerWall, Wall
from hiprec.tables.format.contents import Layout, Row, Stored, checksum, versions
from hiprec.tables.schema.catalogue import KINDS
from hiprec.tables.schema.inputs import WALL, read_point, wall_of

_MOST_TERMS = 100

Verdict: TypeAlias = tuple[str, str, str | None]
"""Of one row: its place, the name of its value, and the reason if it fails."""


def subject_columns(subject: Subject, ranges: Box) -> dict[str, str]:
    """Return the input columns that name a subject and its ranges. A fixed κ or z has equal ends."""
    wall = subject.wall
    if isinstance(wall, PowerWall):
        columns = {"alpha": exact_text(wall.alpha), "coupling": exact_text(wall.coupling)}
    else:
        columns = {"potential" if isinstance(wall, Wall) else "profile": str(wall), "coupling": "1"}
    spans = {name: (x, x) for name, x in subject.fixed} | dict(zip(subject.inputs, ranges, strict=True))
    for name, (lower, upper) in spans.items():
        ends = {name: lower} if name in ("beta", "mu") else {f"{name}_low": lower, f"{name}_high": upper}
        columns |= {column: exact_text(end) for column, end in ends.items()}
    return columns


def subject_in(row: Row) -> tuple[Subject, Box]:
    """Undo `subject_columns`."""
    given: dict[str, Any] = {name: row.get(name) for name in ("beta", "mu")}
    for name in ("kappa", "z"):
        if ends := [row[column] for column in (f"{name}_low", f"{name}_high") if column in row]:
            given[name] = ends if ends[0] != ends[-1] else ends[0]
    return read_subject("green" if "kappa" in given else "stress", wall_of(read_point(WALL, row)), given)


def stored_rows(
    kind_name: str, inputs: Iterable[str], rows: Iterable[Mapping[str, Any]], digits: int
) -> Stored:
    """Return a table of this kind, with these inputs and with rows in their JSON form."""
    kind, given = KINDS[kind_name], {*inputs}
    method = kind.methods[0]
    names = tuple(column.name for column in kind.inputs if column.name in given)
    layout = Layout(kind.name, method.name, names, tuple(method.details))
    lines = tuple(json.dumps({name: row[name] for name in (*names, *layout.values)}) for row in rows)
    provenance = {"method": method.name, "digits": digits, **versions(method.name), "sha256": checksum(lines)}
    return Stored(layout, lines, provenance)


def stored_fit(fit: Approximation) -> Stored:
    """Return the table of a fit."""
    shared = subject_columns(subject_of(fit), fit.ranges)
    shared |= {"rtol": exact_text(fit.rtol), "atol": exact_text(fit.atol)}
    rows = (
        {
            **shared,
            "quantity": name,
            "sides": [exact_text(number) for side in cell.sides for number in side],
            "error_bound": exact_text(cell.error),
            "floor": exact_text(cell.floor),
            "lengths": [str(len(row)) for row in cell.coefficients],
            "coefficients": [exact_text(c) for row in cell.coefficients for c in row],
        }
        for name, piece in zip(fit.quantities, fit.pieces, strict=True)
        for cell in piece.cells
    )
    return stored_rows("fit", [*shared, "quantity"], rows, max(1, math.floor(-math.log10(fit.rtol or 1))))


def fields_of(stored: Stored) -> dict[str, Any]:
    """Return the fields of the fit in a table, or raise InputError if its rows do not make one."""
    if stored.layout.kind_name != "fit":
        raise InputError(f"this is a table of {stored.layout.kind_name}, not a fit; `hiprec fit` makes one")
    if mixed := [name for name in stored.varying if name != "quantity"]:
        raise InputError(f"the rows are not of one fit: they differ in {mixed[0]}")
    first = next(stored.rows())
    cells: dict[str, list[Cell]] = defaultdict(list)
    try:
        subject, ranges = subject_in(first)
        rtol, atol = read_tolerances(first["rtol"], first["atol"])
        for number, row in enumerate(stored.rows(), 1):
            (name,) = read_quantities([row["quantity"]], QUANTITIES[subject.kind])
            cells[name].append(_cell(row, len(ranges), number))
        pieces = tuple(_tiling(name, found, ranges) for name, found in cells.items())
    except InputError as error:
        raise InputError(f"the rows do not make a fit: {error}") from None
    fields = {"ranges": ranges, "rtol": rtol, "atol": atol, "quantities": tuple(cells), "pieces": pieces}
    return {name: getattr(subject, name) for name in ("kind", "wall", "inputs", "fixed")} | fields


def fit_verdicts(stored: Stored, progress: Progress | None) -> Iterator[Verdict]:
    """Prove a stored fit again, and yield the verdict on each row."""
    fit = Approximation(**fields_of(stored))
    found, counts = faults(fit, progress), Counter[str]()
    spelling = {name.lower(): name for name in fit.quantities}
    for row in stored.rows():
        name, sides = spelling[row["quantity"].lower()], row["sides"]
        place = (f"{x} = {sides[4 * n]:.12}:{sides[4 * n + 1]:.12}" for n, x in enumerate(fit.inputs))
        yield ", ".join(place), name, found.get((name, counts[name]))
        counts[name] += 1


def _cell(row: Row, inputs: int, number: int) -> Cell:
    def numbers(name: str) -> list[Fraction]:
        return [exact(text, f"row {number}: {name}") for text in row[name]]

    ends, lengths, coefficients = numbers("sides"), numbers("lengths"), numbers("coefficients")
    if len(ends) != 4 * inputs:
        raise InputError(f"row {number} needs four numbers in sides for each input")
    sides = tuple(Side(*ends[start : start + 4]) for start in range(0, len(ends), 4))
    if not all(centre - scale <= lower < upper <= centre + scale for lower, upper, centre, scale in sides):
        raise InputError(f"row {number} has a side that is empty, or longer than its scale allows")
    if not (
        1 <= len(lengths) <= (1 if inputs == 1 else _MOST_TERMS)
        and all(length in range(1, _MOST_TERMS) for length in lengths)
        and sum(lengths) == len(coefficients)
    ):
        raise InputError(f"row {number} has lengths that do not match its coefficients")
    error, floor = (exact(row[name], name) for name in ("error_bound", "floor"))
    if min(error, floor) < 0:
        raise InputError(f"row {number} has a negative bound")
    rows = (tuple(coefficients[a:b]) for a, b in pairwise(accumulate(map(int, lengths), initial=0)))
    return Cell(sides, tuple(rows), error, floor)


def _tiling(name: str, cells: list[Cell], ranges: Box) -> Piecewise:
    piece = Piecewise(tuple(cells))
    if len(cells) > MAX_CELLS:
        raise InputError(f"{name} has more than the limit of {MAX_CELLS} cells")
    try:
        piece.owners  # noqa: B018
    except ValueError as error:
        raise InputError(f"in {name}, {error}") from None
    for edges, (lower, upper) in zip(piece.edges, ranges, strict=True):
        if not min(lower, Fraction(float(lower))) <= edges[0] <= lower or not upper <= edges[-1] <= max(
            upper, Fraction(float(upper))
        ):
            raise InputError(f"the cells of {name} do not end where the range does")
    return piece
