"""Making a table."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial

from hiprec.errors import HiprecWarning, refuse
from hiprec.files.atomic import FileName, writable
from hiprec.tables.format.contents import Stored, checksum, versions
from hiprec.tables.run.journal import Journal
from hiprec.tables.run.pool import JOBS, run_locally
from hiprec.tables.run.request import Request, read_request
from hiprec.tables.run.task import Finished, Task
from hiprec.tables.table import Table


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
    if scheduler is not None and jobs is not None:
        raise refuse("jobs", jobs, "does not apply together with a scheduler")
    workers = JOBS(1 if jobs is None else jobs)
    request = read_request(kind, method, digits, inputs)
    log = None if journal is None else Journal(writable(journal, "journal"), request.fingerprint)

    lines: dict[int, str] = {}
    notes: list[tuple[int, str]] = []

    def keep(finished: Finished) -> None:
        lines.update(finished.lines)
        notes.extend(finished.notes)
        if progress is not None:
            progress(len(lines), len(request))

    keep(Finished([], []))
    for finished in log.read() if log else ():
        keep(finished)
    if lines:
        warnings.warn(f"resuming: {len(lines)} of {len(request)} rows are in {journal}", HiprecWarning, 2)
    with closing(_run(request, frozenset(lines), workers, scheduler)) as results:
        for finished in results:
            if log:
                log.add(finished)
            keep(finished)
    for note in dict.fromkeys(text for _, text in sorted(notes, key=lambda note: note[0])):
        warnings.warn(note, HiprecWarning, 2)

    rows = tuple(lines[position] for position in range(len(request)))
    provenance = {"method": request.layout.method_name, "digits": request.digits, **versions()}
    return Table(Stored(request.layout, rows, provenance | {"sha256": checksum(map(json.loads, rows))}))


def _run(
    request: Request, done: frozenset[int], jobs: int, scheduler: str | None
) -> Generator[Finished, None, None]:
    if scheduler is not None:
        from hiprec.tables.run.cluster import run_on_cluster

        return run_on_cluster(scheduler, partial(request.tasks, done=done))
    tasks = request.tasks(jobs, done)
    if request.layout.method.parallel:
        return run_locally(partial(Task.run, jobs=jobs), tasks, 1)
    return run_locally(Task.run, tasks, jobs)
