"""The stress through two soft walls and the gap between them, as one profile."""

from __future__ import annotations

from fractions import Fraction

from hiprec.certified.casimir.api import casimir
from hiprec.certified.stress.api import stress
from hiprec.potentials.profile import Profile
from hiprec.report.chart import BLACK, Chart, Curve, Pen, Plot
from hiprec.report.page import Section, Table
from hiprec.report.sampling import SEXTIC, Sampling
from hiprec.report.values import DIGITS, enclosure, exactly

_GAP = 1
_CAVITY = Profile(f"max(z - {_GAP}/2, 0)^6 + max(-z - {_GAP}/2, 0)^6")
_IN_THE_GAP = (Fraction(0), Fraction(1, 4))
_CHART_DIGITS = 6


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    pressure = casimir(SEXTIC, _GAP, digits=DIGITS).pressure
    text = f"""
        The paper's tensor formula holds for any potential, so both walls can be taken at once, as the profile
        `{_CAVITY}`. In the gap V' = 0, so Tzz is constant there, and it must be the pressure of the last
        section. The two come by different routes: Taylor steps through both walls, and the reflection at one.
    """
    rows = [
        [f"Tzz at z = {exactly(z)}", enclosure(stress(_CAVITY, z, digits=DIGITS).Tzz, DIGITS)]
        for z in sampling.some(list(_IN_THE_GAP))
    ]
    table = Table(["Quantity", "Value"], [*rows, ["the pressure of `casimir`", enclosure(pressure, DIGITS)]])
    return Section("Through both walls", [text, table, _chart(sampling, float(pressure))])


def _chart(sampling: Sampling, pressure: float) -> Chart:
    # The grid steps over the feet, which are breaks. V is even, so one half gives both.
    half = sampling.linear("0.0125", "1.7125", "0.025")
    places, betas = [-z for z in reversed(half)] + half, {"β = 0": "0", "conformal": "conformal"}
    results = {
        name: stress(_CAVITY, half, beta, digits=_CHART_DIGITS).to_float() for name, beta in betas.items()
    }

    def curve(name: str, coupling: str, quantity: str, n: int) -> Curve:
        values = list(results[coupling][quantity])
        return Curve(name, places, values[::-1] + values, Pen.nth(n))

    energies = [curve(name, name, "T00", n) for n, name in enumerate(betas)]
    level = Curve("pressure between the walls", [places[0], places[-1]], [pressure] * 2, Pen(BLACK, "-"))
    return Chart(
        "cavity",
        "The stress through two sextic walls and their gap",
        f"The feet are at z = ±{exactly(Fraction(_GAP, 2))}. Deep in either wall, its own stress takes over.",
        [
            Plot("z", "⟨φ²⟩", [curve("⟨φ²⟩", "conformal", "phi2", 2)]),
            Plot("z", "T00", energies),
            Plot("z", "Tzz", [curve("Tzz", "conformal", "Tzz", 3), level]),
        ],
    )
