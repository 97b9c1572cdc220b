"""What all commands that make a table share: their options, and the way from those to the output."""

import shutil
import sys
from dataclasses import dataclass, fields
from pathlib import Path

from hiprec.cli import options as o
from hiprec.cli.terminal import progress_bar, say
from hiprec.errors import refuse
from hiprec.files.atomic import is_stream, writable
from hiprec.tables.format.write import choose_format, table_lines, write_file
from hiprec.tables.run.request import Request, read_request
from hiprec.tables.run.tabulate import Run
from hiprec.tables.show import notes, screen
from hiprec.tables.show.style import figure_format


@dataclass(frozen=True, kw_only=True)
class _Delivery:
    """The options that say where rows are computed and where they go. They change no row."""

    format: o.Format = None
    output: o.Output = None
    plot: o.Plot = None
    jobs: o.Jobs = None
    scheduler: o.Scheduler = None


@dataclass(frozen=True, kw_only=True)
class _Wall:
    alpha: o.Alpha = None
    potential: o.Potential = None
    profile: o.RefusedProfile = None
    coupling: o.Coupling = None


@dataclass(frozen=True, kw_only=True)
class TableCommand(_Delivery, _Wall):
    """A command line, with a field for each option. A subclass has the name of its kind of table."""

    digits: o.Digits = None

    @property
    def kind(self) -> str:
        """The kind of table."""
        return type(self).__name__.lower()

    def given(self) -> dict[str, str | bool]:
        """Return the options that decide the rows, as far as they were given."""
        delivery = {field.name for field in fields(_Delivery)}
        return {
            name: value
            for name, value in vars(self).items()
            if name not in delivery and value not in (None, False)
        }

    def request(self) -> Request:
        """Check those options."""
        given = self.given()
        return read_request(self.kind, given.pop("method", None), given.pop("digits", None), given)

    def run(self) -> None:
        """Check all, compute the table, and write it."""
        format, journal = choose_format(self.format, self.output), self._journal()
        request = self.request()
        with progress_bar(self.kind) as progress:
            run = Run(jobs=self.jobs, scheduler=self.scheduler, journal=journal, progress=progress)
            table = run.compute(request)
        for note in notes.divergences(table):
            say("note", note)
        if self.output is None:
            width = shutil.get_terminal_size().columns if sys.stdout.isatty() else screen.DEFAULT_WIDTH
            sys.stdout.writelines(f"{line}\n" for line in table_lines(table, format, width))
        else:
            write_file(table, self.output, format, "output")
        if journal is not None:
            journal.unlink(missing_ok=True)
        if self.plot is not None:
            from hiprec.tables.show.plot import save_plot

            save_plot(table, self.plot, "plot")

    def _journal(self) -> Path | None:
        """Check that the files can be written, and return the one for finished rows."""
        target = None if self.output is None else writable(self.output, "output")
        if self.plot is not None:
            figure_format(self.plot, "plot")
            if writable(self.plot, "plot") == target:
                raise refuse("plot", self.plot, "is also the file of the table")
        return None if target is None or is_stream(target) else target.with_name(f"{target.name}.partial")
