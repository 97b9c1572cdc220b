"""C and G from their series (Lemmas “series about the foot” and “series tails”).

C(0) = G'(0) = 1 and C'(0) = G(0) = 0. All terms are positive, so nothing cancels.

>>> from hiprec.potentials.walls import PowerWall
>>> print(solutions(PowerWall(2), [Fraction(1)], Fraction(1, 2), log_error=-30)[0].G.str(8, radius=False))
0.52269986
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, islice, repeat
from operator import mul
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import as_ball, ball, power
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot import plan
from hiprec.solutions.at_foot.derivatives import solution_polynomial
from hiprec.solutions.at_foot.double_series import Series, columns
from hiprec.solutions.at_foot.fixed_point import merged_sums
from hiprec.solutions.at_foot.truncation import Cut, Growth

# So many columns are held at a time.
_BLOCK = 32


class Solutions(NamedTuple):
    """C, G and their derivatives at one point."""

    C: arb
    C_z: arb
    G: arb
    G_z: arb


def solutions(
    wall: Wall, kappas: Sequence[Fraction | arb], z: Fraction, log_error: float, *, slopes: bool = True
) -> list[Solutions]:
    """Enclose the solutions at z > 0, for κ of like size. The cut aims at an error e^log_error in C and G/z.

    Without `slopes`, the derivatives are infinite balls.
    """
    if z <= 0:
        raise ValueError(f"the series about the foot holds at z > 0, not at {z}")
    nodes, x = list(map(as_ball, kappas)), ball(z)
    squares, V = [node * node for node in nodes], wall.potential(x)
    growth = Growth.of_solution(wall, max(node.upper() for node in nodes), x)
    route = plan.summation(wall, growth, len(nodes), log_error)
    if route.merged:
        merged = (merged_sums(wall, kappa, z, route.degree, slopes) for kappa in kappas)
        sums = [Solutions(C, C_z / x, G * x, G_z) for C, C_z, G, G_z in merged]
        tail = growth.tail_past_degree(route.degree, route.stretch)
    else:
        tail = growth.tail(route.cut)
        if slopes:
            series = [*polynomials(wall, Series.C, z, route.cut), *polynomials(wall, Series.G, z, route.cut)]
            sums = [Solutions(*(p(square) for p in series)) for square in squares]
        else:
            C, G = (_values(wall, own, z, growth, route.cut, log_error) for own in (Series.C, Series.G))
            unknown = arb(0, INFINITE)
            sums = [Solutions(C(square), unknown, G(square), unknown) for square in squares]
    return [_with_tails(own, tail, x, square + V) for own, square in zip(sums, squares, strict=True)]


def solutions_at_phase(wall: Wall, kappas: Sequence[arb], phase: int, log_error: float) -> list[Solutions]:
    """Enclose C and G at z = phase/κ, for κ > 0 of like size. The derivatives are infinite balls.

    As κz is the same for all κ, the sums over its powers are shared. That leaves a polynomial in a power
    of z, which is short where V is small.
    """
    points, unknown = [phase / kappa for kappa in kappas], arb(0, INFINITE)
    if not (phase > 0 and all(point > 0 for point in points)):
        return [Solutions(unknown, unknown, unknown, unknown)] * len(kappas)
    growth = Growth.of_solution(wall, arb(0), max(z.upper() for z in points))._replace(kappa=arb(phase))
    cut, gap = plan.tapered_cut_for(growth, log_error), math.gcd(*wall.steps)
    C, G = (_in_wall(wall, series, phase, cut, gap) for series in (Series.C, Series.G))
    tail, exponent = growth.tail(cut), Fraction(gap, wall.denominator)
    powers = ((z, power(z, exponent)) for z in points)
    return [_with_tails(Solutions(C(x), unknown, G(x) * z, unknown), tail, z, unknown) for z, x in powers]


def _in_wall(wall: Wall, series: Series, phase: int, cut: Cut, gap: int) -> arb_poly:
    """Return Σ c[e][j] phase^(2j) x^(e/gap), over the terms within `cut`."""
    square, total = arb(phase * phase * series.stretch(wall)), arb_poly([])
    for e, column in columns(wall, series, cut):
        total[e // gap] = arb_poly(column)(square)
    return total


def _values(wall: Wall, series: Series, z: Fraction, growth: Growth, cut: Cut, log_error: float) -> arb_poly:
    """Return at least the terms of `polynomial`, by the cheaper way."""
    if bits := plan.packed_bits(wall, z, growth, cut, log_error):
        return solution_polynomial(wall, series.start, z, cut, growth.kappa, bits)
    return polynomial(wall, series, z, cut)


def _with_tails(sums: Solutions, tail: arb, z: arb, Q: arb) -> Solutions:
    return Solutions(
        widen(sums.C, tail, "series-tail-C"),
        widen(sums.C_z, tail * z * Q, "series-tail-C-slope"),
        widen(sums.G, tail * z, "series-tail-G"),
        widen(sums.G_z, tail * z * z * Q, "series-tail-G-slope"),
    )


def polynomial(wall: Wall, series: Series, z: Fraction, cut: Cut) -> arb_poly:
    """Return the terms within `cut` at this z > 0, as a polynomial in κ². The caller adds `Growth.tail`."""
    x = ball(z)
    sums = _over_wall_factors(wall, x, ((e, arb_poly(column)) for e, column in columns(wall, series, cut)))
    return _in_kappa(wall, series, x, sums, x**series.start)


def polynomials(wall: Wall, series: Series, z: Fraction, cut: Cut) -> tuple[arb_poly, arb_poly]:
    """Return `polynomial` and its derivative in z, which gives the term in z^E the factor E/z."""
    x, leading = ball(z), ball(z) ** series.start
    sums = weighted = arb_poly([])
    for block in _blocks((e, arb_poly(column)) for e, column in columns(wall, series, cut)):
        sums += _over_wall_factors(wall, x, block)
        weighted += _over_wall_factors(wall, x, ((e, column * e) for e, column in block))
    # E = start + 2j + e/q.
    slopes = (
        sums * series.start + sums.derivative().left_shift(1) * 2 + weighted * (1 / arb(wall.denominator))
    )
    return _in_kappa(wall, series, x, sums, leading), _in_kappa(wall, series, x, slopes, leading / x)


def _over_wall_factors(wall: Wall, z: arb, terms: Iterable[tuple[int, arb_poly]]) -> arb_poly:
    """Return Σ z^e times its column. Horner's rule multiplies by low powers of z, which are often short."""
    z_to = cache(lambda e: power(z, Fraction(e, wall.denominator)))
    total = arb_poly([])
    for block in _blocks(terms):
        last, part = block.pop()
        for e, column in reversed(block):
            last, part = e, part * z_to(last - e) + column
        total += part * z_to(last)
    return total


def _blocks(terms: Iterable[tuple[int, arb_poly]]) -> Iterator[list[tuple[int, arb_poly]]]:
    source = iter(terms)
    while block := list(islice(source, _BLOCK)):
        yield block


def _in_kappa(wall: Wall, series: Series, z: arb, sums: arb_poly, leading: arb) -> arb_poly:
    powers = accumulate(repeat(z * z * series.stretch(wall)), mul, initial=leading)
    return arb_poly(list(map(mul, sums.coeffs(), powers)))
