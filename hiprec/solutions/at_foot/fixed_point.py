"""The series about the foot at one κ, with equal powers of z merged (Lemma “fixed-point sums”).

For a polynomial V this is the Taylor series. All terms are positive, so it is summed in fixed point,
always rounding down, which is several times as fast as a ball for each term.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import Any, NamedTuple

from flint import arb, ctx, fmpz

from hiprec.balls.bounds import INFINITE, rough_log, widen
from hiprec.balls.exact import as_ball, ball
from hiprec.balls.precision import LN2
from hiprec.potentials.walls import Wall

# So many terms are held at a time.
_BLOCK = 1024
# From here on, FLINT's integers are faster than Python's, and short weights are worth finding.
_LONG_BITS = 700


class _Weights(NamedTuple):
    """Lower bounds of q²z² times κ² and each term of V, as numerators over divisor · 2^shift.

    Each true weight is at most 1 + excess times its bound.
    """

    numerators: list[int]
    divisor: int
    shift: int
    excess: arb


def spacing(wall: Wall) -> int:
    """Return the gap between powers of z in the series, in units of 1/wall.denominator."""
    return math.gcd(2 * wall.denominator, *wall.steps)


def merged_length(wall: Wall, degree: int) -> int:
    """Return how many terms lie below z^(degree + p), where p is the largest α + 2."""
    return -(-(max(degree, 0) * wall.denominator + wall.steps[-1]) // spacing(wall))


def merged_sums(
    wall: Wall, kappa: Fraction | arb, z: Fraction, degree: int, slopes: bool
) -> tuple[arb, arb, arb, arb]:
    """Enclose the terms of C, zC', G/z and G' below z^degree, and all that those are parents of.

    Without `slopes`, the balls for zC' and G' are infinite.
    """
    length = merged_length(wall, degree)
    weights = _short_weights(wall, kappa, z) or _rounded_weights(wall, kappa, z)
    # Near the foot zC' is as small as the weights, and needs that many more bits.
    size = rough_log(arb(sum(weights.numerators)) / weights.divisor) / LN2 - weights.shift
    bits = ctx.prec + 2 * length.bit_length() + int(max(0, 2 * wall.steps[-1].bit_length() - size))
    return (*_sum(wall, 0, weights, length, bits, slopes), *_sum(wall, 1, weights, length, bits, slopes))


def _sum(wall: Wall, start: int, weights: _Weights, length: int, bits: int, slope: bool) -> tuple[arb, arb]:
    """Enclose Σ t and Σ E·t over N = `length` terms, where t is the term in z^E divided by z^start.

    In units of η = 2^−bits, t[E] = ⌊(κ²z² t[E − 2] + Σᵢ cᵢ z^pᵢ t[E − pᵢ])/(E(E − 1))⌋, and n = qE.
    In the lemma's symbols, `lower` is L, `lost` is Nη, and `growth` is e^(Nε) − 1.
    """
    q, gap = wall.denominator, spacing(wall)
    integer: Any = fmpz if bits > _LONG_BITS else int
    lags = (-step // gap for step in (2 * q, *wall.steps))
    (by_kappa, near), (by_wall, far), *others = zip(map(integer, weights.numerators), lags, strict=True)
    memory, divisor, shift = wall.steps[-1] // gap, integer(weights.divisor), weights.shift

    terms = [integer(0)] * memory + [integer(1) << bits]
    value, moment = terms[-1], terms[-1] * start * q
    for begin in range(1, length, _BLOCK):
        terms = terms[-memory:]
        powers = range(start * q + begin * gap, start * q + min(length, begin + _BLOCK) * gap, gap)
        divisors = _divisors(q, powers.start, gap, integer)[: len(powers)]
        for below in divisors if divisor == 1 else map(divisor.__mul__, divisors):
            total = by_kappa * terms[near] + by_wall * terms[far]
            if others:  # Even an empty loop costs a tenth of the time.
                for weight, lag in others:
                    total += weight * terms[lag]
            terms.append((total >> shift if shift else total) // below)
        value += sum(terms[memory:])
        if slope:
            moment += sum(map(mul, terms[memory:], powers))

    unit = arb((1, -bits))
    lower, lost = arb(value) * unit, length * unit
    growth = (length * weights.excess).expm1()
    if not lost < 0.5:
        return arb(0, INFINITE), arb(0, INFINITE)
    floors = 2 * lost * lower * (1 + growth)
    total = widen(widen(lower, floors, "merged-floor"), lower * growth, "merged-weights")
    if not slope:
        return total, arb(0, INFINITE)
    lower_moment, highest = arb(moment) * unit / q, start + arb(length * gap) / q
    lower_moment = widen(lower_moment, lower_moment * growth, "merged-weights-slope")
    return total, widen(lower_moment, floors * highest, "merged-floor-slope")


@lru_cache(maxsize=32)
def _divisors(q: int, first: int, gap: int, integer: type[Any]) -> list[Any]:
    """Return q²E(E − 1) = n(n − q) for a block from n = first. C has no term in z¹, so 1 serves there."""
    return [integer(n * (n - q) or 1) for n in range(first, first + _BLOCK * gap, gap)]


def _rounded_weights(wall: Wall, kappa: Fraction | arb, z: Fraction) -> _Weights:
    k, x = as_ball(kappa), ball(z)
    scale = (x * wall.denominator) ** 2
    weights = [part * scale for part in (k * k, *wall.parts(x))]
    lowers = [weight.abs_lower() for weight in weights]
    pairs = [tuple(map(int, lower.man_exp())) for lower in lowers]
    shift = max(0, *(-exponent for _, exponent in pairs))
    excesses = (
        (weight - lower) / lower
        for weight, lower in zip(weights, lowers, strict=True)
        if not weight.is_zero()
    )
    return _Weights(
        [mantissa << (exponent + shift) for mantissa, exponent in pairs],
        1,
        shift,
        sum(map(abs, excesses), arb(0)),
    )


def _short_weights(wall: Wall, kappa: Fraction | arb, z: Fraction) -> _Weights | None:
    if ctx.prec < _LONG_BITS or isinstance(kappa, arb) or wall.denominator > 1:
        return None
    exact = [(kappa * z) ** 2, *(c * z ** int(alpha + 2) for c, alpha in wall.terms)]
    divisor = math.lcm(*(weight.denominator for weight in exact))
    if 4 * divisor.bit_length() > ctx.prec:
        return None
    return _Weights([int(weight * divisor) for weight in exact], divisor, 0, arb(0))
