"""`hiprec fit` and `hiprec zeros`."""

import sys
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from hiprec.cli import options as o
from hiprec.cli.terminal import progress_bar, say
from hiprec.errors import refuse
from hiprec.files.atomic import writable
from hiprec.tables.format.contents import Stored
from hiprec.tables.format.write import choose_format, table_lines, write_file
from hiprec.tables.run.request import DEFAULT_DIGITS
from hiprec.tables.schema.inputs import BETA, WALL, as_beta, read_axis, read_point, wall_of
from hiprec.tables.show.style import figure_format
from hiprec.tables.table import stored_form


@dataclass(frozen=True, kw_only=True)
class _OnRange:
    """The options that both commands share."""

    alpha: o.Alpha = None
    potential: o.Potential = None
    profile: o.Profile = None
    coupling: o.Coupling = None
    z: Annotated[str | None, o.option("--z", help="The range low:high.", metavar="RANGE")] = None
    kappa: Annotated[str | None, o.option("--kappa", help="κ, for a value of green.", metavar="X")] = None
    beta: Annotated[
        str | None, o.option("--beta", help="β = ξ − 1/4, conformal or minimal; 0 by default.", metavar="X")
    ] = None
    xi: o.Xi = None
    mu: o.Mu = None
    output: o.Output = None

    def wall(self) -> Any:
        """Return the wall or the profile that the options name."""
        return wall_of(read_point(WALL, vars(self)))

    def inputs(self) -> dict[str, Any]:
        """Return κ, z, μ and β, which may be given by ξ."""
        if (beta := as_beta(vars(self)).get("beta")) is not None:
            beta, *others = read_axis(BETA, beta)
            if others:
                name = "beta" if self.xi is None else "xi"
                raise refuse(name, vars(self)[name], "must be one value here")
        return {"kappa": self.kappa, "z": self.z, "beta": beta, "mu": self.mu}

    def write(self, table: Stored, format: str) -> None:
        """Write a table to the file, or else to stdout."""
        if self.output is None:
            sys.stdout.writelines(f"{line}\n" for line in table_lines(table, format))
        else:
            write_file(table, self.output, format, "output")


@dataclass(frozen=True, kw_only=True)
class Fit(_OnRange):
    """A piecewise polynomial, with its tolerance proved at every point of a range."""

    kind: Annotated[str, typer.Argument(metavar="KIND", help="green or stress.")]
    z: Annotated[
        str | None, o.option("--z", help="The range low:high; for green, one value will do.", metavar="RANGE")
    ] = None
    kappa: Annotated[
        str | None, o.option("--kappa", help="green: the range low:high, or one value.", metavar="RANGE")
    ] = None
    quantity: Annotated[
        str | None, o.option("--quantity", help="The values to fit, as a,b; all by default.", metavar="NAMES")
    ] = None
    rtol: Annotated[str, o.option("--rtol", help="Relative tolerance; 1e-12 by default.", metavar="X")] = (
        "1e-12"
    )
    atol: Annotated[str, o.option("--atol", help="Absolute tolerance; 0 by default.", metavar="X")] = "0"
    format: Annotated[
        str | None,
        o.option("--format", help="json (the default), csv or table.", metavar="NAME", panel="Output"),
    ] = None
    plot: Annotated[
        str | None,
        o.option("--plot", help="Also draw the error against its bound.", metavar="FILE", panel="Output"),
    ] = None

    def run(self) -> None:
        """Check all, make the fit, and write it."""
        from hiprec.tables.fits import api

        wall, options = self.wall(), self.inputs() | {"rtol": self.rtol, "atol": self.atol}
        on_screen = self.output is None and sys.stdout.isatty()
        usual = "table" if on_screen else api.default_format(self.output or "")
        format = choose_format(self.format or usual, self.output)
        target = None if self.output is None else writable(self.output, "output")
        if self.plot is not None:
            figure_format(self.plot, "plot")
            if writable(self.plot, "plot") == target:
                raise refuse("plot", self.plot, "is also the file of the fit")
        with progress_bar("fit") as progress:
            found = api.fit(self.kind, wall, quantity=self.quantity, progress=progress, **options)
        if self.output is None and format == "table":
            print(found)
            say("note", "this is a summary; -o FILE or --format json gives the fit itself")
        else:
            self.write(stored_form(found.to_table()), format)
        if self.plot is not None:
            from hiprec.tables.fits.plot import save_error_plot

            save_error_plot(found, self.plot, "plot")


@dataclass(frozen=True, kw_only=True)
class Zeros(_OnRange):
    """Every zero of a quantity in a range of z, with the proof that there is no other."""

    quantity: Annotated[
        str, o.option("--quantity", help="A value of stress or of green; T00 by default.", metavar="NAME")
    ] = "T00"
    digits: o.Digits = None
    format: o.Format = None

    def run(self) -> None:
        """Check all, find the zeros, and write them."""
        from hiprec.fits.roots import checked_digits, read_zeros
        from hiprec.tables.fits.zero_rows import stored_zeros

        subject, name, span = read_zeros(self.wall(), self.quantity, self.inputs())
        digits = checked_digits(subject, self.digits or DEFAULT_DIGITS)
        format = choose_format(self.format, self.output)
        if self.output is not None:
            writable(self.output, "output")
        with progress_bar("zeros") as progress:
            table = stored_zeros(subject, name, span, digits, progress)
        self.write(table, format)
        others = "no other zero" if table.lines else "no zero"
        say("note", f"it is proved that {name} has {others} in {subject.describe((span,))}")
