"""The paper's figures 5 to 9: the energy density and the pressure inside the sextic wall."""

from __future__ import annotations

from hiprec.report import comparison
from hiprec.report.chart import Chart, Plot
from hiprec.report.page import Section
from hiprec.report.sampling import SEXTIC, Sampling
from hiprec.report.values import largest, rough


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    dense, places = tuple(sampling.linear("0", "1.6", "0.02")), tuple(sampling.spline_places)
    true = comparison.certified(SEXTIC, dense)
    numerical = comparison.differences(SEXTIC, tuple(sampling.linear("0.05", "1.6", "0.05")))
    automatic, paper = (comparison.spline(SEXTIC, places, automatic=choice) for choice in (True, False))
    methods = paper, automatic, numerical

    def energy(start: float, stop: float) -> list[Plot]:
        lines, crosses, rings = (found.between(start, stop) for found in (true, numerical, automatic))
        return [Plot("z", "T00", lines.lines() + crosses.marks("+") + rings.marks("o"))]

    def pressure(start: float, stop: float) -> Plot:
        lines, crosses, rings = (found.between(start, stop) for found in (true, numerical, automatic))
        curves = [lines.method.curve(lines.z, lines.Tzz)]
        curves += [found.method.marks(found.z, found.Tzz) for found in (crosses, rings)]
        return Plot("z", "Tzz", curves)

    def pressure_errors(relative: bool) -> Plot:
        curves = [f.method.curve(f.z, f.pressure_errors(relative=relative), marked=True) for f in methods]
        return Plot("z", "relative error of Tzz" if relative else "error of Tzz", curves, "y")

    blocks: list[str | Chart] = [
        """
        Lines are certified values. β = ξ − 1/4 is the curvature coupling: −1/12 is conformal, and −1/4 is
        minimal. The pressure does not depend on it. The large errors with the paper's endpoints are those of
        hiprec's spline, whose coefficients are exact, and [need not be the paper's](#errata-and-gaps).
        """,
        Chart(
            "energy-small-z",
            "The energy density at small z",
            "At the foot of the wall it is proportional to β + 1/12.",
            energy(0, 0.8),
        ),
        Chart(
            "energy-large-z",
            "The energy density at large z",
            "Its [changes of sign](#the-zeros-of-the-energy-density) are located below.",
            energy(0.8, 1.6),
        ),
        Chart(
            "energy-errors",
            "The relative errors of the energy density",
            f"""The medians are {paper.median_error()} for the spline with the paper's endpoints,
            {automatic.median_error()} with automatic ones, and {numerical.median_error()} for finite
            differences. They peak where T00 is nearly 0, as it is near the foot for the conformal β.""",
            [found.error_plot((1e-13, 1e12)) for found in methods],
        ),
        Chart(
            "pressure",
            "The pressure",
            "The left panel enlarges the range near the foot.",
            [pressure(0, 0.8), pressure(0, 1.6)],
        ),
        Chart(
            "pressure-errors",
            "The errors of the pressure",
            f"""The absolute error reaches {rough(largest(automatic.pressure_errors(relative=False)))} for the
            spline with automatic endpoints, and {rough(largest(numerical.pressure_errors(relative=False)))}
            for finite differences. It does not fall towards the foot as Tzz does, so the relative error
            grows there, as the paper observes.""",
            [pressure_errors(relative=True), pressure_errors(relative=False)],
        ),
    ]
    return Section("The stress tensor of the sextic wall", blocks)
