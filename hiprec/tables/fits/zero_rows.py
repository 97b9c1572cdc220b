"""Zeros as the rows of a table."""

from __future__ import annotations

from collections.abc import Iterator

from flint import arb

from hiprec.balls.precision import bits_for, working_precision
from hiprec.balls.rounding import rounded_ball, spare_digits, zero_ball
from hiprec.balls.text import decimal_ball
from hiprec.errors import InputError
from hiprec.fits.cover import Progress
from hiprec.fits.piecewise import Span
from hiprec.fits.request import read_quantities
from hiprec.fits.roots import checked_digits, find_zeros
from hiprec.fits.subject import QUANTITIES, Subject
from hiprec.tables.fits.rows import Verdict, stored_rows, subject_columns, subject_in
from hiprec.tables.format.contents import Stored
from hiprec.tables.schema.cell_types import BALL


def stored_zeros(subject: Subject, name: str, span: Span, digits: int, progress: Progress | None) -> Stored:
    """Find the zeros, and return their table."""
    shared = subject_columns(subject, (span,)) | {"quantity": name}
    for spare in spare_digits(digits):
        found = find_zeros(subject, name, span, digits + spare, progress)
        if all(z.contains(0) or rounded_ball(z, digits) for z in found):
            break
    cells = (rounded_ball(z, digits) or zero_ball(z, (), digits) or decimal_ball(z, digits) for z in found)
    rows = ({**shared, "n": str(n), "z": {"mid": mid, "rad": rad}} for n, (mid, rad) in enumerate(cells))
    return stored_rows("zeros", [*shared, "n"], rows, digits)


def zero_verdicts(stored: Stored, progress: Progress | None) -> Iterator[Verdict]:
    """Find the zeros again. Each row must hold the zero of its number, and the last must be the last."""
    if mixed := [name for name in stored.varying if name != "n"]:
        raise InputError(f"the rows are not of one search for zeros: they differ in {mixed[0]}")
    rows = list(stored.rows())
    subject, ranges = subject_in(rows[0])
    (name,) = read_quantities([rows[0]["quantity"]], QUANTITIES[subject.kind])
    if subject.inputs != ("z",):
        raise InputError("zeros are sought in a range of z, at one kappa")
    stated = checked_digits(subject, stored.provenance["digits"])
    for spare in spare_digits(stated):
        digits = stated + spare + 1
        found = find_zeros(subject, name, ranges[0], digits, progress)
        excesses = [_excess(row["z"], z, digits) for row, z in zip(rows, found, strict=False)]
        if all(excess <= 0 or excess > 0 for excess in excesses):
            break
    for n, row in enumerate(rows):
        reason = None
        if len(found) != len(rows) or row["n"] != str(n):
            reason = f"is not in a complete list: the range has the zeros n = 0 to {len(found) - 1}"
        elif not excesses[n] <= 0:
            true = BALL.show(BALL.store(found[n], stated))
            reason = f"is not proved to hold the zero, which is {true}"
        yield f"n = {row['n']}", "z", reason


def _excess(cell: dict[str, str] | None, zero: arb, digits: int) -> arb:
    """Return how far the zero lies outside a stored ball."""
    with working_precision(bits_for(digits) + 64):
        return arb(1) if cell is None else abs(zero - arb(cell["mid"].lower())) - arb(cell["rad"].lower())
