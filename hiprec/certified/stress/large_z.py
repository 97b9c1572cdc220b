"""The expansion of g deep in the wall, in 1/√Q and for all κ ≥ 0 at once (Lemma “leak at depth”)."""

from __future__ import annotations

from itertools import pairwise

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, rough_log, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import bits_of, working_precision
from hiprec.certified.asymptotics.expansion import DECAY, Expansion, edge_bound
from hiprec.certified.asymptotics.terms import Jet, jets
from hiprec.potentials.walls import Wall
from hiprec.solutions.plan import distance


def deep_expansion(wall: Wall, z: arb, order: int, nats: float, pieces: int) -> Expansion:
    """Expand about the constant potential V(z). Each side of the window is bounded in `pieces` parts."""
    V = wall.potential(z)
    terms = jets(wall.taylor(z, 2 * order + 1).right_shift(1).left_shift(1), order, 3)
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
        return jets(wall.taylor(t, 2 * order + 2) - V, order + 1, 2)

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
