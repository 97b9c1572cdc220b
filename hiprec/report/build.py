"""Compute the sections in order, and write the files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable
from pathlib import Path

from hiprec.errors import HiprecWarning, refuse
from hiprec.files.atomic import FileName, atomic_file, writable
from hiprec.report.page import FIGURES, HTML, MARKDOWN, Section, files
from hiprec.report.sampling import Sampling
from hiprec.report.sections import (
    cavity,
    errata,
    green_function,
    hard_walls,
    identities,
    methods,
    quadratic,
    remainders,
    sextic,
    small_pressure,
    two_walls,
    zeros,
)

# In this order, the first thirteen figures have the numbers of the paper's.
SECTIONS: tuple[Callable[[Sampling], Section], ...] = (
    green_function.section,
    sextic.section,
    identities.section,
    quadratic.section,
    remainders.section,
    methods.section,
    small_pressure.section,
    zeros.section,
    hard_walls.section,
    two_walls.section,
    cavity.section,
    errata.section,
)
SAMPLING = Sampling()


def write_report(output: FileName, *, progress: Callable[[int, int], None] | None = None) -> Path:
    """Write report.md, report.html and figures/ in the folder `output`, and return the HTML page's path.

    The folder is made if its parent exists. Nothing is written until everything is computed, which takes
    a minute or two. `progress(done, total)` is called after each section.
    """
    folder = _checked_folder(output)
    sections = []
    with warnings.catch_warnings():
        # The report runs each method also where it is poor, and shows how poor.
        warnings.simplefilter("ignore", HiprecWarning)
        for section in SECTIONS:
            sections.append(section(SAMPLING))
            if progress:
                progress(len(sections), len(SECTIONS))
    contents = files(sections)
    try:
        (folder / FIGURES).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refuse("output", output, f"cannot be made: {error.strerror}") from None
    for name, content in contents.items():
        with atomic_file(folder / name, "output") as file:
            file.write(content)
    return folder / HTML


def _checked_folder(output: FileName) -> Path:
    if not os.fspath(output):
        raise refuse("output", output, "is not a folder name")
    folder = Path(output)
    for path in (folder, folder / FIGURES):
        if not os.path.isdir(path):
            if os.path.lexists(path):
                raise refuse("output", path, "is not a folder")
            writable(path, "output")
            break
        for name in (MARKDOWN, HTML):
            writable(path / name, "output")
    return folder
