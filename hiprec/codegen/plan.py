"""Heuristics, on which no bound rests: the degree of the cells, their cuts, and the key of a look-up."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from flint import arb_mat
from numpy.typing import NDArray

from hiprec.codegen.chebyshev import to_half
from hiprec.codegen.rounding import powers

Floats: TypeAlias = NDArray[np.float64]

# A lower degree is faster until its table leaves the cache. These sizes, in doubles, by the number of
# variables, are half of a usual first-level cache and an eighth of a second-level one.
_TABLE_SIZE = {1: 2048, 2: 16384}
# Past degree 16 the powers of t lose more to rounding than a cut costs.
_HIGHEST_DEGREE = 16
# At this degree the look-up takes as long as the sum, so a lower one must not cost a larger table.
_FAST_DEGREE = 6
# The rounding of a cell is about this much of its constant term, and of the sum of the others.
_ROUNDING_OF_CONSTANT, _ROUNDING_OF_REST = 2 * 2.0**-53, 5 * 2.0**-53
_DEEPEST = 120
# A guide may have this many entries for each strip, which lets nearly all of them name one or two strips.
GUIDE_ENTRIES = 8


class Sketch(NamedTuple):
    """A piece in floats: its Chebyshev coefficients, and atol less its error."""

    coefficients: Floats
    spare: float


def floats(matrix: arb_mat) -> Floats:
    """Return the midpoints."""
    return np.array(list(map(float, matrix.entries()))).reshape(matrix.nrows(), matrix.ncols())


def degree_for(sketches: Sequence[Sketch], rtol: float, variables: int, most: int) -> int:
    """Return the lowest total degree whose table stays in the cache, or else the one of the least table."""
    given = max(int(np.argwhere(c).sum(1).max(initial=0)) for c, _ in sketches)
    chosen, limit = min(given, _HIGHEST_DEGREE), float(most)
    for degree in range(chosen, -1, -1):
        record = len(powers(degree, variables)) + 2 * variables
        size = record * _count_cells(sketches, rtol, degree, limit / record)
        if size > limit:
            break
        chosen, limit = degree, max(size, _TABLE_SIZE[variables]) if degree > _FAST_DEGREE else size
    return chosen


def axis_to_cut(coefficients: Floats, degree: int) -> int:
    """Return the variable that adds more to the error of a cell."""
    weights = abs(coefficients) * np.where(_dropped(coefficients.shape, degree), 1, _ROUNDING_OF_REST)
    rows, columns = weights.shape
    return int(weights.sum(0) @ np.arange(columns) > weights.sum(1) @ np.arange(rows))


def origins(first: float, last: float, narrowest: float) -> Iterator[float]:
    """Yield points below `first`. Strips that widen like the distance from one get keys that are even."""
    if first > 0:
        yield 0.0
    distance = max(last - first, abs(first), narrowest)
    while distance >= narrowest and first - distance < first:
        yield first - distance
        distance /= 4


def _count_cells(sketches: Sequence[Sketch], rtol: float, degree: int, most: float) -> float:
    """Return about how many cells the proof will need, or infinity if that is more than `most`."""
    count, pending = 0, [(*sketch, 0) for sketch in sketches]
    while pending:
        coefficients, spare, depth = pending.pop()
        sizes = abs(coefficients)
        constant, rest = sizes[0, 0], sizes.ravel()[1:].sum()
        error = sizes[_dropped(sizes.shape, degree)].sum()
        error += _ROUNDING_OF_CONSTANT * constant + _ROUNDING_OF_REST * rest
        if error <= spare + rtol * max(constant - rest, 0):
            count += 1
            continue
        if depth == _DEEPEST or count + len(pending) > most:
            return math.inf
        axis = axis_to_cut(coefficients, degree)
        for half in _halves(coefficients.shape[axis]):
            pending.append((coefficients @ half.T if axis else half @ coefficients, spare, depth + 1))
    return count


@lru_cache(maxsize=256)
def _dropped(shape: tuple[int, int], degree: int) -> NDArray[np.bool_]:
    return np.add.outer(np.arange(shape[0]), np.arange(shape[1])) > degree


@lru_cache(maxsize=256)
def _halves(count: int) -> tuple[Floats, ...]:
    return tuple(floats(to_half(count, side, 64)) for side in (-1, 1))
