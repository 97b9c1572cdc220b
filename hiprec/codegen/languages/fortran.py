"""Fortran 2008: a module of elemental functions."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from hiprec.codegen.languages import common
from hiprec.codegen.routine import Routine
from hiprec.errors import refuse

_TERMS = (
    "It also needs decimal constants to be rounded to nearest, as gfortran does. These flags void it: "
    "-ffast-math, -Ofast, -funsafe-math-optimizations, -fassociative-math, -freciprocal-math, "
    "-ffinite-math-only, -fno-protect-parens, -freal-8-real-4 and its kin, -mfpmath=387, -ftz and "
    "-fp-model=fast (Intel's default: give -fp-model=precise). Fortran cannot test for them."
)
# With three doubles on a line, a statement stays below the limit of 255 continuation lines.
_ENTRIES_IN_STATEMENT = 600
# By its bits, since ieee_value is a call of a library.
_NAN_BITS = 0x7FF8 << 48


def write(facts: Sequence[tuple[str, str]], name: str, routines: Sequence[Routine]) -> Iterator[str]:
    """Yield the lines of the file."""
    publics = [f"{name}_{routine.function.quantity}" for routine in routines]
    if len({public.lower() for public in publics}) < len(publics):
        raise ValueError("two quantities differ in case alone")
    head = [
        "  use, intrinsic :: iso_fortran_env, only: int64, real64",
        "  implicit none",
        "  private",
        *(f"  public :: {public}" for public in publics),
    ]
    code = []
    for number, (public, routine) in enumerate(zip(publics, routines, strict=True), 1):
        code += ["", f"  elemental function {public}({', '.join(routine.function.variables)}) result(p1)"]
        code += [f"    {line}".rstrip() for line in _body(routine, number)]
        code.append(f"  end function {public}")
    data = [line for number, routine in enumerate(routines, 1) for line in _tables(routine, number)]
    if re.search(rf"\b{name}\b", re.sub("!.*", "", "\n".join(head + code)), re.IGNORECASE):
        raise refuse("name", name, "is a word that the Fortran code itself uses, in upper or lower case")

    yield from (f"! {line}".rstrip() for line in common.header(facts, name, routines, _TERMS))
    yield from ("", f"module {name}", *head, "")
    yield "  ! These tables are never written. They are not parameters, whose size compilers limit."
    yield from (*data, "", "contains", *code, "", f"end module {name}")


def _tables(routine: Routine, number: int) -> Iterator[str]:
    for table, entries in common.tables(routine):
        whole = isinstance(entries[0], int)
        yield f"  {'integer' if whole else 'real(real64)'} :: {table}_{number}(0:{len(entries) - 1})"
        for start in range(0, len(entries), _ENTRIES_IN_STATEMENT):
            part = entries[start : start + _ENTRIES_IN_STATEMENT]
            yield f"  data {table}_{number}({start}:{start + len(part) - 1}) / &"
            yield from (f"{line} &" for line in common.rows(map(str if whole else _literal, part), 4))
            yield "  /"


def _body(routine: Routine, number: int) -> Iterator[str]:
    function = routine.function
    numbers = range(1, len(function.variables) + 1)
    yield f"real(real64), intent(in) :: {', '.join(function.variables)}"
    yield f"real(real64) :: {common.temporaries(routine)}"
    yield "integer(int64) :: bits"
    yield f"integer :: at, {', '.join(f'i{n}' for n in numbers)}"
    yield ""
    for x, (low, high) in zip(function.variables, routine.ranges, strict=True):
        above = ">" if function.open_below else ">="
        yield f"if (.not. ({x} {above} {_literal(low)} .and. {x} <= {_literal(high)})) then"
        yield from (f"  p1 = transfer({_NAN_BITS}_int64, p1)  ! NaN", "  return", "end if")
    if routine.tail:
        start = _literal(routine.tail_start)
        yield f"if ({function.variables[0]} >= {start}) then"
        yield from (f"  {line}" for line in common.tail_sum(routine, f"tail_{number}({{}})", start))
        yield from ("  return", "end if")
    for n, x, strips in zip(numbers, function.variables, routine.strips, strict=True):
        yield f"bits = transfer({x} - ({_literal(strips.origin)}), bits)"
        yield f"i{n} = guide{n}_{number}(shiftr(bits, {strips.shift}) - {strips.base}_int64)"
        for step in strips.steps:
            yield f"i{n} = i{n} + merge({step}, 0, {x} >= edges{n}_{number}(i{n} + {step}))"
    yield f"at = {common.record_start(routine, f'grid_{number}({{}})')}"
    yield from common.cell_sum(routine, f"cells_{number}({{}})")


def _literal(number: float) -> str:
    return f"{float(number)!r}_real64"
