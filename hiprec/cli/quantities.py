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
    terms: o.Terms = None,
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
    digits: o.Digits = None,
    format: o.Format = None,
    output: o.Output = None,
    plot: o.Plot = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """The renormalised ⟨φ²⟩, its second derivative, and the stress tensor."""
    make_table("stress", **locals())
