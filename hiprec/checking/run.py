"""The function behind `hiprec check`."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from hiprec.balls.exact import Number
from hiprec.checking.columns.entries import Entries, read_entries
from hiprec.checking.output.report import CheckReport
from hiprec.checking.output.summing_up import make_report
from hiprec.checking.readers.files import read_file, read_sheets
from hiprec.checking.readers.sheet import MAX_COLUMNS
from hiprec.checking.spelling.names import is_quantity
from hiprec.checking.spelling.numerals import figures
from hiprec.checking.verdicts.judge import judge
from hiprec.checking.verdicts.recognition import require_no_unnamed_result
from hiprec.checking.verdicts.tally import Tally
from hiprec.checking.verdicts.tolerance import DEFAULT_RTOL, Tolerance
from hiprec.errors import InputError, refuse
from hiprec.files.atomic import FileName
from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall, require_wall
from hiprec.tables.schema.inputs import WALL_NAMES, Choice, as_beta
from hiprec.wording import shown
from hiprec.workers import JOBS

if TYPE_CHECKING:
    from hiprec.results import Numbers

_INPUTS = Choice("inputs", ("exact", "float64"))
_NAME_SEPARATOR = re.compile(r",(?![^()]*\))")
_FAR = 1e-4  # A relative error that a misread input gives, and a loss of accuracy seldom does.


def check(
    path: FileName,
    wall: Wall | Profile | None = None,
    *,
    rtol: Number = DEFAULT_RTOL,
    atol: Number = 0,
    columns: str | Sequence[str] | None = None,
    inputs: str = "exact",
    alpha: Number | Numbers | None = None,
    potential: str | None = None,
    profile: str | Profile | None = None,
    coupling: Number | Numbers | None = None,
    kappa: Number | Numbers | None = None,
    z: Number | Numbers | None = None,
    beta: Number | Numbers | None = None,
    xi: Number | Numbers | None = None,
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
    given = {"alpha": alpha, "potential": potential, "profile": profile, "coupling": coupling}
    given |= {"kappa": kappa, "z": z, "beta": beta, "mu": mu, "n": n, "gap": gap, "boundary": boundary}
    options = {name: value for name, value in as_beta(given | {"xi": xi}).items() if value is not None}
    if wall is not None:
        if not options.keys().isdisjoint(WALL_NAMES):
            raise refuse("wall", wall, "cannot be given together with alpha, potential, profile or coupling")
        options |= wall_inputs(wall)
    names = None if columns is None else _column_names(columns)
    try:
        entries = read_entries(read_sheets(read_file(path), names), options, as_doubles)
        require_no_unnamed_result(entries)
        tallies = judge(entries, tolerance, workers, progress)
        _require_sure_reading(entries, tallies)
        open_line = entries.reading.open_line
        if any(open_line in tally.failed for tally in tallies.values()):
            entries.reading.notes.append(f"Line {open_line} fails and has no line end: it may be cut short.")
        report = make_report(os.fspath(path), entries, tolerance, tallies)
        if _stops_within_a_number(entries, report):
            raise InputError(f"line {open_line} is cut short: it stops within its last number")
    except InputError as error:
        if error.argument is not None:
            raise
        raise InputError(f"{shown(os.fspath(path), 200)}: {error}") from None
    return report


def wall_inputs(wall: Wall | Profile) -> dict[str, object]:
    """Return the input columns that name this wall."""
    if isinstance(wall, Profile):
        return {"profile": str(wall)}
    require_wall(wall)
    if len(wall.terms) > 1:
        return {"potential": str(wall)}
    return {"alpha": wall.terms[0].exponent, "coupling": wall.terms[0].coefficient}


def _require_sure_reading(entries: Entries, tallies: Mapping[str, Tally]) -> None:
    """Stop and ask if the reading rests on a guess, and half of a quantity's values are far off."""
    far_off = {name: len(tally.failed) for name, tally in tallies.items() if (tally.relative.rms or 1) > _FAR}
    is_widespread = any(2 * count >= tallies[name].count for name, count in far_off.items())
    if entries.reading.doubts and is_widespread and sum(far_off.values()) > 1:
        guesses = " ".join(list(dict.fromkeys(entries.reading.doubts))[:3])
        raise InputError(
            f"many values are far from the true ones, so the file may have been misread. {guesses}"
        )


def _stops_within_a_number(entries: Entries, report: CheckReport) -> bool:
    """Say whether all is right but the very end of the file, where only the first digits of a value stand."""
    worst = report.worst[0]
    if report.rows == 1 or report.failed != 1 or worst.line != entries.reading.open_line:
        return False
    is_last = worst.quantity == entries.last_quantity
    written, true = figures(worst.value), figures(worst.truth)
    same_sign = worst.value.startswith("-") == worst.truth.startswith("-")
    # Cut within its exponent, it has the right figures but the wrong size.
    compared = written[:10] if (worst.relative_error or 0) > 0.8 else written
    return is_last and same_sign and len(written) > 1 and true.startswith(compared)


def _column_names(columns: str | Sequence[str]) -> list[str]:
    names = [
        str(name).strip()
        for name in (_NAME_SEPARATOR.split(columns) if isinstance(columns, str) else columns)
    ]
    if len(names) > MAX_COLUMNS:
        raise refuse("columns", ",".join(names), f"is past the limit of {MAX_COLUMNS} columns")
    if not any(map(is_quantity, names)):
        raise refuse("columns", ",".join(names), "must name a quantity, as z,T00,Tzz does")
    return ["" if name == "-" else name for name in names]
