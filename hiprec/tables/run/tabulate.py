"""Making a table."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Generator
from contextlib import closing

from hiprec.errors import HiprecWarning, refuse
from hiprec.files.atomic import FileName, writable
from hiprec.tables.format.contents import Stored, checksum
from hiprec.tables.run.journal import Journal
from hiprec.tables.run.request import Request, read_request
from hiprec.tables.run.task import Finished, Task
from hiprec.tables.show.notes import zeros
from hiprec.tables.table import Table
from hiprec.workers import JOBS, stream_locally


def tabulate(
    kind: str,
    /,
    *,
    method: str | None = None,
    digits: int | str | None = None,
    jobs: int | str | None = None,
    scheduler: str | None = None,
    journal: FileName | None = None,
    progress: Callable[[int, int], object] | None = None,
    **inputs: object,
) -> Table:
    """Compute the table that the command `hiprec KIND` prints.

    The `inputs` are that command's options. Each is a number, a sequence, or text such as "0:2:101" or
    "0,conformal"; the rows are their product. The table does not depend on `jobs` (local processes) or
    `scheduler` (the address of a Dask cluster). Finished rows are added to the file `journal`, and those
    found there are not computed again. `progress(done, total)` is called as rows finish.

    >>> table = tabulate("green", alpha=6, kappa=[1, 2], z="0:1:3", digits=10)
    >>> len(table), table[4]["z"], table[4]["g"].str(10, radius=False)
    (6, Fraction(1, 2), '0.2432796988')
    """
    run = Run(jobs=jobs, scheduler=scheduler, journal=journal, progress=progress)
    return Table(run.compute(read_request(kind, method, digits, inputs)))


class Run:
    """Where rows are computed, and who is told of them. None of it changes a row."""

    def __init__(
        self,
        *,
        jobs: int | str | None,
        scheduler: str | None,
        journal: FileName | None,
        progress: Callable[[int, int], object] | None,
    ) -> None:
        if scheduler is not None and jobs is not None:
            raise refuse("jobs", jobs, "does not apply together with a scheduler")
        self._jobs = JOBS(1 if jobs is None else jobs)
        self._scheduler, self._journal, self._progress = scheduler, journal, progress

    def compute(self, request: Request) -> Stored:
        """Compute the rows that the journal lacks, and give their warnings in the order of the rows."""
        journal = None
        if self._journal is not None:
            journal = Journal(writable(self._journal, "journal"), request.fingerprint)
        total = len(request)
        lines: dict[int, str] = {}
        notes: list[tuple[int, str]] = []

        def keep(finished: Finished) -> None:
            lines.update(finished.lines)
            notes.extend(finished.notes)
            if self._progress is not None:
                self._progress(len(lines), total)

        keep(Finished([], []))
        for finished in journal.read() if journal else ():
            keep(finished)
        if lines:
            warnings.warn(f"resuming: {len(lines)} of {total} rows are in {self._journal}", HiprecWarning, 3)
        with closing(self._results(request, frozenset(lines))) as results:
            for finished in results:
                if journal:
                    journal.add(finished)
                keep(finished)
        for note in dict.fromkeys(text for _, text in sorted(notes, key=lambda note: note[0])):
            warnings.warn(note, HiprecWarning, 3)

        rows = tuple(filter(None, map(lines.__getitem__, range(total))))
        provenance = {"method": request.layout.method_name, "digits": request.digits, **request.versions}
        table = Stored(request.layout, rows, provenance | {"sha256": checksum(rows)})
        for note in zeros(table):
            warnings.warn(note, HiprecWarning, 3)
        return table

    def _results(self, request: Request, done: frozenset[int]) -> Generator[Finished, None, None]:
        if self._scheduler is None and self._jobs == 1:
            return (finished for task in request.tasks(1, done) for finished in task.run())
        if self._scheduler is None:
            return stream_locally(Task.run, request.tasks(self._jobs, done), self._jobs)
        from hiprec.tables.run.cluster import run_on_cluster

        # One worker gets a whole table as one task, but a cluster may grow, and hands back only whole tasks.
        return run_on_cluster(self._scheduler, lambda workers: request.tasks(max(workers, 2), done))
