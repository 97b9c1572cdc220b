"""`hiprec verify`."""

from __future__ import annotations

from typing import Annotated

import typer

from hiprec.cli import options as o
from hiprec.cli.terminal import progress_bar
from hiprec.tables.verifying.api import verify as verify_table
from hiprec.wording import printable


def verify(
    table: Annotated[str, typer.Argument(metavar="TABLE", help="A table that hiprec wrote, in JSON or CSV.")],
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help="Also compare with the paper's formulas in mpmath.")
    ] = False,
    jobs: o.Jobs = None,
) -> None:
    """Prove that each ball of a stored table holds the true value."""
    with progress_bar("verify") as progress:
        found = verify_table(
            table, cross_check=cross_check, jobs=1 if jobs is None else jobs, progress=progress
        )
    for line in str(found).split("\n"):
        print(printable(line))
    raise typer.Exit(0 if found else 1)
