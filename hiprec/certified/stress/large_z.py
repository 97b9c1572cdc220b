"""The expansion of g deep in the wall, in 1/√Q and for all κ ≥ 0 at once (Lemma “leak at depth”)."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import working_precision
from hiprec.certified.asymptotics.expansion import DECAY, Expansion, edge_bound
from hiprec.certified.asymptotics.terms import Jet, jets
from hiprec.certified.stress import plan
from hiprec.potentials.walls import Wall


def deep_expansion(wall: Wall, z: Fraction, order: int, nats: float, pieces: int) -> Expansion:
    """Expand about the constant potential V(z). Each side of the window is bounded in `pieces` parts."""
    terms = jets(wall.taylor(ball(z), 2 * order + 1).right_shift(1).left_shift(1), order, 3)
    reach, bits = plan.deep_window(wall, z, nats)
    with working_precision(bits):
        leak = _leak(wall, ball(z), order, reach, pieces)
    return Expansion(wall.potential(ball(z)).sqrt(), arb(0), terms, leak)


def _leak(wall: Wall, z: arb, order: int, reach: arb, pieces: int) -> arb:
    """Return L for the window z ± reach. The lemma's θ is `slowest`.

    W = V(t) − V(z) cancels as many digits as the action has, so V(z) is found anew at this precision.
    """
    V = wall.potential(z)
    k = V.sqrt()
    if not (pieces > 0 and z - reach > 0 and ball(wall.steepest) <= k * z):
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
