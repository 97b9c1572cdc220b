"""The remainders of the two series, and the endpoints that follow from them."""

from __future__ import annotations

import statistics
from fractions import Fraction
from typing import Any

from hiprec.certified.green.api import green
from hiprec.paper.endpoints.api import Endpoints, endpoints
from hiprec.paper.perturbation.green import perturbative_green
from hiprec.paper.wkb.api import wkb_green
from hiprec.report.chart import Chart, Curve, Pen, Plot
from hiprec.report.page import Section
from hiprec.report.pens import AUTOMATIC_SPLINE, PAPER_SPLINE, PERTURBATIVE, WKB
from hiprec.report.sampling import PAPER_ENDPOINTS, QUANTITIES, SEXTIC, Sampling
from hiprec.report.values import DIGITS, errors, exactly, rough

_Z = Fraction(1)


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    text = """
        The paper fixes its endpoints by inspection, and closes with the hope that the remainders of its two
        series will give better ones. hiprec bounds both remainders. `hiprec endpoints` chooses κ_L and κ_R
        for each z, and proves a bound on the error of the whole approximation for all κ > 0.
    """
    return Section(
        "Endpoints and remainders", [text, _remainder_chart(sampling), *_endpoint_charts(sampling)]
    )


def _remainder_chart(sampling: Sampling) -> Chart:
    found: dict[Any, Any] = {
        PERTURBATIVE: perturbative_green(SEXTIC, sampling.linear("1.1", "2", "0.05"), _Z, digits=DIGITS + 2),
        WKB: wkb_green(SEXTIC, sampling.geometric(3, 20, 20), _Z, digits=DIGITS + 2),
    }
    plots, medians = [], []
    for name, label in QUANTITIES.items():
        curves = []
        for method, results in found.items():
            kappas, balls = list(results.kappa), getattr(results, name)
            misses = errors(balls, getattr(green(SEXTIC, kappas, _Z, digits=DIGITS), name))
            bounds = [float(value.rad()) for value in balls]
            rings = Pen(method.pen.colour, marker="o" if method is WKB else "s")
            curves.append(Curve(f"{method.name}: bound", kappas, bounds, method.pen))
            curves.append(Curve(f"{method.name}: true error", kappas, misses, rings))
            ratio = statistics.median(bound / miss for bound, miss in zip(bounds, misses, strict=True))
            medians.append(f"{rough(ratio)} for {label} by the {method.name}")
        plots.append(Plot("κ", f"error of {label}", curves, "xy"))
    return Chart(
        "remainders",
        "The proved remainders and the true errors",
        f"""Here α = {SEXTIC.alpha} and z = {exactly(_Z)}, at the paper's orders. The median of
        bound / error is {", ".join(medians[:-1])}, and {medians[-1]}.""",
        plots,
    )


def _endpoint_charts(sampling: Sampling) -> list[Chart]:
    places = sampling.spline_places
    found = {
        PAPER_SPLINE: [endpoints(SEXTIC, z, **PAPER_ENDPOINTS[SEXTIC]) for z in places],
        AUTOMATIC_SPLINE: [endpoints(SEXTIC, z) for z in places],
    }
    ends, bounds, gains = [], [], list[float]()
    for n, label in enumerate(QUANTITIES.values()):
        chosen: dict[Any, list[Endpoints]] = {method: [pair[n] for pair in found[method]] for method in found}
        curves = [
            Curve(f"{method.name}, κ_{side}", places, knots, method.pen, method.name)
            for method, row in chosen.items()
            for side, knots in (("L", [one.kappa_L for one in row]), ("R", [one.kappa_R for one in row]))
        ]
        ends.append(Plot("z", "κ_L and κ_R", curves, title=f"for {label}"))
        sizes = {method: [float(one.error_bound) for one in row] for method, row in chosen.items()}
        curves = [method.curve(places, row, marked=True) for method, row in sizes.items()]
        bounds.append(Plot("z", f"bound of the error of {label}", curves, "y"))
        gains += (old / new for old, new in zip(*sizes.values(), strict=True))
    return [
        Chart(
            "endpoints",
            "The paper's endpoints and the automatic ones",
            "The wall is sextic. In each panel the lower curves are κ_L, and the upper ones κ_R.",
            ends,
        ),
        Chart(
            "endpoint-errors",
            "The proved largest error over all κ",
            f"""At the same orders, the automatic endpoints make it {rough(min(gains))} to {rough(max(gains))}
            times smaller.""",
            bounds,
        ),
    ]
