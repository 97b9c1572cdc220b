"""What a fit says: which values of which wall, over what range, and to what tolerance."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

from flint import arb

from hiprec.balls.exact import exact, exact_text
from hiprec.balls.precision import working_precision
from hiprec.errors import InputError, refuse
from hiprec.fits.piecewise import Cell, Piecewise, Side, Span
from hiprec.fits.plan import tolerance_digits
from hiprec.fits.subject import Subject
from hiprec.wording import counted, listing

if TYPE_CHECKING:
    from hiprec.fits.bounds.real_axis import Potential

# Well past the limit on the digits of a fit.
_BALL_BITS = 384


@dataclass(frozen=True, kw_only=True, repr=False)
class Approximation:
    """Piecewise polynomials with |polynomial − truth| ≤ atol + rtol·|truth| at every point of `ranges`.

    `kind` is `green` or `stress`. `inputs` names the inputs that have a range, κ before z, and `fixed` holds
    the others. `pieces` has one entry for each of `quantities`.
    """

    kind: str
    wall: Potential
    inputs: tuple[str, ...]
    ranges: tuple[Span, ...]
    fixed: tuple[tuple[str, Fraction], ...]
    rtol: Fraction
    atol: Fraction
    quantities: tuple[str, ...]
    pieces: tuple[Piecewise, ...]

    def __call__(self, *arguments: object, **named: object) -> Any:
        """Evaluate at one value or array for each of `inputs`. With several quantities, return a dict.

        Floats and arrays give numpy arrays, with NaN outside the range. Exact numbers (int, str, Fraction,
        Decimal) give a ball that holds the true value.
        """
        given = dict(zip(self.inputs, arguments, strict=False)) | named
        if len(arguments) + len(named) != len(self.inputs) or given.keys() != {*self.inputs}:
            raise InputError(f"this fit takes {' and '.join(self.inputs)}, once each")
        values = [given[name] for name in self.inputs]
        inexact = any(isinstance(x, float | list | tuple | range) or hasattr(x, "__array__") for x in values)
        results = self._floats(values) if inexact else self._balls(values)
        return results[0] if len(results) == 1 else dict(zip(self.quantities, results, strict=True))

    def __getitem__(self, quantity: str) -> Self:
        """Return the fit of one quantity. It is also an attribute of that name."""
        if quantity not in self.quantities:
            raise refuse("quantity", quantity, f"is not in this fit, which has {listing(self.quantities)}")
        return replace(self, quantities=(quantity,), pieces=(self.pieces[self.quantities.index(quantity)],))

    def __getattr__(self, name: str) -> Self:
        if name not in vars(self).get("quantities", ()):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        return self[name]

    def __repr__(self) -> str:
        ranges = (
            f"{n} = {exact_text(a)}:{exact_text(b)}"
            for n, (a, b) in zip(self.inputs, self.ranges, strict=True)
        )
        numbers = (
            f"{name} = {exact_text(x)}" for name, x in (*self.fixed, ("rtol", self.rtol), ("atol", self.atol))
        )
        lines = [f"{type(self).__name__}({', '.join([f'V = {self.wall}', *ranges, *numbers])})"]
        for name, piece in zip(self.quantities, self.pieces, strict=True):
            degree = max(i + len(row) - 1 for cell in piece.cells for i, row in enumerate(cell.coefficients))
            lines.append(f"  {name:<7} {counted(len(piece.cells), 'cell')} of degree up to {degree}")
        return "\n".join(lines)

    def __getstate__(self) -> dict[str, Any]:
        """Hold plain tuples, so that a pickle names no inner class."""
        pieces = [
            [(list(map(tuple, cell.sides)), *cell[1:]) for cell in piece.cells] for piece in self.pieces
        ]
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return state | {"ranges": list(map(tuple, self.ranges)), "pieces": pieces}

    def __setstate__(self, state: dict[str, Any]) -> None:
        pieces = tuple(
            Piecewise(tuple(Cell(tuple(Side(*side) for side in sides), *rest) for sides, *rest in cells))
            for cells in state["pieces"]
        )
        vars(self).update(state, ranges=tuple(Span(*span) for span in state["ranges"]), pieces=pieces)

    def _floats(self, values: list[Any]) -> list[Any]:
        import numpy as np

        try:
            if any(map(np.iscomplexobj, values)):
                raise TypeError
            arrays = np.broadcast_arrays(*(np.asarray(x, float) for x in values))
        except (TypeError, ValueError):
            raise InputError(
                f"{' and '.join(self.inputs)} must be real numbers, in shapes that broadcast"
            ) from None
        return [piece.evaluate(arrays)[()] for piece in self.pieces]

    def _balls(self, values: list[Any]) -> list[arb]:
        point = list(map(exact, values, self.inputs))
        for name, value, x, (lower, upper) in zip(self.inputs, values, point, self.ranges, strict=True):
            if not lower <= x <= upper:
                raise refuse(
                    name, value, f"is outside the fit's range, {exact_text(lower)}:{exact_text(upper)}"
                )
        with working_precision(_BALL_BITS):
            return [piece.cell_at(point).enclose(point) for piece in self.pieces]


def subject_of(fit: Approximation) -> Subject:
    """Return what a fit stands for."""
    return Subject(fit.kind, fit.wall, fit.inputs, fit.fixed).sampled_for(
        tolerance_digits(fit.rtol, fit.atol)
    )
