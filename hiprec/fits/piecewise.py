"""A piecewise polynomial in one or two inputs, with the proved error of each cell."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MAX_GRID = 4_000_000


class Span(NamedTuple):
    """A closed interval of one input."""

    lower: Fraction
    upper: Fraction

    @property
    def middle(self) -> Fraction:
        """The midpoint."""
        return (self.lower + self.upper) / 2

    @property
    def radius(self) -> Fraction:
        """Half the width."""
        return (self.upper - self.lower) / 2

    @property
    def anchor(self) -> Fraction:
        """A point near the middle. At the middle, symmetry often makes a zero that is slow to prove."""
        return self.middle - self.radius / 16


class Side(NamedTuple):
    """A cell's extent in one input x, and its variable t = (x − centre)/scale, which stays in [−1, 1].

    `scale` is a power of two. `centre` is a short binary fraction near the middle.
    """

    lower: Fraction
    upper: Fraction
    centre: Fraction
    scale: Fraction


class Cell(NamedTuple):
    """Says that |polynomial − truth| ≤ error and |truth| ≥ floor on a box, with one side for each input.

    With two inputs, `coefficients[i][j]` multiplies t₀^i t₁^j, and the rows may differ in length. With one
    there is a single row. So `coefficients[0][j]` always multiplies the j-th power of the last input's t.
    """

    sides: tuple[Side, ...]
    coefficients: tuple[tuple[Fraction, ...], ...]
    error: Fraction
    floor: Fraction

    def enclose(self, point: Sequence[Fraction]) -> arb:
        """Return a ball that holds the true value at a point of the cell, at the working precision."""
        t = [ball((x - side.centre) / side.scale) for x, side in zip(point, self.sides, strict=True)]
        rows = [arb_poly(list(map(ball, row)))(t[-1]) for row in self.coefficients]
        return widen(arb_poly(rows)(t[0]), ball(self.error), "fit-cell")


@dataclass(frozen=True)
class Piecewise:
    """Cells that tile a box. A point on an edge belongs to the cell above it, if there is one."""

    cells: tuple[Cell, ...]

    @cached_property
    def edges(self) -> tuple[tuple[Fraction, ...], ...]:
        """For each input, every end of a cell, rising."""
        by_input = zip(*(cell.sides for cell in self.cells), strict=True)
        return tuple(tuple(sorted({end for side in sides for end in side[:2]})) for sides in by_input)

    @cached_property
    def owners(self) -> tuple[int, ...]:
        """The index of the cell that holds each box of the grid of `edges`, with the last input fastest.

        Raises ValueError unless the cells tile the grid.
        """
        places = [{edge: index for index, edge in enumerate(edges)} for edges in self.edges]
        size = math.prod(len(edges) - 1 for edges in self.edges)
        if size > MAX_GRID:
            raise ValueError(f"the edges of the cells make more than the limit of {MAX_GRID} boxes")
        owners = [-1] * size
        for number, cell in enumerate(self.cells):
            reach = (
                range(at[side.lower], at[side.upper]) for at, side in zip(places, cell.sides, strict=True)
            )
            for position in map(self._flat, product(*reach)):
                if owners[position] >= 0:
                    raise ValueError("two cells overlap")
                owners[position] = number
        if -1 in owners:
            raise ValueError("the cells leave a gap")
        return tuple(owners)

    def cell_at(self, point: Sequence[Fraction]) -> Cell:
        """Return the cell of a point that lies in the box."""
        indices = [
            bisect_right(edges, x, 1, len(edges) - 1) - 1 for edges, x in zip(self.edges, point, strict=True)
        ]
        return self.cells[self.owners[int(self._flat(indices))]]

    def evaluate(self, inputs: Sequence[NDArray[np.float64]]) -> NDArray[np.float64]:
        """Evaluate in float64, on arrays of one shape. The result is NaN outside the box."""
        import numpy as np

        thresholds, owners, centres, scales, coefficients = self._in_floats
        inside = np.ones(inputs[0].shape, bool)
        indices = []
        for x, edges in zip(inputs, thresholds, strict=True):
            inside &= (edges[0] <= x) & (x <= edges[-1])
            indices.append(np.searchsorted(edges[1:-1], x, "right"))
        cell = owners[self._flat(indices)]
        t = [
            np.where(inside, x - centre[cell], 0) / scale[cell]
            for x, centre, scale in zip(inputs, centres, scales, strict=True)
        ]
        total = np.zeros(inside.shape)
        for row in coefficients[::-1]:
            inner = np.zeros(inside.shape)
            for column in row[::-1]:
                inner = inner * t[-1] + column[cell]
            total = total * t[0] + inner
        return np.where(inside, total, np.nan)

    def _flat(self, indices: Sequence[Any]) -> Any:
        return indices[0] if len(indices) == 1 else indices[0] * (len(self.edges[1]) - 1) + indices[1]

    @cached_property
    def _in_floats(self) -> tuple[Any, ...]:
        import numpy as np

        # The floats nearest to the ends count as inside, so that 0.1 is in a range that ends at 1/10.
        thresholds = [
            np.array([float(edges[0]), *map(_float_above, edges[1:-1]), float(edges[-1])])
            for edges in self.edges
        ]
        frames = np.array([[side[2:] for side in cell.sides] for cell in self.cells], float).T
        shape = (
            max(len(cell.coefficients) for cell in self.cells),
            max(len(row) for cell in self.cells for row in cell.coefficients),
        )
        coefficients = np.zeros((*shape, len(self.cells)))
        for number, cell in enumerate(self.cells):
            for i, row in enumerate(cell.coefficients):
                coefficients[i, : len(row), number] = list(map(float, row))
        return thresholds, np.array(self.owners), frames[0], frames[1], coefficients


def _float_above(number: Fraction) -> float:
    nearest = float(number)
    return nearest if nearest >= number else math.nextafter(nearest, math.inf)
