"""The paper's figures 1 to 4: g and g'' by the two series, the spline and finite differences."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from hiprec import fd
from hiprec.certified.green.api import green
from hiprec.certified.spectrum.api import convergence_radius
from hiprec.paper.options import PAPER_ORDER, PAPER_SPLINE_ORDER, PAPER_TERMS
from hiprec.paper.perturbation.green import perturbative_green
from hiprec.paper.piecewise.api import piecewise_green
from hiprec.paper.wkb.api import wkb_green
from hiprec.report.chart import Chart, Curve, Plot
from hiprec.report.page import Section
from hiprec.report.pens import (
    AUTOMATIC_SPLINE,
    CERTIFIED,
    DIFFERENCES,
    PAPER_SPLINE,
    PERTURBATIVE,
    WKB,
    Method,
)
from hiprec.report.sampling import NEAR_FOOT, PAPER_ENDPOINTS, QUANTITIES, SEXTIC, Sampling
from hiprec.report.values import DIGITS, enclosure, errors, exactly, largest, rough

_WHERE = f"α = {SEXTIC.alpha} and z = {exactly(NEAR_FOOT)}"


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    text = f"""
        The stress tensor is an integral over κ of the Green function g and of its second derivative in z.
        The paper takes the perturbation series up to κ^{2 * PAPER_ORDER} for small κ, {PAPER_TERMS} WKB
        terms for large κ, and between them a spline with {PAPER_SPLINE_ORDER} powers of 1/κ. For the sextic
        wall the perturbation series converges for κ < {enclosure(convergence_radius(SEXTIC), 12)}.
        The paper's left endpoint lies just inside that radius, where the series is already poor, so the
        figures also show the spline with [automatic endpoints](#endpoints-and-remainders).
        The [errata](#errata-and-gaps) say more.
    """
    return Section("The Green function", [text, *_series_charts(sampling), *_difference_charts(sampling)])


def _series_charts(sampling: Sampling) -> Iterator[Chart]:
    near_radius = sampling.linear("0.2", "2.1", "0.025")
    kappas = near_radius + sampling.geometric(2.15, 10, 48)
    options: dict[str, Any] = {"z": NEAR_FOOT, "digits": DIGITS + 2}
    between = [kappa for kappa in kappas if 1 <= kappa <= 9]
    found: dict[Method, list[Any]] = {
        PERTURBATIVE: list(perturbative_green(SEXTIC, near_radius, **options)),
        WKB: list(wkb_green(SEXTIC, sampling.geometric(1.25, 10, 36), **options)),
        PAPER_SPLINE: list(piecewise_green(SEXTIC, between, **options, **PAPER_ENDPOINTS[SEXTIC])),
        AUTOMATIC_SPLINE: list(piecewise_green(SEXTIC, between, **options)),
    }
    for name, label in QUANTITIES.items():
        true = [float(value) for value in _certified(kappas, name)]
        values: list[Curve] = [CERTIFIED.curve(kappas, true)]
        misses = []
        for method, results in found.items():
            shown = [result for result in results if _applies(result, name)]
            x, y = [result.kappa for result in shown], [getattr(result, name).mid() for result in shown]
            values.append(method.curve(x, y))
            misses.append(method.curve(x, errors(y, _certified(x, name))))
        low, high = min(0, *true), max(0, *true)
        paper, automatic = (rough(largest(y for _, y in curve.points)) for curve in misses[-2:])
        yield Chart(
            f"series-{name}",
            f"The two series and the spline for {label}",
            f"""Here {_WHERE}. The largest error of the spline on this grid is {paper} with the paper's
            endpoints and {automatic} with automatic ones.""",
            [
                Plot("κ", label, values, "x", y_range=(low - (high - low) / 4, high + (high - low) / 4)),
                Plot("κ", f"error of {label}", misses, "xy", y_range=(1e-14, 100)),
            ],
        )


def _applies(result: Any, name: str) -> bool:
    """Whether κ lies between the endpoints, if the result has any."""
    index = 0 if name == "g" else 2
    left, right = (getattr(result, f"kappa_{side}{index}", result.kappa) for side in "LR")
    return bool(left <= result.kappa <= right)


def _difference_charts(sampling: Sampling) -> Iterator[Chart]:
    kappas = sampling.geometric(0.1, 25, 40)
    found = fd.green(SEXTIC, kappas, NEAR_FOOT).values()
    for name, label in QUANTITIES.items():
        true, numerical = _certified(kappas, name), np.array(found[name]).tolist()
        misses = errors(numerical, true)
        yield Chart(
            f"differences-{name}",
            f"Finite differences for {label}",
            f"""Here {_WHERE}. The error is at most {rough(largest(misses))} on this grid, and the relative
            error at most {rough(largest(errors(numerical, true, relative=True)))}.""",
            [
                Plot("κ", label, [CERTIFIED.curve(kappas, true), DIFFERENCES.marks(kappas, numerical)], "x"),
                Plot("κ", f"error of {label}", [DIFFERENCES.curve(kappas, misses, marked=True)], "xy"),
            ],
        )


def _certified(kappas: list[Any], name: str) -> list[Any]:
    return [getattr(green(SEXTIC, kappa, NEAR_FOOT, digits=DIGITS), name) for kappa in kappas]
