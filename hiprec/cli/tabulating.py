"""What all commands that make a table do: check where it goes, compute it, and write it."""

from __future__ import annotations

import shutil
import sys
from collections import Counter
from pathlib import Path
from typing import Any

from hiprec.cli.terminal import progress_bar, say
from hiprec.errors import refuse
from hiprec.files.atomic import is_stream, writable
from hiprec.tables.format.contents import Stored, describe
from hiprec.tables.format.write import choose_format, table_lines, write_file
from hiprec.tables.run.tabulate import tabulate
from hiprec.tables.show import screen
from hiprec.tables.show.style import figure_format
from hiprec.tables.table import stored_form
from hiprec.wording import counted


def make_table(
    kind: str, /, *, format: str | None, output: str | None, plot: str | None, **request: Any
) -> None:
    """Run a command. `request` holds its other options, as `tabulate` takes them."""
    format = choose_format(format, output)
    target = None if output is None else writable(output, "output")
    if plot is not None:
        figure_format(plot, "plot")
        if writable(plot, "plot") == target:
            raise refuse("plot", plot, "is also the file of the table")
    journal = None if target is None or is_stream(target) else _journal_of(target)

    with progress_bar(kind) as progress:
        table = stored_form(tabulate(kind, journal=journal, progress=progress, **request))
    _note_divergences(table)
    if output is None:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else screen.DEFAULT_WIDTH
        sys.stdout.writelines(f"{line}\n" for line in table_lines(table, format, width))
    else:
        write_file(table, output, format, "output")
    if journal is not None:
        journal.unlink(missing_ok=True)
    if plot is not None:
        from hiprec.tables.show.plot import save_plot

        save_plot(table, plot, "plot")


def _journal_of(target: Path) -> Path:
    return target.with_name(f"{target.name}.partial")


def _note_divergences(table: Stored) -> None:
    counts: Counter[tuple[str, ...]] = Counter()
    places: dict[tuple[str, ...], str] = {}
    for row in table.rows():
        if names := tuple(name for name in table.layout.values if row[name] is None):
            counts[names] += 1
            places.setdefault(names, describe(row, table.layout.inputs))
    for names, count in counts.items():
        others = "" if count == 1 else f", and in {counted(count - 1, 'more row')}"
        say(
            "note",
            f"{', '.join(names)} {'diverges' if len(names) == 1 else 'diverge'} at {places[names]}{others}",
        )
