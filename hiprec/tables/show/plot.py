"""A table as a figure: one panel for each value, and one curve for each setting of the other inputs."""

from __future__ import annotations

import math
import textwrap
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from hiprec.errors import InputError
from hiprec.files.atomic import FileName
from hiprec.tables.format.contents import Stored
from hiprec.tables.schema import cell_types
from hiprec.tables.schema.catalogue import TABULATED
from hiprec.tables.show import screen
from hiprec.tables.show.style import LABELS, plot_style, save_figure

_MAX_LEGEND = 14
_MAX_MARKERS = 25
_LINEAR_SPAN = 1e4


def save_plot(table: Stored, path: FileName, argument: str = "path") -> None:
    """Draw a table into a file."""
    if table.layout.kind_name not in TABULATED:
        raise InputError(
            f"a table of the kind {table.layout.kind_name} has no plot; that of a fit is `Fit.plot`"
        )
    with plot_style():
        save_figure(draw(table), path, argument)


def draw(table: Stored) -> Figure:
    """Draw the midpoints against the numeric input that takes the most values."""
    if not table.lines:
        empty = Figure(figsize=(4.8, 1))
        empty.suptitle(screen.title(table, ()))
        return empty
    columns = table.layout.columns
    names = [name for name in table.layout.values if name in table.layout.kind.drawn]
    across = _abscissa(table)
    others = [name for name in table.varying if name != across]
    points: dict[str, list[list[float]]] = defaultdict(list)
    for row in table.rows():
        label = ", ".join(f"{LABELS.get(name, name)} = {row[name]}" for name in others)
        points[label].append([columns[name].approximate(row[name]) for name in (across, *names)])
    curves = {label: np.array(sorted(rows, key=lambda row: row[0])) for label, rows in points.items()}

    wide = 2 if len(names) == 4 else min(len(names), 3)
    high = math.ceil(len(names) / wide)
    figure = Figure(figsize=(3.8 * wide + (3 if others else 1), 3.1 * high + 0.5))
    for index, name in enumerate(names, 1):
        axes = figure.add_subplot(high, wide, index)
        shown = f"{name}_n" if table.layout.kind_name == "coefficients" else name
        _panel(axes, {label: rows[:, [0, index]] for label, rows in curves.items()}, across, shown)
    if columns[across] is cell_types.INDEX:
        for axes in figure.axes:
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True))
    if others:
        lines = figure.axes[0].get_lines()
        listed = np.linspace(0, len(lines) - 1, min(len(lines), _MAX_LEGEND)).round().astype(int)
        title = None if len(lines) <= _MAX_LEGEND else f"{_MAX_LEGEND} of {len(lines)} curves"
        figure.legend(handles=[lines[index] for index in listed], loc="outside right center", title=title)
    figure.suptitle(textwrap.fill(screen.title(table, table.varying), int(10 * figure.get_figwidth())))
    return figure


def _abscissa(table: Stored) -> str:
    columns = table.layout.columns
    numeric = [
        column.name for column in table.layout.kind.inputs if column.numeric and column.name in columns
    ]
    seen: dict[str, set[str]] = {name: set() for name in table.varying if not columns[name].is_text}
    for row in table.rows():
        for name, values in seen.items():
            values.add(row[name])
    return max(seen, key=lambda name: len(seen[name]), default="z" if "z" in numeric else numeric[-1])


def _panel(axes: Axes, curves: dict[str, NDArray[np.float64]], across: str, name: str) -> None:
    x, y = np.concatenate(list(curves.values())).T
    label = LABELS.get(name, name)
    # A smooth curve is small near its zeros, so the lowest quarter of the values does not count.
    sizes = np.abs(y[np.isfinite(y) & (y != 0)])
    span = 1 if name == "error_bound" else _LINEAR_SPAN
    logarithmic = sizes.size > 0 and sizes.max() / span > np.quantile(sizes, 0.25)
    logarithmic = logarithmic and (across == "n" or y.all())  # A logarithmic axis would hide exact zeros.
    for index, (title, curve) in enumerate(curves.items()):
        look: dict[str, Any] = {"marker": "o" if len(curve) <= _MAX_MARKERS else ""}
        if len(curves) > _MAX_LEGEND:
            look |= {"color": colormaps["viridis"](index / len(curves)), "linestyle": "-"}
        axes.plot(curve[:, 0], np.abs(curve[:, 1]) if logarithmic else curve[:, 1], label=title, **look)
    if logarithmic:
        axes.set_yscale("log", nonpositive="mask")
    if not np.isfinite(y).any():
        remark = "diverges" if np.isnan(y).all() else "beyond the range of floats"
        axes.text(0.5, 0.5, remark, transform=axes.transAxes, ha="center")
    steps = np.diff(np.unique(x))
    if x.min() > 0 and steps.size > 1 and steps.max() > 30 * steps.min() and x.max() >= 100 * x.min():
        axes.set_xscale("log")
    axes.set_xlabel(LABELS.get(across, across))
    axes.set_ylabel(f"|{label}|" if logarithmic and (y < 0).any() else label)
