"""`hiprec report`."""

from __future__ import annotations

from typing import Annotated

import typer

from hiprec.cli import options as o
from hiprec.cli.terminal import progress_bar
from hiprec.errors import refuse
from hiprec.tables.schema.inputs.walls import TAKE_PROFILES
from hiprec.wording import printable


def report(
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="DIR", help="The folder for the pages and figures.")
    ] = "reports",
    profile: o.RefusedProfile = None,
) -> None:
    """Reproduce the paper's figures against certified values, as Markdown and HTML."""
    if profile is not None:
        raise refuse("profile", profile, f"report takes no profile, nor any other wall; {TAKE_PROFILES}")
    from hiprec.report import write_report  # `hiprec --help` should not wait for SciPy.

    with progress_bar("report") as progress:
        page = write_report(output, progress=progress)
    print(printable(str(page)))
