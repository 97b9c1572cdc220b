"""Where to look for a large error. These are heuristics: they choose points, and give no verdict."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
# From points, one in each row, to the signed error at each, in units of the tolerance.
Probe: TypeAlias = Callable[[Floats], Floats]

# Even steps along each input, by the number of inputs. Any hundredth of the range holds a whole step.
STEPS = {1: 2000, 2: 200}
# The grid is cut into this many blocks along each input, so that a large error cannot hide a narrow one.
_BLOCKS = {1: 32, 2: 8}
# Each round of a climb tries this many points, and then looks half as far. 52 halvings reach the next double.
_TRIES, _ROUNDS = 4, 52
# A sharp fit costs about as much as this many certified values.
POINTS_WORTH_A_FIT = {1: 300, 2: 20_000}
# Towards 0, the geometric steps stop at this share of the range.
_NEAREST_ZERO = 1e-12


def hunt(probe: Probe, box: Sequence[tuple[float, float]], steps: int, seed: int) -> None:
    """Probe a grid, then climb the highest peak of each block, and close in on its largest jump."""
    random = np.random.default_rng(seed)
    axes = [_axis(low, high, steps, random) for low, high in box]
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    errors = probe(grid.reshape(-1, len(box))).reshape(grid.shape[:-1])
    peaks, reaches, jumps = [], [], []
    for block in product(*(_blocks(len(axis), _BLOCKS[len(box)]) for axis in axes)):
        points, error = grid[block], errors[block]
        peak = _largest(error)
        peaks.append(points[peak])
        reaches.append([_reach(axis, x) for axis, x in zip(axes, points[peak], strict=True)])
        for axis in range(len(box)):
            before = _largest(np.diff(error, axis=axis))
            after = tuple(index + (n == axis) for n, index in enumerate(before))
            jumps.append((points[before], points[after]))
    _climb(probe, np.array(peaks), np.array(reaches), np.array(box), random)
    _bisect(probe, *np.array(jumps).swapaxes(0, 1))


def _axis(low: float, high: float, steps: int, random: np.random.Generator) -> Floats:
    """The ends, even and geometric steps with a jitter, and round numbers, where codes change their way."""

    def shares(count: int) -> Floats:
        return (np.arange(count) + random.random(count)) / count

    parts = [low + (high - low) * shares(steps)]
    for sign in (1, -1):
        near, far = sorted((sign * low, sign * high))
        near = near if near > 0 else _NEAREST_ZERO * far
        if far > 4 * near > 0:
            parts.append(sign * near * (far / near) ** shares(max(1, steps // 5)))
    spacing = 10 * (high - low) / steps
    for base in (2, 10):
        unit = float(base) ** math.ceil(math.log(spacing, base))
        multiples = np.arange(math.ceil(low / unit), math.floor(high / unit) + 1).astype(np.float64)
        parts.append(multiples * unit if unit >= 1 else multiples / float(round(1 / unit)))
    points = np.concatenate(parts)
    return np.unique([low, high, *points[(low < points) & (points < high)]])


def _blocks(length: int, count: int) -> list[slice]:
    """Neighbours share a point, so that each step lies in a block."""
    size = math.ceil((length - 1) / count)
    return [slice(start, start + size + 1) for start in range(0, length - 1, size)]


def _largest(values: Floats) -> tuple[int, ...]:
    return tuple(map(int, np.unravel_index(abs(values).argmax(), values.shape)))


def _reach(axis: Floats, x: float) -> float:
    index = int(np.searchsorted(axis, x))
    return float(abs(axis[max(index - 2, 0) : index + 3] - x).max())


def _climb(probe: Probe, best: Floats, reach: Floats, box: Floats, random: np.random.Generator) -> None:
    heights, climbers = abs(probe(best)), np.arange(len(best))
    for _ in range(_ROUNDS):
        moves = random.uniform(-1, 1, (_TRIES // 2, *best.shape)) * reach
        tries = np.clip(best + np.concatenate([moves, -moves]), *box.T)
        found = abs(probe(tries.reshape(-1, len(box)))).reshape(_TRIES, -1)
        winner, higher = found.argmax(0), found.max(0) > heights
        best = np.where(higher[:, None], tries[winner, climbers], best)
        heights = np.maximum(heights, found.max(0))
        reach = reach * np.where(higher, 0.7, 0.5)[:, None]


def _bisect(probe: Probe, left: Floats, right: Floats) -> None:
    """Keep the half over which the error changes more. At a seam, that ends on its two sides."""
    at_left, at_right = probe(left), probe(right)
    for _ in range(_ROUNDS):
        middle = left + (right - left) / 2
        at_middle = probe(middle)
        lower = abs(at_middle - at_left) >= abs(at_right - at_middle)
        left, at_left = np.where(lower[:, None], left, middle), np.where(lower, at_left, at_middle)
        right, at_right = np.where(lower[:, None], middle, right), np.where(lower, at_middle, at_right)
