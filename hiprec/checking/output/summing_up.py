"""From the tallies to the report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from hiprec.balls.exact import exact_text
from hiprec.checking.columns.entries import Entries
from hiprec.checking.columns.inputs import input_text
from hiprec.checking.output.report import CheckReport, Summary
from hiprec.checking.verdicts.tally import Tally, worst_of
from hiprec.checking.verdicts.tolerance import Tolerance
from hiprec.wording import listing


def make_report(
    file: str, entries: Entries, tolerance: Tolerance, tallies: Mapping[str, Tally]
) -> CheckReport:
    """Sum up the tallies."""
    first, rows = entries.entries[0].point, entries.entries
    shared = [name for name in first if _is_shared([entry.point.get(name) for entry in rows])]
    return CheckReport(
        file=file,
        kind=entries.kind.name,
        rtol=_tolerance_text(tolerance.rtol),
        atol=_tolerance_text(tolerance.atol),
        inputs={name: input_text(first[name]) for name in shared},
        unit=entries.reading.unit,
        rows=entries.rows,
        quantities={name: _summary(tally) for name, tally in tallies.items()},
        worst=tuple(
            finding for _, finding in worst_of(item for tally in tallies.values() for item in tally.worst)
        ),
        notes=tuple(dict.fromkeys((*entries.reading.notes, *_advice(entries, tallies)))),
    )


def _is_shared(values: list[object]) -> bool:
    return values.count(values[0]) == len(values)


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
        unit = entries.reading.unit + "s" * (len(lines) > 1)
        yield f"{cause} ({listing(names)}; {unit} {listing(lines, 4)})."
    if entries.kind.name == "green" and "g" not in tallies and "G" in tallies and tallies["G"].failed:
        yield "G is the solution with G(0) = 0. The Green function is g, in lower case; --columns renames."
    if _is_counted_from_1(entries, tallies):
        yield "n seems to be counted from 1. hiprec counts from 0: subtract 1, or skip it and give --n."


def _is_counted_from_1(entries: Entries, tallies: Mapping[str, Tally]) -> bool:
    indices = [entry.point.get("n", 0) for entry in entries.entries]
    return min(indices) == 1 and any(2 * len(tally.failed) > tally.count for tally in tallies.values())
