"""What is kept of the values of one quantity: counts, error statistics and the few worst."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from hiprec.checking.verdicts.tolerance import Errors
from hiprec.pickles import portable

Verdict: TypeAlias = Literal["pass", "undecided", "fail"]
Rank: TypeAlias = tuple[int, float, float, float, int]

WORST_KEPT = 10
GRAVITY = {"pass": 0, "undecided": 1, "fail": 2}


@portable
@dataclass(frozen=True, kw_only=True)
class Finding:
    """One value beside the true one. `line` counts rows from 1 where the file has no lines."""

    line: int
    quantity: str
    inputs: Mapping[str, str]
    value: str
    truth: str
    verdict: Verdict
    absolute_error: float
    relative_error: float | None
    ulps: float | None


@dataclass
class Spread:
    """The sizes of one kind of error. They are all kept, so that the RMS does not depend on their order."""

    sizes: list[float] = field(default_factory=list)

    @property
    def peak(self) -> float | None:
        """The largest, if there is any."""
        return max(self.sizes, default=None)

    @property
    def rms(self) -> float | None:
        """The root mean square, scaled so that no square leaves the range of floats."""
        peak = self.peak
        if not peak or peak == math.inf:
            return peak
        return peak * math.sqrt(math.fsum((size / peak) ** 2 for size in self.sizes) / len(self.sizes))


@dataclass
class Tally:
    """The outcome for some rows of one quantity."""

    count: int = 0
    failed: list[int] = field(default_factory=list)
    undecided: list[int] = field(default_factory=list)
    absolute: Spread = field(default_factory=Spread)
    relative: Spread = field(default_factory=Spread)
    ulps: Spread = field(default_factory=Spread)
    worst: list[tuple[Rank, Finding]] = field(default_factory=list)
    causes: dict[str, list[int]] = field(default_factory=dict)

    def add(
        self, line: int, verdict: Verdict, errors: Errors, measured: bool, finding: Callable[[], Finding]
    ) -> None:
        """Count one value. It is `measured`, and enters the statistics, if it and the truth are finite."""
        self.count += 1
        if verdict != "pass":
            (self.failed if verdict == "fail" else self.undecided).append(line)
        if measured:
            self.absolute.sizes.append(errors.absolute)
        if errors.relative is not None and errors.ulps is not None:
            self.relative.sizes.append(errors.relative)
            self.ulps.sizes.append(errors.ulps)
        relative = errors.relative if errors.relative is not None else math.inf if errors.absolute else 0.0
        rank = GRAVITY[verdict], errors.excess, relative, errors.absolute, -line
        if len(self.worst) < WORST_KEPT or rank > self.worst[-1][0]:
            self.worst = worst_of([*self.worst, (rank, finding())])

    def blame(self, line: int, causes: Iterable[str]) -> None:
        """Note what may have made the value on this line fail."""
        for cause in causes:
            self.causes.setdefault(cause, []).append(line)

    def merge(self, other: Tally) -> None:
        """Take in the outcome for other rows."""
        self.count += other.count
        self.failed += other.failed
        self.undecided += other.undecided
        self.absolute.sizes += other.absolute.sizes
        self.relative.sizes += other.relative.sizes
        self.ulps.sizes += other.ulps.sizes
        self.worst = worst_of([*self.worst, *other.worst])
        for cause, lines in other.causes.items():
            self.causes.setdefault(cause, []).extend(lines)


def worst_of(ranked: Iterable[tuple[Rank, Finding]]) -> list[tuple[Rank, Finding]]:
    """Return the few findings that lie farthest outside their tolerance, the worst first."""
    return sorted(ranked, key=lambda item: item[0], reverse=True)[:WORST_KEPT]
