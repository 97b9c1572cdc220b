"""The standard streams, and what commands say on stderr: notes, errors and progress."""

from __future__ import annotations

import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from hiprec.errors import HiprecWarning
from hiprec.wording import printable

_MAX_NOTES = 10


def prepare_streams() -> None:
    """Stand in for a stream that was closed, before some other file gets its number.

    Writing to a closed stdout then fails like any other write, and a closed stderr loses only the notes.
    """
    for name, number, mode in (
        ("stdin", 0, os.O_RDONLY),
        ("stdout", 1, os.O_RDONLY),
        ("stderr", 2, os.O_WRONLY),
    ):
        if getattr(sys, name) is None:
            os.dup2(os.open(os.devnull, mode), number)
            os.set_inheritable(number, True)
            setattr(sys, name, os.fdopen(number, "w" if number else "r", encoding="utf-8", closefd=False))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def abandon(stream: TextIO) -> None:
    """Keep Python from failing on a stream again, at exit, with a traceback and another status."""
    try:
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(label: str, text: str) -> None:
    """Write one line on stderr, if that can be done."""
    try:
        print(f"{label}: {printable(text)}", file=sys.stderr, flush=True)
    except OSError:
        abandon(sys.stderr)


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
