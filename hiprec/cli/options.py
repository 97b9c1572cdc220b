"""The options that commands share. Numbers stay text here, so that they are read exactly."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer


def option(*names: str, help: str, metavar: str = "VALUES", panel: str | None = None) -> Any:
    """Declare an option whose value is text."""
    help = help.replace("[", r"\[")  # rich would take a bracket for markup.
    return typer.Option(*names, help=help, metavar=metavar, rich_help_panel=panel, show_default=False)


Alpha = Annotated[str | None, option("--alpha", help="The exponent α of the wall V = z^α.", panel="Wall")]
Potential = Annotated[
    str | None,
    option("--potential", help='A sum of powers, such as "z^2 + 3*z^6".', metavar="TEXT", panel="Wall"),
]
Profile = Annotated[
    str | None,
    option(
        "--profile", help='Any V on the whole line, such as "2*(1 + tanh(z))".', metavar="EXPR", panel="Wall"
    ),
]
# For the commands that take none, so that they can say which do.
RefusedProfile = Annotated[str | None, typer.Option("--profile", hidden=True)]
Coupling = Annotated[str | None, option("--coupling", help="The factor of V; 1 by default.", panel="Wall")]

Z = Annotated[
    str | None,
    option("--z", help="The position: one value, a,b,c, or start:stop:count, with :log if geometric."),
]
Kappa = Annotated[
    str | None, option("--kappa", help="κ: one value, a,b,c, or start:stop:count, with :log if geometric.")
]
Beta = Annotated[
    str | None, option("--beta", help="β = ξ − 1/4: numbers, conformal or minimal; 0 by default.")
]
Xi = Annotated[str | None, option("--xi", help="The curvature coupling ξ, in the place of --beta.")]
Mu = Annotated[str | None, option("--mu", help="The renormalisation scale μ; 1 by default.")]
Gap = Annotated[str | None, option("--gap", help="The distance between the feet of the walls.")]
Boundary = Annotated[
    str | None, option("--boundary", help="dirichlet (the default) or neumann, at z = 0.", metavar="NAME")
]


def _method_option(name: str, help: str, metavar: str = "N") -> Any:
    return option(name, help=help, metavar=metavar, panel="Method")


GreenMethod = Annotated[
    str | None,
    _method_option("--method", "certified (the default), perturbative, wkb, piecewise or fd.", "NAME"),
]
StressMethod = Annotated[
    str | None, _method_option("--method", "certified (the default), piecewise or fd.", "NAME")
]
Order = Annotated[str | None, _method_option("--order", "The highest power of κ²; 30 by default.")]
SplineOrder = Annotated[
    str | None, _method_option("--spline-order", "The even order of the spline; 8 by default.")
]
KappaLeft = Annotated[
    str | None, _method_option("--kappa-left", "Fix κ_L: one number, or two for g and g''.", "X[,Y]")
]
KappaRight = Annotated[
    str | None, _method_option("--kappa-right", "Fix κ_R: one number, or two for g and g''.", "X[,Y]")
]
Cutoff = Annotated[str | None, _method_option("--cutoff", "Λ, past which g is the WKB formula.", "X")]
Solver = Annotated[
    str | None, _method_option("--solver", "fd: cholesky (the default), banded or ivp.", "NAME")
]
Step = Annotated[str | None, _method_option("--step", "fd: the step of the grid.", "X")]
FEnd = Annotated[str | None, _method_option("--f-end", "fd: where the interval of F ends.", "X")]
GEnd = Annotated[str | None, _method_option("--g-end", "fd: where the interval of G ends.", "X")]
Terms = Annotated[str | None, _method_option("--terms", "The number of WKB terms; 5 by default.")]

Digits = Annotated[
    str | None,
    option("--digits", help="Proved digits of each value; 30 by default.", metavar="N", panel="Output"),
]
Format = Annotated[
    str | None,
    option("--format", help="table, json or csv; by default from -o.", metavar="NAME", panel="Output"),
]
Output = Annotated[
    str | None,
    typer.Option(
        "-o",
        "--output",
        help="Write to this file.",
        metavar="FILE",
        rich_help_panel="Output",
        callback=lambda value: None if value == "-" else value,
    ),
]
Plot = Annotated[
    str | None,
    option("--plot", help="Also draw the table: .png, .svg or .pdf.", metavar="FILE", panel="Output"),
]
Jobs = Annotated[
    str | None, option("--jobs", help="Local processes; 1 by default.", metavar="N", panel="Large tables")
]
Scheduler = Annotated[
    str | None,
    option("--scheduler", help="Run on this Dask cluster.", metavar="ADDRESS", panel="Large tables"),
]


@dataclass(frozen=True, kw_only=True)
class Piecewise:
    """The options of the paper's piecewise scheme."""

    order: Order = None
    terms: Terms = None
    spline_order: SplineOrder = None
    kappa_left: KappaLeft = None
    kappa_right: KappaRight = None
