"""Calling a user's function on many points, whether or not it takes arrays."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from hiprec.errors import InputError, refuse
from hiprec.testing.hunting.plan import Floats


class Subject:
    """A function under test. `fixed` are the inputs without a range, as it gets them, if it takes them."""

    def __init__(
        self,
        function: Callable[..., object],
        ranged: Sequence[str],
        fixed: Mapping[str, Fraction],
        vectorized: bool | None,
    ) -> None:
        if not callable(function):
            raise refuse("function", type(function).__name__, "cannot be called")
        self._function, self._ranged, self._vectorized = function, ranged, vectorized
        names = _parameter_names(function)
        self._by_name = names >= set(ranged)
        self._constants = {name: float(value) for name, value in fixed.items() if name in names}
        self.fixed = {**fixed, **{name: Fraction(value) for name, value in self._constants.items()}}

    def __call__(self, points: Floats) -> Floats:
        """Return the value at each row of `points`."""
        __tracebackhide__ = True
        if self._vectorized is None:
            self._vectorized = False
            with suppress(Exception), warnings.catch_warnings(action="ignore"):
                self._vectorized = self._call(points[:3].T.copy()).shape == (len(points[:3]),)
        if self._vectorized:
            values = self._call(points.T.copy())
            if values.shape != (len(points),):
                raise AssertionError(f"the function gave the shape {values.shape} for {len(points)} points")
            return values
        return np.array(list(map(self._at, points.tolist())))

    def _at(self, point: list[float]) -> float:
        __tracebackhide__ = True
        try:
            value = self._call(point)
            if value.size != 1:
                raise AssertionError(f"the function gave {value.size} values for one point")
        except Exception as error:
            error.add_note(
                "at " + ", ".join(f"{n} = {x!r}" for n, x in zip(self._ranged, point, strict=True))
            )
            raise
        return value.item()

    def _call(self, inputs: Any) -> Floats:
        __tracebackhide__ = True
        if self._by_name:
            result = self._function(**dict(zip(self._ranged, inputs, strict=True)), **self._constants)
        else:
            result = self._function(*inputs, **self._constants)
        if np.iscomplexobj(result):  # type: ignore[arg-type]
            raise AssertionError("the function gave a complex number")
        if isinstance(result, np.ma.MaskedArray):
            result = np.ma.filled(result.astype(float), np.nan)
        values = np.asarray(result)
        if values.dtype == object and any(isinstance(value, arb) for value in values.flat):
            raise InputError("the function gave a ball, and this search judges floats: use `assert_function`")
        return values.astype(np.float64)


def _parameter_names(function: Callable[..., object]) -> set[str]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):  # A function from C has no signature.
        return set()
    return {p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
