"""The Taylor recursion of one step in fixed point (Lemma “packed rows”).

A row (c₀, c₁, …) of coefficients is the integer Σ cⱼ 2^(j·width), so that one product scales all of it.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, count
from operator import mul
from typing import NamedTuple

from flint import fmpz

# Room in each place for the sums over the rows.
_SPARE_BITS = 32


class Sums(NamedTuple):
    """The places of Σ tₙxⁿ and of its derivative, in units of 2^−shift of the rows' unit.

    The errors of the places of either add up to at most `error` of these smaller units.
    """

    values: list[int]
    slopes: list[int]
    shift: int
    error: int


class Rows(NamedTuple):
    """The row tₙ has the coefficient of xⁿσʲ in C at place 2j, and that in G at place 2j + 1.

    No place exceeds `height`, and the residual of either polynomial is at most `residual`.
    """

    rows: list[fmpz]
    width: int
    height: int
    residual: int

    def at(self, x: Fraction) -> Sums:
        """Sum the rows at |x| ≤ 1."""
        length, (top, bottom) = len(self.rows), x.as_integer_ratio()
        largest = self.height * length**2
        room = self.width - 2 - largest.bit_length()
        shift = room if bottom > 1 else min(room, 0)  # Without room, the shift below raises.
        # Rounded towards 0, so the n-th power is at most 1 in size and off by at most n.
        sizes = accumulate(range(length - 1), lambda size, _: size * abs(top) // bottom, initial=1 << shift)
        powers = [-size if top < 0 and n % 2 else size for n, size in enumerate(sizes)]
        values = sum(map(mul, self.rows, powers), fmpz(0))
        slopes = sum(map(mul, self.rows[1:], map(mul, powers, count(1))), fmpz(0))
        error = 0 if bottom == 1 else largest * length**2
        return Sums(_unpacked(values, self.width), _unpacked(slopes, self.width), shift, error)


def taylor_rows(weights: Sequence[fmpz], reach: int, bits: int) -> Rows:
    """Solve (n + 1)(n + 2) tₙ₊₂ = 2^reach σ tₙ + Σₘ Wₘ tₙ₋ₘ in units of 2^−bits, until all later tₙ are 0."""
    lengths, height, right_height = _majorant([abs(int(weight)) for weight in weights], reach, bits)
    extent = max(height.bit_length(), right_height.bit_length(), bits + _SPARE_BITS)
    width = 8 * (extent // 4 + 1)
    rows = [fmpz(1) << bits, fmpz(1) << bits + width]
    for n, length in enumerate(lengths):
        if length is None:
            rows.append(fmpz(0))
            continue
        right = sum(map(mul, weights[:length], rows[n::-1]), rows[n] << 2 * width + bits + reach)
        reciprocal = (1 << extent) // ((n + 1) * (n + 2))
        rows.append(_rounded(_rounded(right, bits, width) * reciprocal, extent, width))
    while not rows[-1]:
        rows.pop()
    residual = sum(3 * (n + 1) * (n + 2) * (n // 2 + 2) for n in range(len(lengths)))
    return Rows(rows, width, height, residual)


def _majorant(sizes: list[int], reach: int, bits: int) -> tuple[list[int | None], int, int]:
    """Run the recursion on bounds of the places, and drop each part that is below a unit of tₙ₊₂.

    Return how many weights each n needs, or None if tₙ₊₂ is 0; and bounds of all rows and right sides.
    """
    heights, lengths, last, largest = [1 << bits] * 2, list[int | None](), 1, 0
    while (n := len(lengths)) <= last + len(sizes):
        unit = (n + 1) * (n + 2) << bits
        tails = list(accumulate(reversed(list(map(mul, sizes, heights[n::-1]))), initial=0))
        right = tails[-1] + (heights[n] << bits + reach)
        if right <= unit:
            heights.append(0)
            lengths.append(None)
        else:
            heights.append(right // unit + 2)
            lengths.append(len(tails) - bisect_right(tails, unit))
            last, largest = n + 2, max(largest, (right >> bits) + 2)
    return lengths, max(heights), largest


def _rounded(row: fmpz, shift: int, width: int) -> fmpz:
    """Divide each place by 2^shift, to the nearest integer. Each must be at most 2^(width − 2) in size."""
    bias, mask, lowered = _masks(width, row.bit_length() // width + 1, shift)
    return (((row + bias) >> shift) & mask) - lowered


def _unpacked(row: fmpz, width: int) -> list[int]:
    size, places, half = width // 8, row.bit_length() // width + 1, 1 << width - 1
    data = int(row + _ones(width, places) * half).to_bytes(size * places, "little")
    return [int.from_bytes(data[at : at + size], "little") - half for at in range(0, len(data), size)]


@lru_cache(maxsize=512)
def _masks(width: int, places: int, shift: int) -> tuple[fmpz, fmpz, fmpz]:
    """The bias makes each place positive, and the mask drops what a shift brings in from the next place."""
    ones, half = _ones(width, places), 1 << width - 1
    return ones * (half + (1 << shift - 1)), ones * ((1 << width - shift) - 1), ones * (half >> shift)


def _ones(width: int, places: int) -> fmpz:
    """Return the row with 1 in each place."""
    return fmpz(int.from_bytes((1).to_bytes(width // 8, "little") * places, "little"))
