"""Vectors of positive numbers, each packed into one integer (Lemma “lanes”).

A sum of such vectors with whole weights is one of integers, and takes a tenth of the time that balls take.

>>> lanes = Lanes(slots=2, length=3, bits=30, weight_bits=4)
>>> lanes.combine(1, [(0, 3, False), (0, 5, True)])  # Slot 0 starts as (1, 0, 0).
>>> [round(float(entry)) for entry in lanes.entries(1)]
[3, 5, 0]
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import arb, fmpz

from hiprec.balls.bounds import widen

_ZERO = fmpz(0)
# A bound is rounded up again and again, so it keeps this many bits even if it is the least of them.
_BOUND_BITS = 12


class Lanes:
    """Some vectors, in units of 2^exponent. Entry i stands in the `width` bits from i · width on.

    Each has a bound B: no stored entry exceeds 2^bits B, or is off by more than B for each rounding so far.
    """

    def __init__(self, slots: int, length: int, bits: int, weight_bits: int) -> None:
        """Let the weights of one sum add up to less than 2^weight_bits."""
        # A rounding brings the largest bound down to one weight, and it may then grow by two.
        self._rounded_bits, self._full_bits, self._most_bits = (
            n * weight_bits + _BOUND_BITS for n in (1, 2, 3)
        )
        self._length, self._width = length, bits + self._most_bits
        self._exponent, self._roundings = -bits, 0
        self._bounds = [fmpz(1), *[_ZERO] * (slots - 1)]
        self._vectors = [bound << bits for bound in self._bounds]
        self._ones = _mask(length * self._width) // _mask(self._width)

    def combine(self, slot: int, parts: Sequence[tuple[int, int | fmpz, bool]]) -> None:
        """Put a sum in a slot. Each part is a slot, its weight, and whether its entries move up by one."""
        total, bound = None, _ZERO
        for source, weight, moves in parts:
            bound += self._bounds[source] * weight
            part = self._vectors[source] if weight == 1 else self._vectors[source] * weight
            if moves:
                part <<= self._width
            total = part if total is None else total + part
        if bound.bit_length() > self._most_bits:
            raise OverflowError("the weights are too large for these lanes")
        self._vectors[slot], self._bounds[slot] = _ZERO if total is None else total, bound
        if bound.bit_length() > self._full_bits:
            self._round(bound.bit_length() - self._rounded_bits)

    def shorten(self, slots: range, length: int) -> None:
        """Keep only the first entries of these vectors."""
        mask = _mask(length * self._width)
        for slot in slots:
            self._vectors[slot] &= mask

    def entries(self, slot: int) -> list[arb]:
        """Enclose the entries of a vector."""
        vector, mask, unit = self._vectors[slot], _mask(self._width), arb((1, self._exponent))
        error = widen(arb(0), arb(self._bounds[slot] * self._roundings), "lane-rounding")
        return [(error + (vector >> index * self._width & mask)) * unit for index in range(self._length)]

    def _round(self, shift: int) -> None:
        """Divide by 2^shift, rounding down. The mask takes off what falls in from the entry above."""
        mask = (self._ones << self._width - shift) - self._ones
        self._vectors = [vector >> shift & mask for vector in self._vectors]
        self._bounds = [(bound >> shift) + 1 for bound in self._bounds]
        self._exponent += shift
        self._roundings += 1


def _mask(bits: int) -> fmpz:
    return (fmpz(1) << bits) - 1
