"""The commands for the paper's expansions."""

from dataclasses import dataclass
from typing import Annotated

import typer

from hiprec.cli import options as o
from hiprec.cli.tabulating import TableCommand


@dataclass(frozen=True, kw_only=True)
class Coefficients(TableCommand):
    """The coefficients F_n and G_n of the series in κ², and their z derivatives."""

    z: o.Z = None
    order: o.Order = None


@dataclass(frozen=True, kw_only=True)
class Wkb(TableCommand):
    """Fröman's terms q₀, q₂, … of the WKB series, at a point or as formulas."""

    kappa: o.Kappa = None
    z: o.Z = None
    terms: o.Terms = None
    symbolic: Annotated[
        bool, typer.Option("--symbolic", help="Give formulas; --format may also be text or latex.")
    ] = False

    def run(self) -> None:
        if not self.symbolic:
            return super().run()
        from hiprec.cli.formulas import write_formulas

        own = ("symbolic", "terms", "format", "output")
        others = {name: value for name, value in vars(self).items() if name not in own}
        return write_formulas(others, terms=self.terms, format=self.format, output=self.output)


@dataclass(frozen=True, kw_only=True)
class Endpoints(o.Piecewise, TableCommand):
    """The endpoints and the spline of the piecewise g and g'', with a proved error for all κ > 0."""

    z: o.Z = None
    tol: Annotated[
        str | None, o.option("--tol", help="Choose the orders too, to meet this absolute error.")
    ] = None
