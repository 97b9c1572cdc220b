"""The true error of a fit at sample points, drawn against its proved bound."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.files.atomic import FileName
from hiprec.fits.approximation import Approximation, subject_of
from hiprec.fits.sampling import finite_values
from hiprec.tables.show.style import LABELS, figure_format, plot_style, save_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import NDArray

# In each input, with one input and with two.
_POINTS = {1: 300, 2: 30}
_BITS = 384


def save_error_plot(fit: Approximation, path: FileName, argument: str = "path") -> None:
    """Draw a panel for each quantity."""
    figure_format(path, argument)
    count = _POINTS[len(fit.inputs)]
    axes = [[a + (b - a) * Fraction(8 * k + 3, 8 * count) for k in range(count)] for a, b in fit.ranges]
    measured = _measure(fit, axes)
    with plot_style():
        figure = Figure(figsize=(7, 0.8 + 2.2 * len(fit.quantities)))
        figure.suptitle(
            f"Fit for V = {fit.wall}: rtol = {float(fit.rtol):g}, atol = {float(fit.atol):g}", wrap=True
        )
        panels = figure.subplots(len(fit.quantities), sharex=True, squeeze=False)[:, 0]
        for panel, name in zip(panels, fit.quantities, strict=True):
            (_curves if len(axes) == 1 else _map)(panel, name, np.array(axes, float), measured[name])
        panels[-1].set_xlabel(LABELS[fit.inputs[-1]])
        if len(axes) == 1:
            figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
        save_figure(figure, path, argument)


def _measure(fit: Approximation, axes: list[list[Fraction]]) -> dict[str, NDArray[np.float64]]:
    """Return the tolerance, the cell's bound and the true error at each point."""
    subject, digits = (
        subject_of(fit),
        6 + math.ceil(-math.log10(fit.rtol or min(fit.atol, Fraction(1)) / 1000)),
    )
    found: dict[str, list[list[float]]] = {name: [] for name in fit.quantities}
    for point in product(*axes):
        truths = finite_values(subject, point, min(digits, 70), fit.quantities)
        with working_precision(_BITS):
            for (name, truth), piece in zip(truths.items(), fit.pieces, strict=True):
                value = piece.cell_at(point).enclose(point)
                sizes = ball(fit.atol) + ball(fit.rtol) * abs(truth), value.rad(), value.mid() - truth.mid()
                found[name].append([math.exp(rough_log(size)) or math.nan for size in sizes])
    return {name: np.array(rows).T for name, rows in found.items()}


def _curves(panel: Axes, name: str, axes: NDArray[np.float64], measured: NDArray[np.float64]) -> None:
    tolerance, bound, error = measured
    panel.plot(axes[0], tolerance, label="tolerance")
    panel.plot(axes[0], bound, label="proved bound", drawstyle="steps-mid")
    panel.plot(axes[0], error, ".", label="true error", markersize=2)
    if np.isfinite(measured).any():
        panel.set_yscale("log")
    panel.set_ylabel(f"error of {LABELS[name]}")


def _map(panel: Axes, name: str, axes: NDArray[np.float64], measured: NDArray[np.float64]) -> None:
    share = (measured[2] / measured[1]).reshape(len(axes[0]), -1)
    mesh = panel.pcolormesh(axes[1], axes[0], share, norm=LogNorm(1e-4, 1))
    panel.figure.colorbar(mesh, ax=panel, label=f"error of {LABELS[name]} / bound")
    panel.set_ylabel(LABELS["kappa"])
    panel.grid(visible=False)
