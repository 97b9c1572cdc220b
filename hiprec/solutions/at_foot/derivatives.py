"""C and G of a polynomial V, by their derivatives at the foot (Lemma “derivatives at the foot”).

All the terms with one power of z make one vector, so a step of the recurrence is a few calls of FLINT,
where the double series takes a few for each term. Every term within a `Cut` is kept, and some more.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate, count, repeat
from operator import mul
from typing import NamedTuple

from flint import arb, arb_poly, fmpz

from hiprec.balls.exact import ball
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.lanes import Lanes
from hiprec.solutions.at_foot.truncation import Cut

# To shorten a vector is to copy it, so that is done only once in so many steps.
_TRIM_STEPS = 32


def degree_of(wall: Wall, cut: Cut) -> int:
    """Return a power of z that no term within `cut` reaches, if the series starts at z⁰."""
    return _ends(wall, cut)[-1]


@lru_cache(maxsize=4)
def _ends(wall: Wall, cut: Cut) -> list[int]:
    """Return the same for the terms with at most k factors V, for each k."""
    return list(accumulate((2 * cut.length(k) + k * wall.steps[-1] for k in range(cut.wall)), max))


def kappa_stride(wall: Wall) -> int:
    """Return the gap between the powers of κ² that stand beside one power of z."""
    period = math.gcd(*wall.steps)
    return period if period % 2 else period // 2


class WholeUnits(NamedTuple):
    """A length ℓ = cells · z in which the recurrence has whole weights."""

    cells: int
    # About κ²ℓ² for the largest κ, and cᵢ ℓ^pᵢ for each term of V, where pᵢ = αᵢ + 2.
    square: fmpz
    couplings: list[fmpz]

    @classmethod
    def of(cls, wall: Wall, z: Fraction, phase: arb) -> WholeUnits:
        """Suit them to κz ≤ phase."""
        cells = z.denominator * math.lcm(*(c.denominator for c, _ in wall.terms))
        couplings = [fmpz(int(c * (cells * z) ** int(alpha + 2))) for c, alpha in wall.terms]
        return cls(cells, ((cells * phase) ** 2).mid().floor().mid().fmpz() + 1, couplings)

    def weight_bits(self, wall: Wall, degree: int) -> int:
        """Return enough bits for the weights of any one step below this degree."""
        by_wall = sum(c * degree ** (p - 2) for p, c in zip(wall.steps, self.couplings, strict=True))
        by_sum = (self.cells * degree) ** math.gcd(*wall.steps) + 1
        return int((self.square ** kappa_stride(wall) + by_wall + by_sum).bit_length())


def solution_polynomial(wall: Wall, start: int, z: Fraction, cut: Cut, phase: arb, bits: int) -> arb_poly:
    """Return the terms of C (start = 0) or G (start = 1) at z, as a polynomial in κ², sharp for κz ≤ phase.

    With x = κ²ℓ²/square and E = start + n, ℓⁿ y⁽ᴱ⁾(0) is Σ entry[i] x^(offset + i · stride).
    The first `memory` slots hold the latest of these in turn. Slot memory + offset adds up those of one
    offset, by Horner's rule.
    """
    if wall.denominator > 1:
        raise ValueError(f"V = {wall} is no polynomial")
    units = WholeUnits.of(wall, z, phase)
    period, stride, degree = math.gcd(*wall.steps), kappa_stride(wall), degree_of(wall, cut)
    gap, leap = period // stride, fmpz(units.cells) ** period
    memory, couplings = wall.steps[-1] // gap, list(zip(wall.steps, units.couplings, strict=True))
    lanes = Lanes(memory + stride, -(-cut.kappa // stride), bits, units.weight_bits(wall, degree))
    lanes.combine(memory, [(0, 1, False)])
    latest, ends = {0: 0}, _ends(wall, cut)
    for n in range(gap, degree, gap):
        offset, order, slot = (n + n % 2 * period) // 2 % stride, start + n, n // gap % memory
        parents = [((n - 2) // gap % memory, units.square, offset == 0)] if n >= 2 else []
        for p, coupling in couplings:
            if n >= p:
                parents.append(((n - p) // gap % memory, coupling * _falling(order - 2, p - 2), False))
        lanes.combine(slot, parents)
        own = memory + offset
        lanes.combine(own, [(own, leap * _falling(order, period), False), (slot, 1, False)])
        latest[offset] = n
        if n % _TRIM_STEPS == 0:
            lanes.shorten(range(memory), -(-cut.length(bisect_right(ends, n)) // stride))

    total, x = arb_poly([]), ball(z * units.cells) ** 2 / units.square
    for offset, n in latest.items():
        first = ball(z) ** start * x**offset / (arb(units.cells) ** n * arb.fac_ui(start + n))
        scales = accumulate(repeat(x**stride), mul, initial=first)
        for j, entry, scale in zip(count(offset, stride), lanes.entries(memory + offset), scales):
            total[j] = entry * scale
    return total


def _falling(top: int, factors: int) -> fmpz:
    return fmpz(top - factors + 1).rising(factors)
