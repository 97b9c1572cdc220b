"""An assertion for an array of values and one for a function, with the verdicts of `hiprec check`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from hiprec.balls.exact import Number
from hiprec.checking.columns.entries import read_entries
from hiprec.checking.output.report import CheckReport, describe, figure, shared_inputs
from hiprec.checking.output.summing_up import make_report
from hiprec.checking.readers.sheet import Reading, Sheet, require_size
from hiprec.checking.run import wall_inputs
from hiprec.checking.spelling.names import COMPARABLE, EQUAL_TO
from hiprec.checking.verdicts.judge import judge
from hiprec.checking.verdicts.tolerance import DEFAULT_RTOL, Tolerance
from hiprec.errors import InputError, refuse
from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall
from hiprec.tables.schema.catalogue import Kind
from hiprec.tables.schema.inputs import WALL, XI, Exact
from hiprec.testing.values import Value, cells_of, elements
from hiprec.wording import listing

_SHOWN = 5


def assert_array(
    actual: object,
    quantity: str,
    wall: Wall | Profile,
    *,
    rtol: Number = DEFAULT_RTOL,
    atol: Number = 0,
    **inputs: object,
) -> None:
    """Assert that each element of `actual` is within atol + rtol · |truth| of the certified `quantity`.

    The `inputs`, such as z and beta, are broadcast together, and `actual` must have their shape. A float
    stands for the double that it is. NaN and infinity fail; where the truth diverges, only None or a
    masked element passes. A ball passes only if all of it does.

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
    wall: Wall | Profile,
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
) -> list[Value]:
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


def assert_rows(
    quantity: str,
    cells: Sequence[Value],
    columns: Mapping[str, Sequence[Any]],
    options: Mapping[str, object],
    shape: tuple[int, ...],
    tolerance: Tolerance,
    skip: Sequence[int] = (),
) -> None:
    """Raise AssertionError unless every cell is proved to pass, those at the positions `skip` apart."""
    __tracebackhide__ = True
    skipped = set(skip)
    rows = [(i, row) for i, row in enumerate(zip(*columns.values(), cells, strict=True)) if i not in skipped]
    entries = read_entries(Reading(sheets=[Sheet([*columns, quantity], list(rows))], unit="element"), options)
    report = make_report(quantity, entries, tolerance, judge(entries, tolerance))
    if not report:
        raise AssertionError("\n".join(_message(report, shape)))


def _grid(quantity: str, inputs: Mapping[str, object]) -> tuple[tuple[int, ...], dict[str, list[Any]]]:
    """Check the inputs, and return their common shape and the value of each at every point."""
    known = {column.name: column for column in (*_kind(quantity, inputs).inputs, XI)}
    arrays = {name: elements(value) for name, value in inputs.items()}
    for name, array in arrays.items():
        if any(value is None for value in array.flat):
            raise InputError(
                f"{name} has a masked element or None; leave out the points that have no {name}", name
            )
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
    given = {"beta" if name == "xi" and "beta" not in inputs else name for name in inputs}
    takes = []
    for kind in kinds:
        own = [column for column in kind.inputs if column not in WALL]
        if {c.name for c in own if c.default is None} <= given <= {c.name for c in own}:
            return kind
        takes.append(", ".join(c.name if c.default is None else f"[{c.name}]" for c in own))
    raise InputError(
        f"{quantity} takes the inputs {' or '.join(takes)}, and not {listing([*inputs]) or 'none'}"
    )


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
