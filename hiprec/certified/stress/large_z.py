"""The expansion of g deep in the wall, in 1/√Q and for all κ ≥ 0 at once (Lemma D, docs/proofs/stress.md)."""

from __future__ import annotations

from itertools import pairwise

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_of, working_precision
from hiprec.certified.stress.asymptotic import DECAY, Expansion, Jet, edge_bound, next_value
from hiprec.potentials.walls import Wall
from hiprec.solutions.plan import distance


def deep_expansion(wall: Wall, z: arb, order: int, nats: float, pieces: int) -> Expansion:
    """Expand about the constant potential V(z). Each side of the window is bounded in `pieces` parts."""
    V = wall.potential(z)
    terms = _jets(wall.taylor(z, 2 * order + 1).right_shift(1).left_shift(1), order, 3)
    with working_precision(bits_of(rough_log(z * V.sqrt()) + 20)):
        leak = _leak(wall, z, V, order, nats, pieces)
    return Expansion(V.sqrt(), arb(0), terms, leak)


def _leak(wall: Wall, z: arb, V: arb, order: int, nats: float, pieces: int) -> arb:
    k = V.sqrt()
    # Towards the foot √V falls, so the window must be longer than nats/2k.
    reach = (1.15 * distance(wall, arb(0), z, -nats / 2 - 4).abs_upper()).mid()
    if not (z - reach > 0 and ball(wall.steepest) <= k * z):
        return INFINITE
    # On the left, √Q ≥ slowest·k.
    slowest = (wall.potential(z - reach) / V).sqrt()
    if not 2 * slowest * k * reach >= DECAY:
        return INFINITE

    def jets_over(t: arb) -> list[Jet]:
        return _jets(wall.taylor(t, 2 * order + 2) - V, order + 1, 2)

    total = arb(0)
    offsets = [reach * piece / pieces for piece in range(pieces + 1)]
    for side, rate, factor in ((1, 2 * k, 1), (-1, 2 * k * slowest, 4)):
        for near, far in pairwise(offsets):
            residual = 4 * abs(jets_over(z + side * near.union(far))[-1].first) / k ** (2 * order + 1)
            total = widen(total, factor * residual * (-rate * near).exp() / rate, "large-z-residual")
        end = z + side * reach
        parts = zip(*jets_over(end)[:-1], strict=True)
        sums = Jet(*(arb_poly(list(map(abs, part)))(1 / V) / k for part in parts))
        edge = edge_bound(sums, k, wall.potential(end) - V, wall.potential(end))
        total = widen(total, factor * edge * (-rate * reach).exp(), "large-z-edge")
    return magnitude(total)


def _jets(W: arb_poly, order: int, last_length: int) -> list[Jet]:
    """Run the recursion on Taylor series, so that a_order has `last_length` true coefficients.

    W must have 2·order − 2 + last_length of them. With last_length = 2, the last `second` is not one.
    """
    a, W_z, W_here = arb_poly([0.5]), W.derivative(), W[0]
    jets = [Jet(a[0], arb(0), arb(0))]

    def product(i: int, d: int, j: int, e: int, times_W: bool) -> arb:
        return jets[i][d] * jets[j][e] * W_here if times_W else jets[i][d] * jets[j][e]

    for n in range(order):
        length = last_length - 1 + 2 * (order - 1 - n)
        a_z = a.derivative()
        coupled = (
            W.truncate(length) * a_z.truncate(length) * 4 + W_z.truncate(length) * a.truncate(length) * 2
        )
        a = ((a_z.derivative().derivative() - coupled).truncate(length) * 0.25).integral() + next_value(
            n, product
        )
        jets.append(Jet(a[0], a[1], 2 * a[2]))
    return jets
