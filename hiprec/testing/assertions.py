"""An assertion for an array of values and one for a function, with the verdicts of `hiprec check`."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from hiprec.balls.exact import Number
from hiprec.checking.arrays import cell_of
from hiprec.checking.entries import read_entries
from hiprec.checking.judge import judge
from hiprec.checking.names import COMPARABLE, EQUAL_TO
from hiprec.checking.report import CheckReport, describe, figure, shared_inputs
from hiprec.checking.run import make_report, wall_inputs
from hiprec.checking.sheet import Cell, Sheet, require_size
from hiprec.checking.verdict import DEFAULT_RTOL, Tolerance
from hiprec.errors import InputError, refuse
from hiprec.potentials.walls import Wall
from hiprec.tables.schema.catalogue import Kind
from hiprec.tables.schema.inputs import WALL, Exact
from hiprec.wording import listing

_SHOWN = 5


def assert_array(
    actual: object,
    quantity: str,
    wall: Wall,
    *,
    rtol: Number = DEFAULT_RTOL,
    atol: Number = 0,
    **inputs: object,
) -> None:
    """Assert that each element of `actual` is within atol + rtol · |truth| of the certified `quantity`.

    The `inputs`, such as z and beta, are broadcast together, and `actual` must have their shape. A float
    stands for the double that it is. NaN and infinity fail; where the truth diverges, only None or a
    masked element passes.

    >>> from hiprec import PowerWall
    >>> assert_array([0.24327969878182368], "g", PowerWall(6), kappa=2, z=[0.5], rtol=1e-15)
    """
    __tracebackhide__ = True
    tolerance = Tolerance.of(rtol, atol)
    shape, columns = _grid(quantity, inputs)
    cells = cells_of(actual, shape, quantity)
    assert_rows(quantity, cells, columns, wall_inputs(wall), shape, tolerance)


def assert_function(
    function: Callable[..., object],
    quantity: str,
    wall: Wall,
    *,
    rtol: Number = DEFAULT_RTOL,
    atol: Number = 0,
    vectorized: bool = False,
    **inputs: object,
) -> None:
    """Call `function` at each point of the broadcast `inputs`, and assert as `assert_array` does.

    It gets the inputs by name, as floats (n as an int); if `vectorized`, as arrays, in one call.
    The truth is taken at the very doubles that it got.

    >>> from hiprec import PowerWall
    >>> assert_function(lambda kappa, z: 0.5 / kappa, "g", PowerWall(6), kappa=[20, 30], z=-1)
    """
    __tracebackhide__ = True
    tolerance, options = Tolerance.of(rtol, atol), wall_inputs(wall)
    shape, columns = _grid(quantity, inputs)
    columns = {name: [rounded(value) for value in column] for name, column in columns.items()}
    assert_rows(
        quantity, call(function, columns, shape, quantity, vectorized), columns, options, shape, tolerance
    )


def rounded(value: Exact | float) -> float | int | str:
    """Return an input as a fast code takes it."""
    return float(value) if isinstance(value, Fraction) else value


def call(
    function: Callable[..., object],
    columns: Mapping[str, Sequence[Any]],
    shape: tuple[int, ...],
    quantity: str,
    vectorized: bool,
) -> list[Cell]:
    """Return the function's value at each point. An exception of its own gets a note that names the point."""
    __tracebackhide__ = True
    if vectorized:
        arrays = {name: np.array(column).reshape(shape) for name, column in columns.items()}
        return cells_of(function(**arrays), shape, quantity)
    cells = []
    for index in range(math.prod(shape)):
        point = {name: column[index] for name, column in columns.items()}
        try:
            cells += cells_of(function(**point), (), quantity)
        except Exception as error:
            error.add_note("at " + ", ".join(f"{name} = {value}" for name, value in point.items()))
            raise
    return cells


def cells_of(actual: object, shape: tuple[int, ...], quantity: str) -> list[Cell]:
    """Return the elements of `actual` without loss, having asserted its shape."""
    __tracebackhide__ = True
    array = np.asanyarray(actual, dtype=None if isinstance(actual, np.ndarray) else object)
    if array.shape != shape:
        raise AssertionError(f"{quantity} has shape {array.shape}, but the inputs have shape {shape}")
    return [_cell(value) for value in array.flat]


