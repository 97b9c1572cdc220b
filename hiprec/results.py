"""What all results share: printing, pickling, conversion, and arrays of them."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeAlias, TypeVar

from flint import arb

from hiprec import limits
from hiprec.balls.exact import exact_text
from hiprec.balls.rounding import rounded_ball
from hiprec.balls.text import Packed, decimal_ball, decimal_bound, pack, unpack
from hiprec.errors import InputError
from hiprec.pickles import portable
from hiprec.potentials.walls import Wall

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import DTypeLike, NDArray

    from hiprec.potentials.profile import Profile

Numbers: TypeAlias = "list[Any] | tuple[Any, ...] | range | NDArray[Any]"
R = TypeVar("R", bound="Result")


@portable
@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result:
    """The inputs of one computation and its values.

    A subclass is a frozen dataclass with `repr=False, eq=False, kw_only=True`, and names its values in
    `QUANTITIES`. A value is a ball, a float if it is not certified, or None if it diverges.
    """

    QUANTITIES: ClassVar[tuple[str, ...]] = ()

    wall: Wall | Profile
    digits: int

    def values(self) -> dict[str, Any]:
        """Return the values by name."""
        return {name: getattr(self, name) for name in self.QUANTITIES}

    def to_float(self) -> dict[str, float]:
        """Return the midpoints as floats, which are not certified. A divergent value is NaN."""
        return {name: math.nan if value is None else float(value) for name, value in self.values().items()}

    def to_mpmath(self) -> dict[str, Any]:
        """Return the midpoints as `mpmath.mpf`, with all their bits. A divergent value is NaN."""
        import mpmath

        def convert(value: arb | float | None) -> Any:
            if not isinstance(value, arb):
                return mpmath.nan if value is None else mpmath.mpf(value, prec=53)
            middle = pack(value)[0]
            return mpmath.mpf(middle, prec=max(middle[0].bit_length(), 1))

        return {name: convert(value) for name, value in self.values().items()}

    def to_numpy(self) -> NDArray[np.float64]:
        """Return the values of `to_float` as an array, in the order of `QUANTITIES`."""
        import numpy as np

        return np.array(list(self.to_float().values()))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return _floats(self, dtype, copy)

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, Packed]]:
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        balls = {name: pack(value) for name, value in state.items() if isinstance(value, arb)}
        return {name: value for name, value in state.items() if name not in balls}, balls

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, Packed]]) -> None:
        plain, balls = state
        self.__dict__.update(plain, **{name: unpack(value) for name, value in balls.items()})

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        return hash((type(self), self.wall, self.digits, *self.__getstate__()[1].values()))

    def __repr__(self) -> str:
        width = max(map(len, self.QUANTITIES), default=0)
        lines = (f"  {name:<{width}} = {self._text(value)}" for name, value in self.values().items())
        return "\n".join([self._title(), *lines])

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{name}</th><td style='text-align:left'><code>{self._text(value)}</code></td></tr>"
            for name, value in self.values().items()
        )
        return f"<table><caption>{html.escape(self._title())}</caption>{rows}</table>"

    def _title(self) -> str:
        inputs = (
            f"{name} = {exact_text(Fraction(value))}"
            for name, value in vars(self).items()
            if isinstance(value, int | Fraction) and name not in ("digits", *self.QUANTITIES)
        )
        return f"{type(self).__name__}({', '.join([f'V = {self.wall}', *inputs])})"

    def _text(self, value: object) -> str:
        is_profile = not isinstance(self.wall, Wall)
        if value is None:
            return "none" if is_profile else "diverges"  # A profile lacks a value only where V jumps.
        if not isinstance(value, arb):
            return str(value)
        middle, radius = rounded_ball(value, self.digits) or decimal_ball(value, self.digits)
        if is_profile and value.contains(0):  # The midpoint has no figure that counts.
            middle, radius = "0", decimal_bound(value)
        return "0" if value.is_zero() else f"[{middle} +/- {radius}]"


@portable
class ResultArray(Generic[R]):
    """The results for arrays of inputs. Index it for one result; an attribute such as `.g` is an array."""

    __slots__ = ("_positions", "_results", "_shape")

    def __init__(self, results: Sequence[R], shape: tuple[int, ...]) -> None:
        import numpy as np

        self._positions = np.arange(len(results)).reshape(shape)
        self._results = tuple(results)
        self._shape = shape

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which the inputs were broadcast."""
        return self._shape

    def __len__(self) -> int:
        return self._shape[0]

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        import numpy as np

        chosen = np.asarray(self._positions[index])
        results = [self._results[position] for position in chosen.flat]
        return ResultArray(results, chosen.shape) if chosen.ndim else results[0]

    def __getattr__(self, name: str) -> NDArray[np.object_]:
        import numpy as np

        if name.startswith("_"):
            raise AttributeError(name)
        return np.fromiter((getattr(result, name) for result in self._results), object).reshape(self._shape)

    def to_float(self) -> dict[str, NDArray[np.float64]]:
        """Return an array of midpoints for each value. They are not certified."""
        table = self.to_numpy()
        return {name: table[..., column] for column, name in enumerate(self._results[0].QUANTITIES)}

    def to_mpmath(self) -> dict[str, NDArray[np.object_]]:
        """Return an array of `mpmath.mpf` midpoints for each value."""
        import numpy as np

        rows = [result.to_mpmath() for result in self._results]
        return {
            name: np.fromiter((row[name] for row in rows), object).reshape(self._shape) for name in rows[0]
        }

    def to_numpy(self) -> NDArray[np.float64]:
        """Return the midpoints, with one more axis that runs over the values."""
        import numpy as np

        return np.array([result.to_numpy() for result in self._results]).reshape(*self._shape, -1)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return _floats(self, dtype, copy)

    def __repr__(self) -> str:
        return self._abridged(repr, "\n")

    def _repr_html_(self) -> str:
        return self._abridged(Result._repr_html_, "<br>")

    def _abridged(self, show: Callable[[R], str], separator: str) -> str:
        if len(self._results) <= 4:
            return separator.join(map(show, self._results))
        gap = f"… {len(self._results) - 2} more, in shape {self._shape} …"
        return separator.join([show(self._results[0]), gap, show(self._results[-1])])


