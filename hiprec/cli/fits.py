"""`hiprec fit` and `hiprec zeros`."""

from __future__ import annotations

import sys
from typing import Annotated, Any

import typer

from hiprec.cli import options as o
from hiprec.cli.terminal import progress_bar, say
from hiprec.errors import refuse
from hiprec.files.atomic import writable
from hiprec.tables.format.write import choose_format, table_lines, write_file
from hiprec.tables.run.request import DEFAULT_DIGITS
from hiprec.tables.schema.inputs import BETA, WALL, as_beta, read_axis, read_point, wall_of
from hiprec.tables.show.style import figure_format
from hiprec.tables.table import stored_form

_Range = Annotated[str | None, o.option("--z", help="The range low:high.", metavar="RANGE")]
_Beta = Annotated[
    str | None, o.option("--beta", help="β = ξ − 1/4, conformal or minimal; 0 by default.", metavar="X")
]


def fit(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="green or stress.")],
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    profile: o.Profile = None,
    coupling: o.Coupling = None,
    kappa: Annotated[
        str | None, o.option("--kappa", help="green: the range low:high, or one value.", metavar="RANGE")
    ] = None,
    z: Annotated[
        str | None, o.option("--z", help="The range low:high; for green, one value will do.", metavar="RANGE")
    ] = None,
    beta: _Beta = None,
    xi: o.Xi = None,
    mu: o.Mu = None,
    quantity: Annotated[
        str | None, o.option("--quantity", help="The values to fit, as a,b; all by default.", metavar="NAMES")
    ] = None,
    rtol: Annotated[
        str, o.option("--rtol", help="Relative tolerance; 1e-12 by default.", metavar="X")
    ] = "1e-12",
    atol: Annotated[str, o.option("--atol", help="Absolute tolerance; 0 by default.", metavar="X")] = "0",
    format: Annotated[
        str | None,
        o.option("--format", help="json (the default), csv or table.", metavar="NAME", panel="Output"),
    ] = None,
    output: o.Output = None,
    plot: Annotated[
        str | None,
        o.option("--plot", help="Also draw the error against its bound.", metavar="FILE", panel="Output"),
    ] = None,
) -> None:
    """A piecewise polynomial, with its tolerance proved at every point of a range."""
    from hiprec.tables.fits import api

    wall, beta_given = _wall_and_beta(locals())
    on_screen = output is None and sys.stdout.isatty()
    format = choose_format(format or ("table" if on_screen else api.default_format(output or "")), output)
    target = None if output is None else writable(output, "output")
    if plot is not None:
        figure_format(plot, "plot")
        if writable(plot, "plot") == target:
            raise refuse("plot", plot, "is also the file of the fit")
    ranges: dict[str, Any] = {"kappa": kappa, "z": z, "beta": beta_given, "mu": mu}
    with progress_bar("fit") as progress:
        found = api.fit(kind, wall, quantity=quantity, rtol=rtol, atol=atol, progress=progress, **ranges)
    if output is not None:
        write_file(stored_form(found.to_table()), output, format, "output")
    elif format == "table":
        print(found)
        say("note", "this is a summary; -o FILE or --format json gives the fit itself")
    else:
        sys.stdout.writelines(f"{line}\n" for line in table_lines(stored_form(found.to_table()), format))
    if plot is not None:
        from hiprec.tables.fits.plot import save_error_plot

        save_error_plot(found, plot, "plot")


def zeros(
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    profile: o.Profile = None,
    coupling: o.Coupling = None,
    z: _Range = None,
    quantity: Annotated[
        str, o.option("--quantity", help="A value of stress or of green; T00 by default.", metavar="NAME")
    ] = "T00",
    beta: _Beta = None,
    xi: o.Xi = None,
    mu: o.Mu = None,
    kappa: Annotated[str | None, o.option("--kappa", help="κ, for a value of green.", metavar="X")] = None,
    digits: o.Digits = None,
    format: o.Format = None,
    output: o.Output = None,
) -> None:
    """Every zero of a quantity in a range of z, with the proof that there is no other."""
    from hiprec.fits.roots import checked_digits, read_zeros
    from hiprec.tables.fits.zero_rows import stored_zeros

    wall, beta_given = _wall_and_beta(locals())
    format = choose_format(format, output)
    if output is not None:
        writable(output, "output")
    subject, name, span = read_zeros(wall, quantity, {"kappa": kappa, "z": z, "beta": beta_given, "mu": mu})
    with progress_bar("zeros") as progress:
        table = stored_zeros(subject, name, span, checked_digits(subject, digits or DEFAULT_DIGITS), progress)
    if output is None:
        sys.stdout.writelines(f"{line}\n" for line in table_lines(table, format))
    else:
        write_file(table, output, format, "output")
    others = "no other zero" if table.lines else "no zero"
    say("note", f"it is proved that {name} has {others} in {subject.describe((span,))}")


def _wall_and_beta(given: dict[str, Any]) -> tuple[Any, Any]:
    """Return the wall that the options name, and β if it is given, as such or by ξ."""
    wall, beta = wall_of(read_point(WALL, given)), as_beta(given).get("beta")
    if beta is None:
        return wall, None
    first, *others = read_axis(BETA, beta)
    if others:
        name = "beta" if given["xi"] is None else "xi"
        raise refuse(name, given[name], "must be one value here")
    return wall, first
