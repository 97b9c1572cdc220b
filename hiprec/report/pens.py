"""The name and the look of each method, which are the same in every figure."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, SupportsFloat

from hiprec.report.chart import BLACK, BLUE, GREEN, ORANGE, PURPLE, RED, Curve, Pen


class Method(NamedTuple):
    """A way to compute g or the stress tensor."""

    name: str
    pen: Pen

    def curve(self, x: Iterable[SupportsFloat], y: Iterable[SupportsFloat], *, marked: bool = False) -> Curve:
        """Return a line, which is `marked` at its points if they are few."""
        return Curve(self.name, x, y, self.pen if marked else self.pen._replace(marker=""))

    def marks(self, x: Iterable[SupportsFloat], y: Iterable[SupportsFloat]) -> Curve:
        """Return markers with no line."""
        return Curve(self.name, x, y, self.pen._replace(dash="none"))


CERTIFIED = Method("certified", Pen(BLACK, "-"))
PERTURBATIVE = Method("perturbation series", Pen(GREEN, "--"))
WKB = Method("WKB series", Pen(RED, "-."))
PAPER_SPLINE = Method("spline, the paper's endpoints", Pen(PURPLE, ":", "^"))
AUTOMATIC_SPLINE = Method("spline, automatic endpoints", Pen(BLUE, "-", "o"))
DIFFERENCES = Method("finite differences", Pen(ORANGE, "--", "s"))
