"""The outcome of a check, and its forms: text, JSON, CSV and JUnit XML."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any
from xml.etree import ElementTree

from hiprec._version import __version__
from hiprec.checking.verdicts.tally import Finding, Verdict
from hiprec.pickles import portable
from hiprec.wording import counted, listing, shown

_WORST_OF_A_PASS = 3
_STATISTICS = {
    "peak_relative_error": "peak rel.",
    "rms_relative_error": "RMS rel.",
    "peak_absolute_error": "peak abs.",
    "rms_absolute_error": "RMS abs.",
    "peak_ulps": "peak ULPs",
    "rms_ulps": "RMS ULPs",
}


@portable
@dataclass(frozen=True, kw_only=True)
class Summary:
    """The outcome for one quantity. A statistic is None if no value could enter it."""

    values: int
    failed_lines: tuple[int, ...]
    undecided_lines: tuple[int, ...]
    peak_relative_error: float | None
    rms_relative_error: float | None
    peak_absolute_error: float | None
    rms_absolute_error: float | None
    peak_ulps: float | None
    rms_ulps: float | None
    worst: tuple[Finding, ...]


@portable
@dataclass(frozen=True, kw_only=True, repr=False)
class CheckReport:
    """What `check` found. It is true if every value passed, and prints as a report.

    `inputs` are those that all rows share. `unit` says what the line numbers count: "line" or "row".
    """

    file: str
    kind: str
    rtol: str
    atol: str
    inputs: Mapping[str, str]
    unit: str
    rows: int
    quantities: Mapping[str, Summary]
    worst: tuple[Finding, ...]
    notes: tuple[str, ...]

    @property
    def values(self) -> int:
        """How many values were compared."""
        return sum(summary.values for summary in self.quantities.values())

    @property
    def failed(self) -> int:
        """How many values are proved to fail."""
        return sum(len(summary.failed_lines) for summary in self.quantities.values())

    @property
    def undecided(self) -> int:
        """How many values lie so exactly on their tolerance that no precision tried could tell."""
        return sum(len(summary.undecided_lines) for summary in self.quantities.values())

    @property
    def verdict(self) -> Verdict:
        """One of "pass", "fail" and "undecided"."""
        return "fail" if self.failed else "undecided" if self.undecided else "pass"

    @property
    def passed(self) -> bool:
        """Whether every value is proved to pass."""
        return self.verdict == "pass"

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return "\n".join([*(f"note: {note}" for note in self.notes), self.to_text()])

    def to_text(self) -> str:
        """Return the report that the command prints, without the notes."""
        shared = shared_inputs(self.inputs)
        title = (
            f"{shown(self.file, 200)}: {counted(self.rows, 'row')} of {self.kind}{shared and ', '}{shared}"
        )
        table = [["", "values", "failed", *_STATISTICS.values()]]
        table += [[name, *_figures(summary)] for name, summary in self.quantities.items()]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in table]
        worst = [finding for finding in self.worst if finding.verdict != "pass"] or self.worst[
            :_WORST_OF_A_PASS
        ]
        return "\n".join(
            [title, "", *lines, "", "Worst values:", *map(self._describe, worst), "", self._conclusion()]
        )

    def to_json(self) -> str:
        """Return the whole report as JSON. An infinite error is the text "inf"."""
        head = {
            "format": "hiprec-check",
            "version": 1,
            "hiprec_version": __version__,
            "verdict": self.verdict,
        }
        counts = {
            "passed": self.passed,
            "values": self.values,
            "failed": self.failed,
            "undecided": self.undecided,
        }
        return json.dumps(_finite(head | counts | asdict(self)), indent=1)

    def to_csv(self) -> str:
        """Return a line of statistics for each quantity."""
        rows: list[list[object]] = [["quantity", "values", "failed", "undecided", *_STATISTICS]]
        for name, summary in self.quantities.items():
            counts = summary.values, len(summary.failed_lines), len(summary.undecided_lines)
            rows.append([name, *counts, *(getattr(summary, statistic) for statistic in _STATISTICS)])
        return "\n".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)

    def to_junit(self) -> str:
        """Return JUnit XML, with a test case for each quantity."""
        file = shown(self.file, 200)
        root = ElementTree.Element("testsuites", name="hiprec check")
        suite = ElementTree.SubElement(root, "testsuite", name=file, skipped="0")
        for name, summary in self.quantities.items():
            case = ElementTree.SubElement(suite, "testcase", classname=file, name=name)
            if lines := summary.failed_lines or summary.undecided_lines:
                tag, state = ("failure", "outside") if summary.failed_lines else ("error", "undecided at")
                message = (
                    f"{name}: {len(lines)} of {counted(summary.values, 'value')} {state} {self._tolerance()}"
                )
                details = [self._describe(finding) for finding in summary.worst if finding.verdict != "pass"]
                details.append(f"In all, {self.unit}s {listing(lines, 100)}")
                ElementTree.SubElement(case, tag, message=message).text = "\n".join(details)
        for element in (root, suite):
            element.set("tests", str(len(self.quantities)))
            for tag in ("failure", "error"):
                element.set(f"{tag}s", str(len(suite.findall(f"testcase/{tag}"))))
        ElementTree.SubElement(suite, "system-out").text = repr(self)
        ElementTree.indent(root)
        return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode")

    def _tolerance(self) -> str:
        return f"rtol = {self.rtol}, atol = {self.atol}"

    def _conclusion(self) -> str:
        values, tolerance = counted(self.values, "value"), self._tolerance()
        if self.passed:
            return f"PASS: {values} within {tolerance}"
        if self.failed:
            return f"FAIL: {self.failed} of {values} outside {tolerance}" + (
                f"; {self.undecided} undecided" if self.undecided else ""
            )
        return f"UNDECIDED: {self.undecided} of {values} on the very edge of {tolerance}"

    def _describe(self, finding: Finding) -> str:
        return f"  {self.unit} {finding.line}{describe(finding, self.inputs)}"


def describe(finding: Finding, shared: Mapping[str, str]) -> str:
    """Write what follows the place of a finding: inputs that are not `shared`, both values, the error."""
    inputs = _assignments({name: text for name, text in finding.inputs.items() if name not in shared})
    text = f" ({inputs})" if inputs else ""
    text += f": {finding.quantity} = {shown(finding.value, 70)}, true {shown(finding.truth, 70)}"
    if finding.relative_error is not None:
        text += f"; rel. error {figure(finding.relative_error)}, {figure(finding.ulps)} ULPs"
    return text + " (undecided)" * (finding.verdict == "undecided")


def shared_inputs(inputs: Mapping[str, str]) -> str:
    """Write the inputs that all rows share, defaults included, but not a coupling of 1."""
    return _assignments({name: text for name, text in inputs.items() if (name, text) != ("coupling", "1")})


def figure(size: float | None) -> str:
    """Write a statistic to two digits."""
    return "-" if size is None else f"{size:.0f}" if 10 <= size < 1e4 else f"{size:.2g}"


def _figures(summary: Summary) -> Iterator[str]:
    yield from (str(summary.values), str(len(summary.failed_lines)))
    yield from (figure(getattr(summary, statistic)) for statistic in _STATISTICS)


def _assignments(inputs: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {_short(text)}" for name, text in inputs.items())


def _short(text: str) -> str:
    """A double, written out exactly, has some 55 digits."""
    figures, e, exponent = text.partition("e")
    return (
        f"{figures[:21]}…{e}{exponent}"
        if len(figures) > 30 and not {*text} & {"z", "/"}
        else shown(text, 200)
    )


def _finite(data: Any) -> Any:
    if isinstance(data, Mapping):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, Sequence) and not isinstance(data, str):
        return [_finite(value) for value in data]
    return "inf" if data == math.inf else data
