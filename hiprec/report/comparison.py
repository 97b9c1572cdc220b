"""The plots that set the approximate stress tensor beside the certified one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from hiprec import fd
from hiprec.certified.stress.api import stress
from hiprec.paper.piecewise.api import piecewise_stress
from hiprec.potentials.walls import PowerWall
from hiprec.report.chart import BLACK, Curve, Pen, Plot
from hiprec.report.pens import AUTOMATIC_SPLINE, CERTIFIED, DIFFERENCES, PAPER_SPLINE, Method
from hiprec.report.sampling import BETAS, PAPER_ENDPOINTS
from hiprec.report.values import DIGITS, beta_text, errors, rough
from hiprec.results import ResultArray


class Tensors(NamedTuple):
    """One method's T00, with a row for each of `BETAS`, and its Tzz, over z."""

    method: Method
    wall: PowerWall
    z: Sequence[Fraction]
    T00: Sequence[Sequence[Any]]
    Tzz: Sequence[Any]

    def between(self, start: float, stop: float) -> Tensors:
        """Keep the points with start ≤ z ≤ stop."""
        kept = [n for n, z in enumerate(self.z) if start <= float(z) <= stop]
        z, Tzz, *T00 = ([row[n] for n in kept] for row in (self.z, self.Tzz, *self.T00))
        return self._replace(z=z, T00=T00, Tzz=Tzz)

    def lines(self) -> list[Curve]:
        """Return T00 as a line for each β."""
        return _lines(self.z, self.T00)

    def marks(self, marker: str) -> list[Curve]:
        """Return T00 as markers, with one entry in the legend."""
        return [
            Curve(
                f"{self.method.name}, {beta_text(beta)}",
                self.z,
                row,
                Pen(BLACK, marker=marker),
                self.method.name,
            )
            for beta, row in zip(BETAS, self.T00, strict=True)
        ]

    def energy_errors(self) -> list[list[float]]:
        """Return the relative errors of T00."""
        true = certified(self.wall, tuple(self.z)).T00
        return [errors(*rows, relative=True) for rows in zip(self.T00, true, strict=True)]

    def median_error(self) -> str:
        """Write the median of those errors."""
        return rough(np.nanmedian(self.energy_errors()))

    def pressure_errors(self, *, relative: bool) -> list[float]:
        """Return the errors of Tzz."""
        return errors(self.Tzz, certified(self.wall, tuple(self.z)).Tzz, relative=relative)

    def error_plot(self, y_range: tuple[float, float]) -> Plot:
        """Return the relative errors of T00 as a plot."""
        curves = _lines(self.z, self.energy_errors(), ".")
        return Plot("z", "relative error of T00", curves, "y", self.method.name, y_range)


@cache
def certified(wall: PowerWall, z: tuple[Fraction, ...]) -> Tensors:
    """Return the certified tensor."""
    return _tensors(CERTIFIED, wall, z, stress(wall, z, _by_row(), digits=DIGITS))


@cache
def differences(wall: PowerWall, z: tuple[Fraction, ...]) -> Tensors:
    """Return the tensor by finite differences."""
    found = fd.stress(wall, z, _by_row())
    return Tensors(DIFFERENCES, wall, z, np.array(found.T00).tolist(), np.array(found.Tzz)[0].tolist())


@cache
def spline(wall: PowerWall, z: tuple[Fraction, ...], *, automatic: bool) -> Tensors:
    """Return the tensor of the piecewise scheme, with automatic endpoints or the paper's."""
    found = piecewise_stress(wall, z, _by_row(), **({} if automatic else PAPER_ENDPOINTS[wall]))
    return _tensors(AUTOMATIC_SPLINE if automatic else PAPER_SPLINE, wall, z, found)


def _by_row() -> list[list[Fraction]]:
    return [[beta] for beta in BETAS]


def _tensors(method: Method, wall: PowerWall, z: Sequence[Fraction], found: ResultArray[Any]) -> Tensors:
    return Tensors(method, wall, z, found.T00.tolist(), found.Tzz[0].tolist())


def _lines(z: Sequence[Fraction], rows: Iterable[Sequence[arb | float]], marker: str = "") -> list[Curve]:
    return [
        Curve(beta_text(beta), z, row, Pen.nth(n, marker))
        for n, (beta, row) in enumerate(zip(BETAS, rows, strict=True))
    ]
