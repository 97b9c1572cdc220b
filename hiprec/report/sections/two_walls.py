"""The force between two soft walls."""

from __future__ import annotations

import math
from fractions import Fraction

from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_for, working_precision
from hiprec.certified.casimir.api import casimir
from hiprec.potentials.walls import PowerWall
from hiprec.report.chart import BLACK, Chart, Curve, Pen, Plot
from hiprec.report.page import Section, Table
from hiprec.report.sampling import SEXTIC, Sampling
from hiprec.report.values import DIGITS, enclosure, exactly, rough

_GAP, _STEP, _WORK_DIGITS = 1, Fraction(1, 10**15), 50


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    alphas, gaps = sampling.some([6, 20, 50, 200]), sampling.linear("0", "6", "0.25")
    near, middle, far = casimir(SEXTIC, [_GAP - _STEP, _GAP, _GAP + _STEP], digits=_WORK_DIGITS)
    with working_precision(bits_for(_WORK_DIGITS)):
        mismatch = abs((near.energy - far.energy) / ball(2 * _STEP) / middle.pressure - 1)
    text = f"""
        The soft wall was invented so that the principle of virtual work should hold. `hiprec casimir` gives
        the pressure and the energy per area of two equal walls whose feet are a gap a apart. For two sextic
        walls at a = {_GAP}, the pressure and a central difference of −d(energy)/da with step {exactly(_STEP)}
        differ by {rough(mismatch)} of their size; that figure is measured, and includes the error of the
        quotient. As α grows, the pressure tends to Casimir's −π²/(480 (a + 2)⁴).
    """
    rows = []
    for alpha in alphas:
        result = casimir(PowerWall(alpha), _GAP, digits=DIGITS)
        share = rough(float(result.pressure) / _dirichlet(_GAP), 4)
        rows.append([str(alpha), enclosure(result.pressure, DIGITS), enclosure(result.energy, DIGITS), share])
    table = Table(["α", f"Pressure at a = {_GAP}", f"Energy at a = {_GAP}", "Pressure / Casimir's"], rows)
    return Section("Two walls", [text, table, _chart(alphas, gaps)])


def _chart(alphas: list[int], gaps: list[Fraction]) -> Chart:
    limit = [_dirichlet(gap) for gap in gaps]
    sizes, shares = [], []
    for n, alpha in enumerate(alphas):
        pressure = casimir(PowerWall(alpha), gaps, digits=8).to_float()["pressure"]
        sizes.append(Curve(f"α = {alpha}", gaps, -pressure, Pen.nth(n)))
        shares.append(Curve(f"α = {alpha}", gaps, pressure / limit, Pen.nth(n)))
    sizes.append(Curve("Dirichlet planes", gaps, map(abs, limit), Pen(BLACK, "-")))
    return Chart(
        "two-walls",
        "The attraction between two walls",
        "It stays finite when the feet touch, since short waves go deep into both walls.",
        [Plot("gap a", "−pressure", sizes, "y"), Plot("gap a", "pressure / Casimir's", shares)],
    )


def _dirichlet(gap: Fraction | int) -> float:
    return -(math.pi**2) / (480 * float(gap + 2) ** 4)