def broadcast(
    compute: Callable[..., R], inputs: Mapping[str, tuple[object, Callable[[object], object]]]
) -> R | ResultArray[R]:
    """Call `compute` on the inputs, each given with its check, or on every element if some are arrays.

    All elements are checked before the first is computed.
    """
    if not any(_is_array(value) for value, _ in inputs.values()):
        return compute(**{name: check(value) for name, (value, check) in inputs.items()})

    import numpy as np

    arrays, shape = as_arrays({name: value for name, (value, _) in inputs.items()})
    columns = [
        np.broadcast_to(np.fromiter(map(check, array.flat), object).reshape(array.shape), shape).flat
        for array, (_, check) in zip(arrays, inputs.values(), strict=True)
    ]
    results = [compute(**dict(zip(inputs, row, strict=True))) for row in zip(*columns, strict=True)]
    return ResultArray(results, shape) if shape else results[0]


def as_arrays(inputs: Mapping[str, object]) -> tuple[list[NDArray[Any]], tuple[int, ...]]:
    """Return the inputs as arrays, with no number rounded, and the shape to which they broadcast."""
    import numpy as np

    names = ", ".join(inputs)
    try:
        arrays = [np.asarray(x, dtype=None if isinstance(x, np.ndarray) else object) for x in inputs.values()]
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        raise InputError(f"the shapes of {names} do not broadcast together") from None
    if not 0 < math.prod(shape) <= limits.MAX_ROWS:
        raise InputError(f"{names} make {math.prod(shape)} points; the limits are 1 and {limits.MAX_ROWS}")
    return arrays, shape


def _floats(results: Result | ResultArray[Any], dtype: DTypeLike | None, copy: bool | None) -> NDArray[Any]:
    if copy is False:
        raise ValueError("a result holds no array of floats, so it cannot give one without a copy")
    return results.to_numpy().astype(float if dtype is None else dtype)


def _is_array(value: object) -> bool:
    return isinstance(value, list | tuple | range) or (
        hasattr(value, "__array__") and hasattr(value, "__len__")
    )
