"""The terms of g ~ Σ a_n(z)/k^(2n+1), where k² = κ² + shift and W = V − shift.

a₀ = 1/2 and 4a'_(n+1) = a_n''' − 4W a_n' − 2W' a_n.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, arb_poly


class Jet(NamedTuple):
    """A function's value and first two derivatives at one point."""

    value: arb
    first: arb
    second: arb


def jets(W: arb_poly, order: int, last_length: int) -> list[Jet]:
    """Run the recursion on Taylor series, so that a_order has `last_length` true coefficients.

    W must have 2·order − 2 + last_length of them. With last_length = 2, the last `second` is not one.
    """
    a, W_z, W_here = arb_poly([0.5]), W.derivative(), W[0]
    found = [Jet(a[0], arb(0), arb(0))]

    def product(i: int, d: int, j: int, e: int, times_W: bool) -> arb:
        return found[i][d] * found[j][e] * W_here if times_W else found[i][d] * found[j][e]

    for n in range(order):
        length = last_length - 1 + 2 * (order - 1 - n)
        a_z = a.derivative()
        coupled = (
            W.truncate(length) * a_z.truncate(length) * 4 + W_z.truncate(length) * a.truncate(length) * 2
        )
        a = ((a_z.derivative().derivative() - coupled).truncate(length) * 0.25).integral() + next_value(
            n, product
        )
        found.append(Jet(a[0], a[1], 2 * a[2]))
    return found


def next_value(order: int, product: Callable[[int, int, int, int, bool], arb]) -> arb:
    """Return a_(order+1) by the first integral 2gg'' − g'² − 4Qg² = −1, which fixes constants of integration.

    `product(i, d, j, e, times_W)` is the d-th derivative of a_i times the e-th of a_j, and W if asked.
    """
    total = arb(0)
    for i in range(order + 1):
        j = order - i
        total += product(i, 0, j, 2, False) / 2 - product(i, 1, j, 1, False) / 4 - product(i, 0, j, 0, True)
        if i:
            total -= product(i, 0, j + 1, 0, False)
    return total
