"""A figure as data, from which both its picture and its CSV file are made."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, SupportsFloat

from hiprec.tables.show.style import COLOURS, DASHES

BLUE, RED, GREEN, PURPLE, ORANGE, SKY, BLACK = COLOURS


class Pen(NamedTuple):
    """A colour, with a dash pattern or a marker so that colour is never the only cue."""

    colour: str
    dash: str = "none"
    marker: str = ""

    @classmethod
    def nth(cls, n: int, marker: str = "") -> Pen:
        """Return the pen for the n-th curve of a family."""
        return cls(COLOURS[n], DASHES[n % len(DASHES)], marker)


class Curve:
    """Named points. `legend` stands for the name where several curves share one entry of the legend."""

    def __init__(
        self, name: str, x: Iterable[SupportsFloat], y: Iterable[SupportsFloat], pen: Pen, legend: str = ""
    ) -> None:
        self.name, self.pen, self.legend = name, pen, legend or name
        pairs = ((float(a), float(b)) for a, b in zip(x, y, strict=True))
        self.points = [pair for pair in pairs if math.isfinite(pair[1])]


@dataclass(frozen=True)
class Plot:
    """One pair of axes. `log` names the logarithmic ones: "x", "y" or "xy"."""

    x: str
    y: str
    curves: Sequence[Curve]
    log: str = ""
    title: str = ""
    y_range: tuple[float, float] | None = None


@dataclass(frozen=True)
class Chart:
    """Plots side by side. `name` is that of the files, and `caption` is Markdown."""

    name: str
    title: str
    caption: str
    plots: Sequence[Plot]

    def csv(self) -> str:
        """Return every point, one to a row."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["panel", "curve", "x_name", "x", "y_name", "y"])
        for n, plot in enumerate(self.plots, 1):
            for curve in plot.curves:
                writer.writerows([plot.title or n, curve.name, plot.x, x, plot.y, y] for x, y in curve.points)
        return text.getvalue()
