"""From functions in pieces to the text of one source file."""

from __future__ import annotations

import re

from hiprec.codegen.form import Source
from hiprec.codegen.languages import c, fortran, python
from hiprec.codegen.routine import routines_of
from hiprec.errors import refuse

WRITERS = {"c": c.write, "fortran": fortran.write, "numpy": python.write}
EXTENSIONS = {".c": "c", ".f90": "fortran", ".py": "numpy"}
# With the longest quantity, this stays within the 63 letters that Fortran allows and C99 tells apart.
MAX_NAME = 50


def identifier(name: object) -> str:
    """Return a name that can start an identifier in all three languages, or raise InputError."""
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name)):
        raise refuse("name", name, "must be an identifier: an ASCII letter, and then letters, digits or _")
    if len(name) > MAX_NAME:
        raise refuse("name", name, f"is past the limit of {MAX_NAME} letters")
    return name


def source_text(source: Source, name: str, language: str) -> str:
    """Prove each function as float64 will run it, and write the file."""
    for function in source.functions:
        if not re.fullmatch(r"\w{1,12}", function.quantity, re.ASCII):
            raise ValueError(f"{function.quantity!r} cannot end the name of a function")
    routines = routines_of(source.functions)
    return "\n".join(WRITERS[language](source.facts, identifier(name), routines)) + "\n"
