"""C and G from their series (Lemmas “series about the foot” and “series tails”).

C(0) = G'(0) = 1 and C'(0) = G(0) = 0. All terms are positive, so nothing cancels.

>>> from hiprec.potentials.walls import PowerWall
>>> print(solutions(PowerWall(2), [Fraction(1)], Fraction(1, 2), log_error=-30)[0].G.str(8, radius=False))
0.52269986
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, repeat
from operator import mul
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.exact import as_ball, ball
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot import plan
from hiprec.solutions.at_foot.double_series import TILE, Series, monomials, tiles, wall_exponents
from hiprec.solutions.at_foot.fixed_point import merged_sums
from hiprec.solutions.at_foot.truncation import Cut, Growth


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
        tail = growth.tail_past_degree(route.degree, wall.steepest + 2, route.stretch)
    else:
        sums, tail = _double_sums(wall, squares, z, route.cut, slopes), growth.tail(route.cut)
    return [_with_tails(own, tail, x, square + V) for own, square in zip(sums, squares, strict=True)]


def _double_sums(wall: Wall, squares: list[arb], z: Fraction, cut: Cut, slopes: bool) -> list[Solutions]:
    if slopes:
        series = [*polynomials(wall, Series.C, z, cut), *polynomials(wall, Series.G, z, cut)]
        return [Solutions(*(p(square) for p in series)) for square in squares]
    C, G, unknown = polynomial(wall, Series.C, z, cut), polynomial(wall, Series.G, z, cut), arb(0, INFINITE)
    return [Solutions(C(square), unknown, G(square), unknown) for square in squares]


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
    (sums,) = _over_wall_factors(wall, series, cut, [monomials(wall, x, wall_exponents(wall, cut.wall))])
    return _in_kappa(wall, series, x, sums, x**series.start)


def polynomials(wall: Wall, series: Series, z: Fraction, cut: Cut) -> tuple[arb_poly, arb_poly]:
    """Return `polynomial` and its derivative in z."""
    x, exponents = ball(z), wall_exponents(wall, cut.wall)
    powers = monomials(wall, x, exponents)
    sums, weighted = _over_wall_factors(wall, series, cut, [powers, list(map(mul, powers, exponents))])
    slopes = (
        total * (series.start + 2 * j) + part / wall.denominator
        for j, (total, part) in enumerate(zip(sums, weighted, strict=True))
    )
    leading = x**series.start
    return _in_kappa(wall, series, x, sums, leading), _in_kappa(wall, series, x, slopes, leading / x)


def _over_wall_factors(wall: Wall, series: Series, cut: Cut, vectors: list[list[arb]]) -> list[list[arb]]:
    """Return Σ c[e][j] vector[e], summed over e, for each vector and each j."""
    totals = [arb_mat(len(vectors), TILE)] * -(-cut.kappa // TILE)
    for index, row in enumerate(tiles(wall, series, cut)):
        factors = arb_mat([vector[index * TILE : (index + 1) * TILE] for vector in vectors])
        totals[: len(row)] = [total + factors * tile for total, tile in zip(totals, row, strict=False)]
    blocks = [total.tolist() for total in totals]
    return [[entry for block in blocks for entry in block[i]][: cut.kappa] for i in range(len(vectors))]


def _in_kappa(wall: Wall, series: Series, z: arb, sums: Iterable[arb], leading: arb) -> arb_poly:
    powers = accumulate(repeat(z * z * series.stretch(wall)), mul, initial=leading)
    return arb_poly(list(map(mul, sums, powers)))
