"""Zeros as the rows of a table."""

from __future__ import annotations

from collections.abc import Iterator

from flint import arb

from hiprec.balls.precision import bits_for, working_precision
from hiprec.balls.rounding import rounded_ball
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

# Digits past those of the table, with which a ball is rounded and verified.
_MORE = 10


def stored_zeros(subject: Subject, name: str, span: Span, digits: int, progress: Progress | None) -> Stored:
    """Find the zeros, and return their table."""
    shared = subject_columns(subject, (span,)) | {"quantity": name}
    found = find_zeros(subject, name, span, digits + _MORE, progress)
    cells = (rounded_ball(z, digits) or decimal_ball(z, digits) for z in found)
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
    digits = checked_digits(subject, stored.provenance["digits"]) + 2 * _MORE
    found = find_zeros(subject, name, ranges[0], digits, progress)
    for n, row in enumerate(rows):
        reason = None
        if len(found) != len(rows) or row["n"] != str(n):
            reason = f"is not in a complete list: the range has the zeros n = 0 to {len(found) - 1}"
        elif not _holds(row["z"], found[n], digits):
            true = BALL.show(BALL.store(found[n], digits - 2 * _MORE))
            reason = f"is not proved to hold the zero, which is {true}"
        yield f"n = {row['n']}", "z", reason


def _holds(cell: dict[str, str] | None, zero: arb, digits: int) -> bool:
    with working_precision(bits_for(digits) + 64):
        return cell is not None and bool(abs(zero - arb(cell["mid"].lower())) <= arb(cell["rad"].lower()))
