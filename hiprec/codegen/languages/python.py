"""A Python module that needs NumPy alone. Its functions broadcast their arguments."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hiprec.codegen.languages import common
from hiprec.codegen.routine import Routine

_TERMS = (
    "No flag of Python voids it, but a library that was linked with -ffast-math may flush subnormal numbers "
    "to zero in the whole process, and so does fastmath=True in a compiler such as Numba."
)


def write(facts: Sequence[tuple[str, str]], name: str, routines: Sequence[Routine]) -> Iterator[str]:
    """Yield the lines of the file."""
    yield from (f"# {line}".rstrip() for line in common.header(facts, name, routines, _TERMS))
    publics = [f"{name}_{routine.function.quantity}" for routine in routines]
    yield from ("", "import numpy as np", "", f"__all__ = {sorted(publics)!r}")
    for number, (public, routine) in enumerate(zip(publics, routines, strict=True), 1):
        yield from (
            "",
            "",
            '@np.errstate(under="ignore")',
            f"def {public}({', '.join(routine.function.variables)}):",
        )
        yield from (f"    {line}" for line in _body(routine, number))
    yield ""
    for number, routine in enumerate(routines, 1):
        for table, entries in common.tables(routine, guided=False):
            yield from ("", f"_{table}_{number} = np.array([", *common.rows(map(repr, entries), 4), "])")


def _body(routine: Routine, number: int) -> Iterator[str]:
    function = routine.function
    yield f'"""{function.quantity}, to the bound that this file opens with; NaN outside the range."""'
    arrays = ", ".join(f"np.asarray({x}, np.float64)" for x in function.variables)
    yield f"[{', '.join(function.variables)}] = np.broadcast_arrays({arrays})"
    above = ">" if function.open_below else ">="
    first = function.variables[0]
    yield f"result = np.full({first}.shape, np.nan)"
    if routine.tail:
        yield f"whole, inside = {first}, ({first} >= {routine.tail_start!r}) & ({first} < np.inf)"
        yield f"{first} = whole[inside]"
        yield from common.tail_sum(routine, f"_tail_{number}[{{}}]", repr(routine.tail_start))
        yield f"result[inside], {first} = p1, whole"
    pairs = list(zip(function.variables, routine.strips, strict=True))
    yield "inside = " + " & ".join(f"({x} {above} {s.firsts[0]!r}) & ({x} <= {s.last!r})" for x, s in pairs)
    for n, x in enumerate(function.variables, 1):
        yield f"{x} = {x}[inside]"
        yield f'i{n} = np.searchsorted(_edges{n}_{number}, {x}, side="right") - 1'
    yield f"at = {common.record_start(routine, f'_grid_{number}[{{}}]')}"
    yield from common.cell_sum(routine, f"_cells_{number}[{{}}]")
    yield from ("result[inside] = p1", "return result[()]")
