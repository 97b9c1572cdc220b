"""The solutions C and G from their series about the foot (Lemmas S and T, docs/proofs/green.md).

C(0) = G'(0) = 1 and C'(0) = G(0) = 0. All terms are positive, so nothing cancels.

>>> from hiprec.walls import PowerWall
>>> G, G_z = solution(PowerWall(2), Series.G, Fraction(1), Fraction(1, 2), log_error=-30)
>>> print(G.str(8, radius=False))
0.52269986
"""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import accumulate, repeat
from operator import mul

from flint import arb, arb_poly, ctx

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball
from hiprec.series.cut import Cut, Growth
from hiprec.series.double import Series, columns, monomials, wall_exponents
from hiprec.walls import Wall

_BLOCK = 2048


def polynomial(wall: Wall, series: Series, z: Fraction, cut: Cut) -> arb_poly:
    """Return the terms within `cut` at this z > 0, as a polynomial in κ². The caller adds `Growth.tail`."""
    return _polynomials(wall, series, z, cut, slope=False)[0]


def polynomials(wall: Wall, series: Series, z: Fraction, cut: Cut) -> tuple[arb_poly, arb_poly]:
    """Return `polynomial` and its derivative in z."""
    return _polynomials(wall, series, z, cut, slope=True)


def solution(
    wall: Wall, series: Series, kappa: Fraction | arb, z: Fraction, log_error: float
) -> tuple[arb, arb]:
    """Enclose C or G, and its derivative, at z > 0. The cut aims at an error e^log_error · z^start."""
    k, x = kappa if isinstance(kappa, arb) else ball(kappa), ball(z)
    growth = Growth.of_solution(wall, k, x)
    cut = growth.choose(log_error)
    lattice = math.gcd(2 * wall.denominator, *wall.steps)
    length = (2 * wall.denominator * (cut.kappa - 1) + wall.steps[-1] * (cut.wall - 1)) // lattice + 1
    if length <= cut.size * len(wall.terms):
        value, slope = _sum_on_lattice(wall, series, kappa, z, lattice, length)
    else:
        value, slope = (part(k * k) for part in polynomials(wall, series, z, cut))
    tail = growth.tail(cut) * x**series.start
    slope_tail = tail * x * (k * k + wall.potential(x))
    return widen(value, tail, "series-tail"), widen(slope, slope_tail, "series-slope-tail")


def _polynomials(wall: Wall, series: Series, z: Fraction, cut: Cut, slope: bool) -> tuple[arb_poly, arb_poly]:
    x, q = ball(z), wall.denominator
    powers = monomials(wall, x, wall_exponents(wall, cut.wall))
    leading = x**series.start
    value, weighted = arb_poly([]), arb_poly([])
    for (e, column), monomial in zip(columns(wall, series, cut), powers, strict=True):
        part = arb_poly(column) * (leading * monomial)
        value += part
        if slope:
            weighted += part * arb(e + series.start * q)
    scale = x * x * series.stretch(wall)
    if not slope:
        return _stretched(value, scale), weighted
    derivative = (weighted * (arb(1) / q) + value.derivative().left_shift(1) * arb(2)) * (1 / x)
    return _stretched(value, scale), _stretched(derivative, scale)


def _stretched(original: arb_poly, scale: arb) -> arb_poly:
    powers = accumulate(repeat(scale), mul, initial=arb(1))
    return arb_poly(list(map(mul, original.coeffs(), powers)))


def _sum_on_lattice(
    wall: Wall, series: Series, kappa: Fraction | arb, z: Fraction, lattice: int, length: int
) -> tuple[arb, arb]:
    """Sum at one κ, merging equal powers of z: for a polynomial V, this is the Taylor series."""
    q, first = wall.denominator, series.start * wall.denominator
    (by_kappa, by_wall, *others), divisor = _weights(wall, kappa, z)
    near, far, *other_lags = (-step // lattice for step in (2 * q, *wall.steps))
    extra = list(zip(others, other_lags, strict=True))
    memory = wall.steps[-1] // lattice

    terms = [arb(0)] * memory + [arb(1)]
    one, value, moment = arb(1), arb(1), arb(first)
    for begin in range(1, length, _BLOCK):
        terms = terms[-memory:]
        end = min(length, begin + _BLOCK)
        for n in range(first + begin * lattice, first + end * lattice, lattice):
            total = by_kappa * terms[near] + by_wall * terms[far]
            for weight, lag in extra:
                total += weight * terms[lag]
            terms.append(total / (divisor * n * (n - q) or 1))  # C has no term in z¹: its total is 0.
        block = arb_poly(terms[memory:])
        block_sum = block(one)
        value += block_sum
        moment += block_sum * (first + begin * lattice) + block.derivative()(one) * lattice
    x = ball(z)
    return value * x**series.start, moment * x ** (series.start - 1) / q


def _weights(wall: Wall, kappa: Fraction | arb, z: Fraction) -> tuple[list[arb], int]:
    """Return q²z² times κ² and each term of V, over a common divisor that makes them short if it can."""
    if isinstance(kappa, Fraction) and wall.denominator == 1 and ctx.prec > 512:
        exact = [(kappa * z) ** 2, *(c * z ** int(alpha + 2) for c, alpha in wall.terms)]
        divisor = math.lcm(*(weight.denominator for weight in exact))
        if divisor.bit_length() < ctx.prec // 4:
            return [ball(weight * divisor) for weight in exact], divisor
    k, x = kappa if isinstance(kappa, arb) else ball(kappa), ball(z)
    scale = (x * wall.denominator) ** 2
    return [part * scale for part in (k * k, *wall.parts(x))], 1
