"""`hiprec export`."""

from __future__ import annotations

from typing import Annotated

import typer

from hiprec.cli import options as o
from hiprec.cli.terminal import progress_bar


def export(
    table: Annotated[str, typer.Argument(metavar="TABLE", help="A file from `fit` or from `endpoints`.")],
    output: o.Output = None,
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help="The functions are NAME_T00, NAME_g and so on.")
    ] = "wall",
    language: Annotated[
        str | None,
        o.option(
            "--language", metavar="NAME", help="c, fortran or numpy; by default from -o.", panel="Output"
        ),
    ] = None,
    jobs: o.Jobs = None,
) -> None:
    """Write C, Fortran or NumPy whose error is proved at every input, rounding included."""
    from hiprec.codegen.api import export as export_table  # `hiprec --help` should not wait for NumPy.

    with progress_bar("export") as progress:
        text = export_table(
            table, output, name=name, language=language, jobs=1 if jobs is None else jobs, progress=progress
        )
    if output is None:
        print(text, end="")