def assert_rows(
    quantity: str,
    cells: Sequence[Cell],
    columns: Mapping[str, Sequence[Any]],
    options: Mapping[str, object],
    shape: tuple[int, ...],
    tolerance: Tolerance,
    skip: Sequence[int] = (),
) -> None:
    """Raise AssertionError unless every cell is proved to pass, those at the positions `skip` apart."""
    __tracebackhide__ = True
    skipped = set(skip)
    rows = ((i, row) for i, row in enumerate(zip(*columns.values(), cells, strict=True)) if i not in skipped)
    entries = read_entries(Sheet([*columns, quantity], rows, "element"), options, as_doubles=False)
    report = make_report(quantity, entries, tolerance, judge(entries, tolerance))
    if not report:
        raise AssertionError("\n".join(_message(report, shape)))


def _grid(quantity: str, inputs: Mapping[str, object]) -> tuple[tuple[int, ...], dict[str, list[Any]]]:
    """Check the inputs, and return their common shape and the value of each at every point."""
    known = {column.name: column for column in _kind(quantity, inputs).inputs}
    arrays = {name: np.asarray(value, dtype=object) for name, value in inputs.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = listing([f"{name} {array.shape}" for name, array in arrays.items()])
        raise InputError(f"the shapes of the inputs do not broadcast together: {shapes}") from None
    require_size(math.prod(shape), 0)
    return shape, {
        name: [known[name].check(value) for value in np.broadcast_to(array, shape).flat]
        for name, array in arrays.items()
    }


def _kind(quantity: str, inputs: Mapping[str, object]) -> Kind:
    """Names are taken as written: in a test, a misspelt input must not fall back on its default."""
    name = EQUAL_TO.get(quantity, quantity)
    kinds = [kind for kind in COMPARABLE.values() if name in (*kind.values, *kind.extras)]
    if not kinds:
        names = dict.fromkeys(name for kind in COMPARABLE.values() for name in (*kind.values, *kind.extras))
        raise refuse("quantity", quantity, f"must be one of {', '.join(names)}")
    takes = []
    for kind in kinds:
        own = [column for column in kind.inputs if column not in WALL]
        if {c.name for c in own if c.default is None} <= inputs.keys() <= {c.name for c in own}:
            return kind
        takes.append(", ".join(c.name if c.default is None else f"[{c.name}]" for c in own))
    raise InputError(
        f"{quantity} takes the inputs {' or '.join(takes)}, and not {listing([*inputs]) or 'none'}"
    )


def _cell(value: Any) -> Cell:
    if value is None or value is np.ma.masked:
        return ""
    if isinstance(value, np.ndarray) and not value.ndim:
        return _cell(value[()])
    if isinstance(value, str | Decimal | np.floating | np.integer):
        return cell_of(value)
    if isinstance(value, float):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(value)
    if hasattr(value, "_mpf_"):  # mpmath's numbers, and the midpoints of FLINT's balls
        return _from_binary(value)
    raise refuse("actual", repr(value), "is not a real number")


def _from_binary(value: Any) -> Cell:
    negative, mantissa, exponent, _ = value._mpf_
    return f"{'-' * negative}{int(mantissa):#x}p{exponent}" if mantissa else float(value)


def _message(report: CheckReport, shape: tuple[int, ...]) -> Iterator[str]:
    [(quantity, summary)] = report.quantities.items()
    wrong = report.failed + report.undecided
    yield f"\n{quantity} is not within rtol={report.rtol}, atol={report.atol} of the certified value"
    yield shared_inputs(report.inputs)
    yield f"\nMismatched elements: {wrong} / {report.values} ({100 * wrong / report.values:.3g}%)"
    yield f"Max absolute difference: {figure(summary.peak_absolute_error)}"
    yield f"Max relative difference: {figure(summary.peak_relative_error)} ({figure(summary.peak_ulps)} ULPs)"
    yield "Worst mismatches:"
    for finding in report.worst[: min(wrong, _SHOWN)]:
        index = [int(i) for i in np.unravel_index(finding.line, shape or (1,))]
        yield f" {index}{describe(finding, report.inputs)}"
    yield from report.notes
