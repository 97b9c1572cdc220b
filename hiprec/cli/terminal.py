"""What commands say on stderr: notes, errors and progress."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from hiprec.errors import HiprecWarning
from hiprec.wording import printable

_MAX_NOTES = 10


def say(label: str, text: str) -> None:
    """Write one line on stderr."""
    print(f"{label}: {printable(text)}", file=sys.stderr)


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Show each distinct warning once, as a note, and only count those after the first few."""
    seen: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in seen:
            seen.add(str(message))
            if len(seen) <= _MAX_NOTES:
                say("note", str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", HiprecWarning)
        warnings.showwarning = show
        yield
    if len(seen) > _MAX_NOTES:
        say("note", f"{len(seen) - _MAX_NOTES} more notes are not shown")


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function of (done, total) that draws a bar, if stderr is a terminal."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return

    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = title, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
