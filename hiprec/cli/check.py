"""`hiprec check`."""

from __future__ import annotations

import os
from typing import Annotated

import typer

from hiprec.cli import options as o
from hiprec.cli.app import ACCURACY_NOT_REACHED, CHECK_FAILED
from hiprec.cli.terminal import progress_bar, say
from hiprec.errors import refuse
from hiprec.files.atomic import atomic_file, writable

_STATUS = {"pass": 0, "fail": CHECK_FAILED, "undecided": ACCURACY_NOT_REACHED}


def check(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="Your results: text, JSON, numpy, xlsx, Parquet, HDF5 or .mat."),
    ],
    rtol: Annotated[
        str, o.option("--rtol", help="Relative tolerance; 1e-12 by default.", metavar="X")
    ] = "1e-12",
    atol: Annotated[str, o.option("--atol", help="Absolute tolerance; 0 by default.", metavar="X")] = "0",
    columns: Annotated[
        str | None, o.option("--columns", help="The columns in order, such as z,T00,-,Tzz.", metavar="NAMES")
    ] = None,
    inputs: Annotated[
        str,
        o.option("--inputs", help="exact (the default), or float64: the nearest doubles.", metavar="NAME"),
    ] = "exact",
    alpha: o.Alpha = None,
    potential: o.Potential = None,
    profile: o.Profile = None,
    coupling: o.Coupling = None,
    kappa: o.Kappa = None,
    z: o.Z = None,
    beta: o.Beta = None,
    xi: o.Xi = None,
    mu: o.Mu = None,
    n: Annotated[
        str | None, o.option("--n", help="The index of a coefficient, WKB term or eigenvalue.")
    ] = None,
    gap: o.Gap = None,
    boundary: o.Boundary = None,
    format: o.Format = None,
    output: o.Output = None,
    junit: Annotated[
        str | None, o.option("--junit", help="Also write JUnit XML.", metavar="FILE", panel="Output")
    ] = None,
    jobs: o.Jobs = None,
) -> None:
    """Compare a table of your own results with the certified values.

    The column names say what the table holds. Options supply the inputs that have no column.
    """
    from hiprec.checking import check as check_file
    from hiprec.tables.format.write import choose_format

    format = choose_format(format, output)
    _require_writable(file, {"output": output, "junit": junit})
    with progress_bar("check") as progress:
        report = check_file(
            file,
            rtol=rtol,
            atol=atol,
            columns=columns,
            inputs=inputs,
            alpha=alpha,
            potential=potential,
            profile=profile,
            coupling=coupling,
            kappa=kappa,
            z=z,
            beta=beta,
            xi=xi,
            mu=mu,
            n=n,
            gap=gap,
            boundary=boundary,
            jobs=1 if jobs is None else jobs,
            progress=progress,
        )
    for note in report.notes:
        say("note", note)
    if junit is not None:
        _save(report.to_junit(), junit, "junit")
    text = {"table": report.to_text, "json": report.to_json, "csv": report.to_csv}[format]()
    if output is None:
        print(text)
    else:
        _save(text, output, "output")
    raise typer.Exit(_STATUS[report.verdict])


def _require_writable(file: str, outputs: dict[str, str | None]) -> None:
    taken = {os.path.realpath(file): "the file to be checked"} if "\0" not in file else {}
    for argument, path in outputs.items():
        if path is not None:
            target = str(writable(path, argument))
            if target in taken:
                raise refuse(argument, path, f"would overwrite {taken[target]}")
            taken[target] = "the other report"


def _save(text: str, path: str, argument: str) -> None:
    with atomic_file(path, argument) as file:
        file.write(f"{text}\n".encode())
