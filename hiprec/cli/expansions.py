"""The commands for the paper's expansions. Each hands all its options, by name, to `make_table`."""

from __future__ import annotations

from typing import Annotated

import typer

from hiprec.cli import options as o
from hiprec.cli.tabulating import make_table


def coefficients(
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    coupling: o.Coupling = None,
    z: o.Z = None,
    order: o.Order = None,
    digits: o.Digits = None,
    format: o.Format = None,
    output: o.Output = None,
    plot: o.Plot = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """The coefficients F_n and G_n of the series in κ², and their z derivatives."""
    make_table("coefficients", **locals())


def wkb(
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    coupling: o.Coupling = None,
    kappa: o.Kappa = None,
    z: o.Z = None,
    terms: o.Terms = None,
    symbolic: Annotated[
        bool, typer.Option("--symbolic", help="Give formulas; --format may also be text or latex.")
    ] = False,
    digits: o.Digits = None,
    format: o.Format = None,
    output: o.Output = None,
    plot: o.Plot = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Fröman's terms q₀, q₂, … of the WKB series, at a point or as formulas."""
    options = {name: value for name, value in locals().items() if name != "symbolic"}
    if symbolic:
        from hiprec.cli.formulas import write_formulas

        write_formulas(**options)
    else:
        make_table("wkb", **options)


def endpoints(
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    coupling: o.Coupling = None,
    z: o.Z = None,
    tol: Annotated[
        str | None, o.option("--tol", help="Choose the orders too, to meet this absolute error.")
    ] = None,
    order: o.Order = None,
    terms: o.Terms = None,
    spline_order: o.SplineOrder = None,
    kappa_left: o.KappaLeft = None,
    kappa_right: o.KappaRight = None,
    digits: o.Digits = None,
    format: o.Format = None,
    output: o.Output = None,
    plot: o.Plot = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """The endpoints and the spline of the piecewise g and g'', with a proved error for all κ > 0."""
    make_table("endpoints", **locals())
