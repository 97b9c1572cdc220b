"""The paper's figures 12 and 13: the quadratic wall, which has a closed form."""

from __future__ import annotations

from flint import arb

from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_for, working_precision
from hiprec.certified.green.api import green
from hiprec.report import comparison
from hiprec.report.chart import BLACK, Chart, Pen, Plot
from hiprec.report.closed_form import CUTOFF, quadratic_green, quadratic_tensors
from hiprec.report.comparison import Tensors
from hiprec.report.page import Section
from hiprec.report.pens import Method
from hiprec.report.sampling import QUADRATIC, Sampling
from hiprec.report.values import at_most

_GREEN_DIGITS = 50


def section(sampling: Sampling) -> Section:
    """Compute the section."""
    places = tuple(sampling.linear("0.1", "2", "0.1"))
    true = comparison.certified(QUADRATIC, tuple(sampling.linear("0.04", "2", "0.04")))
    spline = comparison.spline(QUADRATIC, places, automatic=False)
    by_z = [quadratic_tensors(z) for z in places]
    closed = Tensors(
        Method("from the closed form of g", Pen(BLACK)),
        QUADRATIC,
        places,
        [[tensor["T00"] for tensor in row] for row in zip(*by_z, strict=True)],
        [row[0]["Tzz"] for row in by_z],
    )
    count, distance = _closed_form_distance(sampling)
    text = f"""
        For V = z² the solutions are parabolic cylinder functions. At {count} pairs of κ and z, the certified
        g and g'' at {_GREEN_DIGITS} digits differ from that closed form by at most {at_most(distance)} of
        their size. The paper compares its energy density with data of an earlier work. Here their place is
        taken by the paper's tensor formula in floats, with the closed form for κ up to {CUTOFF} and the WKB
        series beyond.
    """

    charts = [
        Chart(
            "quadratic-energy",
            "The energy density inside the quadratic wall",
            "Lines are certified values. Except for the conformal β, T00 diverges at the foot like ln z.",
            [Plot("z", "T00", true.lines() + closed.marks("+") + spline.marks("o"))],
        ),
        Chart(
            "quadratic-errors",
            "The relative errors of the energy density inside the quadratic wall",
            f"""The medians are {spline.median_error()} for the spline, and {closed.median_error()} for the
            closed form in floats. They peak where T00 is nearly 0.""",
            [found.error_plot((1e-13, 100)) for found in (spline, closed)],
        ),
    ]
    return Section("The quadratic wall", [text, *charts])


def _closed_form_distance(sampling: Sampling) -> tuple[int, arb]:
    """Return the number of points, and a bound of the relative differences of g and g'' at them."""
    points = [(kappa, z) for kappa in sampling.geometric(0.01, 30, 8) for z in sampling.geometric(0.01, 2, 5)]
    distance = arb(0)
    with working_precision(2 * bits_for(_GREEN_DIGITS) + 256):
        for kappa, z in points:
            found, (g, g_zz) = (
                green(QUADRATIC, kappa, z, digits=_GREEN_DIGITS),
                quadratic_green(ball(kappa), z),
            )
            distance = distance.max(abs(found.g / g - 1)).max(abs(found.g_zz / g_zz - 1))
    return len(points), distance
