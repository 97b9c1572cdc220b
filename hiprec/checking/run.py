"""The function behind `hiprec check`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from hiprec.balls.exact import Number, exact_text
from hiprec.checking.entries import Entries, input_text, read_entries
from hiprec.checking.judge import judge
from hiprec.checking.names import is_quantity
from hiprec.checking.numerals import figures
from hiprec.checking.reader import read_file, read_sheet
from hiprec.checking.report import CheckReport, Summary
from hiprec.checking.sheet import MAX_COLUMNS, Sheet
from hiprec.checking.tally import Tally, worst_of
from hiprec.checking.verdict import DEFAULT_RTOL, Tolerance
from hiprec.errors import InputError, refuse
from hiprec.files.atomic import FileName
from hiprec.potentials.walls import Wall, require_wall
from hiprec.tables.run.pool import JOBS
from hiprec.tables.schema.inputs import WALL_NAMES, Choice
from hiprec.wording import listing, shown

if TYPE_CHECKING:
    from hiprec.results import Numbers

_INPUTS = Choice("inputs", ("exact", "float64"))


def check(
    path: FileName,
    wall: Wall | None = None,
    *,
    rtol: Number = DEFAULT_RTOL,
    atol: Number = 0,
    columns: str | Sequence[str] | None = None,
    inputs: str = "exact",
    alpha: Number | Numbers | None = None,
    potential: str | None = None,
    coupling: Number | Numbers | None = None,
    kappa: Number | Numbers | None = None,
    z: Number | Numbers | None = None,
    beta: Number | Numbers | None = None,
    mu: Number | Numbers | None = None,
    n: Number | Numbers | None = None,
    gap: Number | Numbers | None = None,
    boundary: str | None = None,
    jobs: int | str = 1,
    progress: Callable[[int, int], object] | None = None,
) -> CheckReport:
    """Compare each value in a file with the certified one; docs/check.md says which files are read.

    A value passes when |value − truth| ≤ atol + rtol · |truth| is proved. `columns` names the columns in
    order, and `wall` and the options from `alpha` to `boundary` supply inputs that have no column. With
    `inputs="float64"` each input is the double nearest to it. `progress(done, total)` is called as rows
    finish. A file that is ambiguous, is cut short or has nothing to compare raises InputError at once.
    """
    if not isinstance(path, str | os.PathLike):
        raise refuse("path", repr(path), "must be the name of a file")
    tolerance, workers, as_doubles = Tolerance.of(rtol, atol), JOBS(jobs), _INPUTS(inputs) == "float64"
    given = {"alpha": alpha, "potential": potential, "coupling": coupling, "kappa": kappa, "z": z}
    given |= {"beta": beta, "mu": mu, "n": n, "gap": gap, "boundary": boundary}
    options: dict[str, object] = {name: value for name, value in given.items() if value is not None}
    if wall is not None:
        if not options.keys().isdisjoint(WALL_NAMES):
            raise refuse("wall", wall, "cannot be given together with alpha, potential or coupling")
        options |= wall_inputs(wall)
    names = None if columns is None else _column_names(columns)
    try:
        sheet = read_sheet(read_file(path), names)
        entries = read_entries(sheet, options, as_doubles)
        tallies = judge(entries, tolerance, workers, progress)
        if any(sheet.open_line in tally.failed for tally in tallies.values()):
            entries.notes.append(f"Line {sheet.open_line} fails and has no line end: it may be cut short.")
        report = make_report(os.fspath(path), entries, tolerance, tallies)
        if _stops_within_a_number(sheet, entries, report):
            raise InputError(f"line {sheet.open_line} is cut short: it stops within its last number")
    except InputError as error:
        if error.argument is not None:
            raise
        raise InputError(f"{shown(os.fspath(path), 200)}: {error}") from None
    return report


def wall_inputs(wall: Wall) -> dict[str, object]:
    """Return the input columns that name this wall."""
    require_wall(wall)
    if len(wall.terms) > 1:
        return {"potential": str(wall)}
    return {"alpha": wall.terms[0].exponent, "coupling": wall.terms[0].coefficient}


def make_report(
    file: str, entries: Entries, tolerance: Tolerance, tallies: Mapping[str, Tally]
) -> CheckReport:
    """Sum up the tallies."""
    first, rows = entries.rows[0].point, entries.rows
    shared = [name for name in first if all(entry.point[name] == first[name] for entry in rows)]
    return CheckReport(
        file=file,
        kind=entries.plan.kind.name,
        rtol=_tolerance_text(tolerance.rtol),
        atol=_tolerance_text(tolerance.atol),
        inputs={name: input_text(first[name]) for name in shared},
        unit=entries.unit,
        rows=len(rows),
        quantities={name: _summary(tally) for name, tally in tallies.items()},
        worst=tuple(
            finding for _, finding in worst_of(item for tally in tallies.values() for item in tally.worst)
        ),
        notes=(*entries.notes, *_advice(entries, tallies)),
    )


def _stops_within_a_number(sheet: Sheet, entries: Entries, report: CheckReport) -> bool:
    """Say whether all is right but the very end of the file, where only the first digits of a value stand."""
    worst = report.worst[0]
    if report.rows == 1 or report.failed != 1 or worst.line != sheet.open_line:
        return False
    is_last = entries.plan.columns[worst.quantity] == len(sheet.names) - 1
    written, true = figures(worst.value), figures(worst.truth)
    same_sign = worst.value.startswith("-") == worst.truth.startswith("-")
    # Cut within its exponent, it has the right figures but the wrong size.
    compared = written[:10] if (worst.relative_error or 0) > 0.8 else written
    return is_last and same_sign and len(written) > 1 and true.startswith(compared)


def _column_names(columns: str | Sequence[str]) -> list[str]:
    names = [str(name).strip() for name in (columns.split(",") if isinstance(columns, str) else columns)]
    if len(names) > MAX_COLUMNS or not any(map(is_quantity, names)):
        reason = f"must name a quantity, as z,T00,Tzz does, among at most {MAX_COLUMNS} columns"
        raise refuse("columns", ",".join(names), reason)
    return ["" if name == "-" else name for name in names]


def _tolerance_text(number: Fraction) -> str:
    text = exact_text(number)
    return repr(float(number)) if len(text) > 30 and number < 1e300 and float(number) == number else text


def _summary(tally: Tally) -> Summary:
    return Summary(
        values=tally.count,
        failed_lines=tuple(sorted(tally.failed)),
        undecided_lines=tuple(sorted(tally.undecided)),
        peak_relative_error=tally.relative.peak,
        rms_relative_error=tally.relative.rms,
        peak_absolute_error=tally.absolute.peak,
        rms_absolute_error=tally.absolute.rms,
        peak_ulps=tally.ulps.peak,
        rms_ulps=tally.ulps.rms,
        worst=tuple(finding for _, finding in tally.worst),
    )


def _advice(entries: Entries, tallies: Mapping[str, Tally]) -> Iterator[str]:
    for cause in sorted({cause for tally in tallies.values() for cause in tally.causes}):
        names = [name for name, tally in tallies.items() if cause in tally.causes]
        lines = sorted({line for name in names for line in tallies[name].causes[cause]})
        yield f"{cause} ({listing(names)}; {entries.unit}{'s' * (len(lines) > 1)} {listing(lines, 4)})."
    if entries.plan.kind.name == "green" and "g" not in tallies and "G" in tallies and tallies["G"].failed:
        yield "G is the solution with G(0) = 0. The Green function is g, in lower case; --columns renames."
