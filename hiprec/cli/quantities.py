"""The commands for the physical quantities."""

from dataclasses import dataclass
from typing import Annotated

import typer

from hiprec.cli import options as o
from hiprec.cli.tabulating import TableCommand


@dataclass(frozen=True, kw_only=True)
class _Grid:
    """The options of `--method fd`."""

    solver: o.Solver = None
    step: o.Step = None
    f_end: o.FEnd = None
    g_end: o.GEnd = None


@dataclass(frozen=True, kw_only=True)
class Green(_Grid, o.Piecewise, TableCommand):
    """The Green function g at coincident points, and its z derivatives."""

    profile: o.Profile = None
    kappa: o.Kappa = None
    z: o.Z = None
    basis: Annotated[bool, typer.Option("--basis", help="Also give F, F', G, G' and γ.")] = False
    method: o.GreenMethod = None


@dataclass(frozen=True, kw_only=True)
class Stress(_Grid, o.Piecewise, TableCommand):
    """The renormalised ⟨φ²⟩, its second derivative, and the stress tensor."""

    profile: o.Profile = None
    z: o.Z = None
    beta: o.Beta = None
    xi: o.Xi = None
    mu: o.Mu = None
    method: o.StressMethod = None
    cutoff: o.Cutoff = None


@dataclass(frozen=True, kw_only=True)
class Casimir(TableCommand):
    """The pressure and the energy per area of two equal walls that face each other."""

    gap: o.Gap = None


@dataclass(frozen=True, kw_only=True)
class Spectrum(TableCommand):
    """The lowest eigenvalues, each with a proved index: on the half-line, or the whole for a profile."""

    profile: o.Profile = None
    count: Annotated[
        str | None, o.option("--count", help="How many eigenvalues; 10 by default.", metavar="N")
    ] = None
    boundary: o.Boundary = None
