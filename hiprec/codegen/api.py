"""`hiprec.export`: one source file from a fit or from endpoints."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from hiprec.codegen import from_endpoints, from_fit
from hiprec.codegen.form import Source
from hiprec.codegen.text import EXTENSIONS, WRITERS, identifier, source_text
from hiprec.errors import InputError, refuse
from hiprec.files.atomic import FileName, atomic_file, writable
from hiprec.fits.approximation import Approximation
from hiprec.paper.endpoints.result import Endpoints
from hiprec.tables.fits.api import load_fit
from hiprec.tables.format.read import load_table
from hiprec.tables.table import Table
from hiprec.tables.verifying.api import verify


def export(
    source: Approximation | Endpoints | Sequence[Endpoints] | Table | FileName,
    output: FileName | None = None,
    *,
    name: str = "wall",
    language: str | None = None,
    jobs: int | str = 1,
    progress: Callable[[int, int], object] | None = None,
) -> str:
    """Return source code whose error is proved at every float64 input, and write it to `output` if given.

    `source` is a fit, the result of `endpoints`, or a table or file of either. A table is proved again
    first, with `jobs` and `progress` as in `verify`. `language` is `c`, `fortran` or `numpy`; by default,
    as the extension of `output` says. The functions are named `name`_T00 and so on.
    """
    identifier(name)
    language = _language(language, output)
    if output is not None:
        target = writable(output, "output")
        if isinstance(source, str | os.PathLike) and target == Path(os.path.realpath(source)):
            raise refuse("output", output, "is the file that is exported")
    text = source_text(_functions(source, jobs, progress), name, language)
    if output is not None:
        with atomic_file(output, "output") as file:
            file.write(text.encode("ascii"))
    return text


def _language(language: str | None, output: FileName | None) -> str:
    if language is not None:
        if language not in WRITERS:
            raise refuse("language", language, "must be c, fortran or numpy")
        return language
    if output is None:
        return "c"
    # To a compiler, .C is C++ and .F90 is preprocessed. The text suits both.
    if (found := EXTENSIONS.get(Path(output).suffix.lower())) is None:
        raise refuse("output", output, "must end in .c, .f90 or .py, unless a language is given")
    return found


def _functions(source: object, jobs: int | str, progress: Callable[[int, int], object] | None) -> Source:
    if isinstance(source, Approximation):
        return from_fit.source_of(source)
    several: Sequence[Any] = source if isinstance(source, tuple | list) else [source]
    if several and all(isinstance(item, Endpoints) for item in several):
        return from_endpoints.source_of(several)
    table = load_table(source) if isinstance(source, str | os.PathLike) else source
    if not isinstance(table, Table):
        raise refuse(
            "source", type(source).__name__, "must be a fit, endpoints, or a table or file of either"
        )
    if table.kind not in ("fit", "endpoints"):
        raise InputError(
            f"a table of {table.kind} holds points, and no function to export: "
            "make one with `hiprec fit` or `hiprec endpoints`"
        )
    # A checksum shows an accident, but anyone can compute it again.
    if not (found := verify(table, jobs=jobs, progress=progress)):
        reason = found.failures[0] if found.failures else "its checksum is wrong"
        raise InputError(f"the table is not exported, since it fails `hiprec verify`: {reason}")
    return (
        from_fit.source_of(load_fit(table)) if table.kind == "fit" else from_endpoints.source_of_table(table)
    )
