"""The commands for the physical quantities. Each hands all its options, by name, to `make_table`."""

from __future__ import annotations

from typing import Annotated

import typer

from hiprec.cli import options as o
from hiprec.cli.tabulating import make_table


def green(
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    coupling: o.Coupling = None,
    kappa: o.Kappa = None,
    z: o.Z = None,
    basis: Annotated[bool, typer.Option("--basis", help="Also give F, F', G, G' and γ.")] = False,
    method: o.GreenMethod = None,
    order: o.Order = None,
    terms: o.Terms = None,
    spline_order: o.SplineOrder = None,
    kappa_left: o.KappaLeft = None,
    kappa_right: o.KappaRight = None,
    solver: o.Solver = None,
    step: o.Step = None,
    f_end: o.FEnd = None,
    g_end: o.GEnd = None,
    digits: o.Digits = None,
    format: o.Format = None,
    output: o.Output = None,
    plot: o.Plot = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """The Green function g at coincident points, and its z derivatives."""
    make_table("green", **locals())


def stress(
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    coupling: o.Coupling = None,
    z: o.Z = None,
    beta: o.Beta = None,
    mu: o.Mu = None,
    method: o.StressMethod = None,
    order: o.Order = None,
    terms: o.Terms = None,
    spline_order: o.SplineOrder = None,
    kappa_left: o.KappaLeft = None,
    kappa_right: o.KappaRight = None,
    cutoff: o.Cutoff = None,
    solver: o.Solver = None,
    step: o.Step = None,
    f_end: o.FEnd = None,
    g_end: o.GEnd = None,
    digits: o.Digits = None,
    format: o.Format = None,
    output: o.Output = None,
    plot: o.Plot = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """The renormalised ⟨φ²⟩, its second derivative, and the stress tensor."""
    make_table("stress", **locals())


def casimir(
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    coupling: o.Coupling = None,
    gap: o.Gap = None,
    digits: o.Digits = None,
    format: o.Format = None,
    output: o.Output = None,
    plot: o.Plot = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """The pressure and the energy per area of two equal walls that face each other."""
    make_table("casimir", **locals())


def spectrum(
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    coupling: o.Coupling = None,
    count: Annotated[
        str | None, o.option("--count", help="How many eigenvalues; 10 by default.", metavar="N")
    ] = None,
    boundary: o.Boundary = None,
    digits: o.Digits = None,
    format: o.Format = None,
    output: o.Output = None,
    plot: o.Plot = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """The lowest eigenvalues of the half-line, each with a proved index."""
    make_table("spectrum", **locals())
