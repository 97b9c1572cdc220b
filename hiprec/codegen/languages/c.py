"""C99, which also compiles as C++17."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hiprec.codegen.languages import common
from hiprec.codegen.routine import Routine

_TERMS = (
    "These flags void it: -ffast-math, -Ofast, -funsafe-math-optimizations, -fassociative-math, "
    "-freciprocal-math, -ffinite-math-only, -fsingle-precision-constant, -mfpmath=387, /fp:fast and "
    "-fp-model=fast (Intel's default). So does linking with -ffast-math or -Ofast, which flushes subnormal "
    "numbers to zero."
)
_PREAMBLE = """
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) \\
    || defined(_M_FP_FAST) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "the proved bound does not hold with -ffast-math or its parts"
#endif
#if defined(FLT_EVAL_METHOD) && (FLT_EVAL_METHOD < 0 || FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD > 64)
#error "the proved bound does not hold with excess precision: on x86, use -msse2 -mfpmath=sse"
#endif
#if FLT_RADIX != 2 || DBL_MANT_DIG != 53 || DBL_MAX_EXP != 1024
#error "the proved bound needs double to be IEEE 754 binary64"
#endif
typedef char {name}_needs_double_constants[sizeof(0.5) == sizeof(uint64_t) ? 1 : -1];

#ifdef __cplusplus
extern "C" {{
#endif
{prototypes}
#ifdef __cplusplus
}}
#endif"""


def write(facts: Sequence[tuple[str, str]], name: str, routines: Sequence[Routine]) -> Iterator[str]:
    """Yield the lines of the file."""
    yield "/*"
    yield from (f" * {line}".rstrip() for line in common.header(facts, name, routines, _TERMS))
    yield " */"
    prototypes = "\n".join(f"{_signature(name, routine)};" for routine in routines)
    yield _PREAMBLE.format(name=name, prototypes=prototypes)
    for routine in routines:
        yield from ("", _signature(name, routine), "{")
        yield from (f"    {line}".rstrip() for line in _body(routine))
        yield "}"


def _signature(name: str, routine: Routine) -> str:
    function = routine.function
    return f"double {name}_{function.quantity}({', '.join(f'double {x}' for x in function.variables)})"


def _body(routine: Routine) -> Iterator[str]:
    function = routine.function
    for table, entries in common.tables(routine):
        whole = isinstance(entries[0], int)
        kind = "double" if not whole else "uint16_t" if max(entries) < 2**16 else "uint32_t"
        yield f"static const {kind} {table}[{len(entries)}] = {{"
        yield from common.rows(map(str if whole else _literal, entries), 4)
        yield "};"
    numbers = range(1, len(function.variables) + 1)
    yield f"double moved, {common.temporaries(routine)};"
    yield "uint64_t bits;"
    yield f"size_t at, {', '.join(f'i{n}' for n in numbers)};"
    yield ""
    for x, (low, high) in zip(function.variables, routine.ranges, strict=True):
        yield f"if (!({x} {'>' if function.open_below else '>='} {_literal(low)} && {x} <= {_literal(high)}))"
        yield "    return (double)NAN;"
    if routine.tail:
        start = _literal(routine.tail_start)
        yield f"if ({function.variables[0]} >= {start}) {{"
        yield from (f"    {line};" for line in common.tail_sum(routine, "tail[{}]", start))
        yield from ("    return p1;", "}")
    for n, x, strips in zip(numbers, function.variables, routine.strips, strict=True):
        yield f"moved = {x} - ({_literal(strips.origin)});"
        yield "memcpy(&bits, &moved, sizeof bits);"
        yield f"i{n} = guide{n}[(bits >> {strips.shift}) - UINT64_C({strips.base})];"
        yield from (f"i{n} += {step} * (size_t)({x} >= edges{n}[i{n} + {step}]);" for step in strips.steps)
    yield f"at = {common.record_start(routine, '(size_t)grid[{}]')};"
    yield from (f"{line};" for line in common.cell_sum(routine, "cells[{}]"))
    yield "return p1;"


def _literal(number: float) -> str:
    """Hexadecimal, which C reads exactly. It may round a decimal either way."""
    digits, exponent = float(number).hex().split("p")
    return f"{digits.rstrip('0').rstrip('.')}p{exponent}"
