"""The pressure near the foot, which the paper's methods cannot reach."""

from __future__ import annotations

from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_for, working_precision
from hiprec.certified.stress.api import stress
from hiprec.report import comparison
from hiprec.report.chart import Chart, Curve, Pen, Plot
from hiprec.report.page import Section, Table
from hiprec.report.sampling import SEXTIC, Sampling
from hiprec.report.values import DIGITS, enclosure, exactly, rough

_TABLE_DIGITS = 30


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    at_foot = stress(SEXTIC, 0, digits=_TABLE_DIGITS).phi2
    rows = []
    for z in sampling.geometric(0.1, 0.0001, 4):
        Tzz = stress(SEXTIC, z, digits=_TABLE_DIGITS).Tzz
        with working_precision(bits_for(_TABLE_DIGITS)):
            ratio = -2 * Tzz / (SEXTIC.potential(ball(z)) * at_foot)
        rows.append([exactly(z), enclosure(Tzz, _TABLE_DIGITS), rough(ratio, 7)])
    text = f"""
        Near the foot the paper's formula for Tzz is a difference of terms that grow like z⁻⁴, and the paper
        calls an accurate value unfeasible with its methods. Written as finite parts of integrals of g, the
        tensor has no such terms, and the pressure can be had to full relative accuracy. By the conservation
        law it starts as −V⟨φ²⟩(0)/2, where ⟨φ²⟩(0) = {enclosure(at_foot, DIGITS)} for the sextic wall.
    """
    table = Table(["z", "Tzz", "Tzz / (−V⟨φ²⟩(0)/2)"], rows)
    return Section("The pressure at small z", [text, table, _chart(sampling)])


def _chart(sampling: Sampling) -> Chart:
    places = tuple(sampling.geometric(0.001, 1, 19))
    true = comparison.certified(SEXTIC, places)
    approximate = (
        comparison.spline(SEXTIC, tuple(sampling.spline_places), automatic=True).between(0, 1),
        comparison.differences(SEXTIC, places),
    )
    values = [true.method.curve(places, map(abs, true.Tzz))]
    values += [found.method.marks(found.z, map(abs, found.Tzz)) for found in approximate]
    radii = [float(value.rad()) / abs(float(value)) for value in true.Tzz]
    misses = [f.method.curve(f.z, f.pressure_errors(relative=True), marked=True) for f in approximate]
    misses.append(Curve("certified: radius", places, radii, Pen(true.method.pen.colour, ":")))
    return Chart(
        "small-pressure",
        "The pressure inside the sextic wall, down to the foot",
        f"""The paper's two methods level off at their absolute errors. The certified values, here asked for
        {DIGITS} digits, do not.""",
        [Plot("z", "|Tzz|", values, "xy"), Plot("z", "relative error of Tzz", misses, "xy")],
    )
