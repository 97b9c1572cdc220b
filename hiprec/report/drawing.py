"""The picture of a chart."""

from __future__ import annotations

import io
import math
import re
from typing import TYPE_CHECKING

from hiprec.report.chart import Chart, Plot
from hiprec.tables.show.style import LABELS, plot_style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SYMBOLS = {name: LABELS[name] for name in ("T00", "Tzz", "g", "z")} | {
    "g''": LABELS["g_zz"],
    "Tzz'": "$T_{zz}'$",
    "κ": LABELS["kappa"],
    "⟨φ²⟩": LABELS["phi2"],
    "κ_L": LABELS["kappa_L"],
    "κ_R": LABELS["kappa_R"],
}
_SYMBOL = re.compile(rf"(?<![A-Za-z])({'|'.join(sorted(_SYMBOLS, key=len, reverse=True))})(?![A-Za-z])")
_LEGEND_WIDTH, _HANDLE_WIDTH = 130, 10  # in letters


def picture(chart: Chart, kind: str = "svg") -> bytes:
    """Return the file of the picture. The same chart gives the same bytes."""
    from matplotlib.figure import Figure

    with plot_style():
        figure = Figure(figsize=(10, 4.2))
        entries = {}
        for axes, plot in zip(
            figure.subplots(1, len(chart.plots), squeeze=False)[0], chart.plots, strict=True
        ):
            _draw(axes, plot)
            entries.update({str(line.get_label()): line for line in axes.lines})
        legends = {curve.legend for plot in chart.plots for curve in plot.curves}
        rows = math.ceil(sum(len(legend) + _HANDLE_WIDTH for legend in legends) / _LEGEND_WIDTH)
        columns = math.ceil(len(legends) / rows)
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns, handlelength=3)
        file = io.BytesIO()
        figure.savefig(file, format=kind, metadata={"Date": None, "Creator": None})
    return file.getvalue()


def _draw(axes: Axes, plot: Plot) -> None:
    from matplotlib.ticker import LogLocator

    for curve in plot.curves:
        colour, dash, marker = curve.pen
        axes.plot(
            [x for x, _ in curve.points],
            [y for _, y in curve.points],
            color=colour,
            linestyle=dash,
            marker=marker,
            markersize=6 if dash == "none" else 4,
            markerfacecolor="none" if dash == "none" else colour,
            label=_typeset(curve.legend),
        )
    axes.set(xlabel=_typeset(plot.x), ylabel=_typeset(plot.y), title=_typeset(plot.title))
    if "x" in plot.log:
        axes.set_xscale("log")
        low, high = axes.get_xlim()
        if high < 500 * low:  # Powers of ten alone would be too few.
            axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axes.xaxis.set_major_formatter("{x:g}")
    if "y" in plot.log:
        axes.set_yscale("log", nonpositive="mask")
    axes.minorticks_off()
    if plot.y_range:
        axes.set_ylim(plot.y_range)


def _typeset(label: str) -> str:
    return _SYMBOL.sub(lambda match: _SYMBOLS[match[0]], label)
