"""A shipped table for the test of a fast code: inputs as arrays, and assertions that compute nothing."""

from __future__ import annotations

import copy
import inspect
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hiprec.balls.exact import Number
from hiprec.checking.spelling.names import COMPARABLE
from hiprec.checking.verdicts.tolerance import DEFAULT_RTOL, Tolerance
from hiprec.errors import InputError, refuse
from hiprec.tables.reference import REQUESTS, kind_of, reference_table
from hiprec.tables.schema.inputs import Choice, read_axis
from hiprec.testing.assertions import assert_rows, call, rounded
from hiprec.testing.values import Value, cells_of
from hiprec.wording import listing


class Reference:
    """Rows of the shipped table `name`: green, stress, coefficients, or one of the profiles.

    The truth is that at the table's exact inputs, such as z = 1/10, of which a fast code sees the nearest
    doubles. Rows where a quantity diverges are left out of its assertions.
    """

    def __init__(self, name: str) -> None:
        name = Choice("name", tuple(name for name in REQUESTS if kind_of(name) in COMPARABLE))(name)
        table = reference_table(name)
        self._name = name
        self._inputs = {
            column.name: column for column in COMPARABLE[table.kind].inputs if column.name in table.inputs
        }
        self._quantities = table.quantities
        self._rows = list(table)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<Reference {self._name}: {len(self)} rows of {', '.join(self._quantities)}>"

    def __getitem__(self, name: str) -> NDArray[Any]:
        """Return an input or a quantity as an array of the nearest doubles. A divergent value is NaN."""
        if name in self._inputs:
            return np.array([rounded(row[name]) for row in self._rows])
        self._require_quantity(name)
        return np.array([math.nan if row[name] is None else float(row[name]) for row in self._rows])

    def where(self, **inputs: object) -> Reference:
        """Select rows. Each input is a value, several, or a function of its float that says yes or no."""
        chosen = copy.copy(self)
        for name, wanted in inputs.items():
            if name not in self._inputs:
                raise refuse(name, wanted, f"is none of the inputs {listing([*self._inputs])}")
            present = sorted({rounded(row[name]) for row in chosen._rows})
            if callable(wanted):
                values = {value for value in present if wanted(value)}
            else:
                values = set(map(rounded, read_axis(self._inputs[name], wanted)))
            if not values or not values <= {*present}:
                raise refuse(name, wanted, f"is not in the table, which has {listing(present, 40)}")
            chosen._rows = [row for row in chosen._rows if rounded(row[name]) in values]
        return chosen

    def assert_array(
        self, actual: object, quantity: str, *, rtol: Number = DEFAULT_RTOL, atol: Number = 0
    ) -> None:
        """Assert that `actual` holds the quantity, one value for each row."""
        __tracebackhide__ = True
        self._require_quantity(quantity)
        self._assert(cells_of(actual, (len(self),), quantity), quantity, Tolerance.of(rtol, atol))

    def assert_function(
        self,
        function: Callable[..., object],
        quantity: str,
        *,
        rtol: Number = DEFAULT_RTOL,
        atol: Number = 0,
        vectorized: bool = False,
    ) -> None:
        """Assert that the function gives the quantity. It gets the inputs that its parameters name."""
        __tracebackhide__ = True
        self._require_quantity(quantity)
        tolerance = Tolerance.of(rtol, atol)
        finite = [index for index, row in enumerate(self._rows) if row[quantity] is not None]
        columns = {name: [rounded(self._rows[i][name]) for i in finite] for name in self._taken_by(function)}
        values = dict(zip(finite, call(function, columns, (len(finite),), quantity, vectorized), strict=True))
        self._assert([values.get(index, "") for index in range(len(self))], quantity, tolerance)

    def _assert(self, cells: Sequence[Value], quantity: str, tolerance: Tolerance) -> None:
        __tracebackhide__ = True
        columns = {name: [row[name] for row in self._rows] for name in self._inputs}
        divergent = [index for index, row in enumerate(self._rows) if row[quantity] is None]
        assert_rows(quantity, cells, columns, {}, (len(self),), tolerance, divergent)

    def _taken_by(self, function: Callable[..., object]) -> list[str]:
        try:
            parameters = inspect.signature(function).parameters
        except (TypeError, ValueError):
            raise refuse("function", function, "has no named parameters; wrap it in a lambda") from None
        if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
            return list(self._inputs)
        return [name for name in self._inputs if name in parameters]

    def _require_quantity(self, name: str) -> None:
        if name not in self._quantities:
            raise InputError(
                f"the {self._name} table has no quantity {name!r}, but {listing(self._quantities)}"
            )
