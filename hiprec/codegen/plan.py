"""Heuristics, on which no bound rests: the degree of the cells, their cuts, and the key of a look-up."""

from __future__ import annotations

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
# variables, are half of a usual first-level cache and a quarter of a second-level one.
_TABLE_SIZE = {1: 2048, 2: 32768}
# Past degree 16 the powers of t lose more to rounding than a cut costs. Below 3 the look-up dominates.
_DEGREES = range(16, 2, -1)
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
    chosen, limit = _DEGREES[0], most
    for degree in _DEGREES:
        record, size = len(powers(degree, variables)) + 2 * variables, 0
        for _ in _cells(sketches, rtol, degree):
            size += record
            if size > limit:
                return chosen
        chosen, limit = degree, max(size, _TABLE_SIZE[variables])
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


def _cells(sketches: Sequence[Sketch], rtol: float, degree: int) -> Iterator[None]:
    """Yield once for each cell that the proof is likely to need."""
    pending = [(*sketch, 0) for sketch in sketches]
    while pending:
        coefficients, spare, depth = pending.pop()
        sizes = abs(coefficients)
        constant, rest = sizes[0, 0], sizes.ravel()[1:].sum()
        error = sizes[_dropped(sizes.shape, degree)].sum()
        error += _ROUNDING_OF_CONSTANT * constant + _ROUNDING_OF_REST * rest
        hopeless = depth == _DEEPEST or spare + rtol * (constant + rest) <= 0
        if error <= spare + rtol * max(constant - rest, 0) or hopeless:
            yield None
            continue
        axis = axis_to_cut(coefficients, degree)
        for half in _halves(coefficients.shape[axis]):
            pending.append((coefficients @ half.T if axis else half @ coefficients, spare, depth + 1))


@lru_cache(maxsize=256)
def _dropped(shape: tuple[int, int], degree: int) -> NDArray[np.bool_]:
    return np.add.outer(np.arange(shape[0]), np.arange(shape[1])) > degree


@lru_cache(maxsize=256)
def _halves(count: int) -> tuple[Floats, ...]:
    return tuple(floats(to_half(count, side, 64)) for side in (-1, 1))
