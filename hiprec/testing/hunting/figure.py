"""The error of a function in ULPs, at the points that were tried."""

from __future__ import annotations

import math

import numpy as np
from flint import arb
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from hiprec.balls.precision import working_precision
from hiprec.checking.verdicts.tolerance import Tolerance
from hiprec.files.atomic import FileName
from hiprec.tables.show.style import COLOURS, LABELS, plot_style, save_figure
from hiprec.testing.hunting.plan import Floats
from hiprec.testing.hunting.truth import Guide, in_floats

_MOST_POINTS = 20_000
_GEOMETRIC_SPAN = 100


def save_ulps(
    path: FileName, guide: Guide, tolerance: Tolerance, points: Floats, values: Floats, worst: int
) -> None:
    """Draw the signed error against one input, or its modulus over two, and mark the worst point."""
    shown = np.arange(0, len(values), math.ceil(len(values) / _MOST_POINTS))
    shown = np.append(shown[np.argsort(points[shown, 0])], worst)
    points, balls = points[shown], [guide.enclose(tuple(point)) for point in points[shown].tolist()]
    with working_precision(128):
        errors = np.array(
            [float(arb(x) - truth) for x, truth in zip(values[shown].tolist(), balls, strict=True)]
        )
    truths = abs(np.array(list(map(float, balls))))
    rtol, atol = in_floats(tolerance)
    with np.errstate(all="ignore"):
        ulps = np.clip(errors / np.spacing(truths), -1e30, 1e30)
        allowed = (atol + rtol * truths) / np.spacing(truths)
    allowed, lost = np.minimum(allowed, 1e30), ~np.isfinite(values[shown])
    label = f"error of {LABELS[guide.question.quantity]} in ULPs"

    with plot_style():
        figure = Figure(figsize=(7.5, 4.2))
        axes = figure.add_subplot()
        if points.shape[1] == 1:
            x, y = points[:, 0], np.where(lost, 0, ulps)
            axes.plot(x[~lost], y[~lost], ".", markersize=2, color=COLOURS[0], rasterized=True)
            for sign, name in ((1, "tolerance"), (-1, None)):
                axes.plot(x[:-1], sign * allowed[:-1], "--", color=COLOURS[1], label=name)
            # The linear part grows with the decades, so that the labels of −1, 0 and 1 stay apart.
            decades = math.log10(max(10, abs(y).max(), allowed.max()))
            axes.set_yscale("symlog", linthresh=1, linscale=max(1, decades / 6))
            axes.locator_params(axis="y", numticks=11)
            axes.set_ylabel(label)
        else:
            x, y = points.T
            sizes = np.clip(np.nan_to_num(abs(ulps)), 0.1, None)
            order = np.argsort(sizes)
            dots = axes.scatter(x[order], y[order], 6, sizes[order], norm=LogNorm(), lw=0, rasterized=True)
            figure.colorbar(dots, label=label)
        for (name, (low, high)), axis in zip(guide.question.ranges, "xy", strict=False):
            scale = "log" if 0 < _GEOMETRIC_SPAN * low <= high else "linear"
            axes.set(**{f"{axis}label": LABELS[name], f"{axis}scale": scale})
        if lost.any():
            axes.plot(x[lost], y[lost], "x", color=COLOURS[3], label="not finite")
        axes.plot(x[-1], y[-1], "o", markersize=9, fillstyle="none", color="black", label="worst")
        figure.legend(loc="outside upper center", ncols=3)
        save_figure(figure, path, "plot")
