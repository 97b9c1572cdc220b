"""The approach to a Dirichlet plane at z = 1, as α grows."""

from __future__ import annotations

import math

from hiprec.certified.green.api import green
from hiprec.certified.stress.api import stress
from hiprec.potentials.walls import PowerWall
from hiprec.report.chart import BLACK, BLUE, RED, Chart, Curve, Pen, Plot
from hiprec.report.page import Section, Table
from hiprec.report.sampling import Sampling
from hiprec.report.values import DIGITS, enclosure, exactly, rough

_Z = -1
_PLOT_DIGITS = 6


def dirichlet(distance: float) -> dict[str, float]:
    """Return ⟨φ²⟩, and T00 at β = 0, at a distance from a Dirichlet plane."""
    return {"phi2": -1 / (16 * math.pi**2 * distance**2), "T00": 1 / (32 * math.pi**2 * distance**4)}


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    alphas = sampling.some([2, 3, 4, 6, 8, 12, 20, 30, 50, 100, 200])
    found = [stress(PowerWall(alpha), _Z, digits=DIGITS) for alpha in alphas]
    depths = [float(green(PowerWall(alpha), 0, 0).g) for alpha in alphas]

    def misses(name: str, planes: list[float]) -> list[float]:
        pairs = zip(found, planes, strict=True)
        return [abs(result.to_float()[name] / dirichlet(plane - _Z)[name] - 1) for result, plane in pairs]

    curves = [
        Curve(f"{label}, plane at {where}", alphas, misses(name, planes), Pen(colour, dash, marker))
        for where, planes, dash in (("z = 1", [1.0] * len(alphas), "-"), ("z = γ(0)", depths, "--"))
        for name, label, colour, marker in (("phi2", "⟨φ²⟩", BLUE, "o"), ("T00", "T00", RED, "s"))
    ]
    text = f"""
        The paper's real interest is α ≫ 1, where the wall becomes a Dirichlet plane at z = 1. At a distance d
        from such a plane, ⟨φ²⟩ = −1/(16π²d²), and T00 = 1/(32π²d⁴) for β = 0. The approach is slow, because
        long waves are reflected at the depth γ(0) = −1/F'(0), which tends to 1 only like (ln α)/α. At
        α = {alphas[-1]} and z = {exactly(_Z)}, ⟨φ²⟩ differs by {rough(100 * curves[0].points[-1][1])}% from
        its limit, but by only {rough(curves[2].points[-1][1])} of its size from the value for a plane at
        γ(0).
    """
    rows = [
        [str(alpha), rough(depth, 6), *(enclosure(result.values()[name], DIGITS) for name in ("phi2", "T00"))]
        for alpha, depth, result in zip(alphas, depths, found, strict=True)
        if alpha in (6, 20, 50, 100, 200)
    ]
    rows.append(["∞", "1", *(rough(value, 12) for value in dirichlet(1 - _Z).values())])
    table = Table(["α", "γ(0)", f"⟨φ²⟩ at z = {exactly(_Z)}", f"T00 at z = {exactly(_Z)}"], rows)
    approach = Chart(
        "hard-wall-limit",
        "The relative difference from a Dirichlet plane",
        f"The values are those outside the wall, at z = {exactly(_Z)}, for β = 0.",
        [Plot("α", "relative difference", curves, "xy")],
    )
    return Section("Hard walls", [text, table, _profiles(sampling), approach])


def _profiles(sampling: Sampling) -> Chart:
    places = sampling.linear("-0.5", "0.5", "0.1") + sampling.linear("0.55", "0.95", "0.05")
    found = {
        f"α = {alpha}": (Pen.nth(n), stress(PowerWall(alpha), places, digits=_PLOT_DIGITS).to_float())
        for n, alpha in enumerate(sampling.some([6, 20, 50, 200]))
    }
    plots = []
    for name, label in (("phi2", "|⟨φ²⟩|"), ("T00", "|T00|")):
        curves = [Curve(wall, places, abs(values[name]), pen) for wall, (pen, values) in found.items()]
        limit = (abs(dirichlet(1 - float(z))[name]) for z in places)
        plots.append(
            Plot("z", label, [*curves, Curve("Dirichlet plane", places, limit, Pen(BLACK, "-"))], "y")
        )
    return Chart(
        "hard-walls",
        "Harder and harder walls",
        """Here β = 0. The harder the wall, the farther its values follow those of the plane, which diverge at
        z = 1. The dip for α = 6 is a zero of T00.""",
        plots,
    )
