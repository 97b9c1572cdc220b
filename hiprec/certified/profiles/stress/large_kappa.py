"""The expansion of g in 1/k for any potential, with one bound for a whole interval of z.

As in `certified.asymptotics`, k² = κ² + shift and W = V − shift. This is Lemma “leak from a window”.
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import acb, arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.certified.asymptotics.expansion import Expansion
from hiprec.certified.asymptotics.terms import Jet, jets
from hiprec.potentials.line import Line, Piece
from hiprec.solutions.transfer.cell import variation

# Where 9|W| ≤ k², √Q is at least this share of k.
_THETA = Fraction(47, 50)


class Window(NamedTuple):
    """The terms a₀ … a_order, from V within `margin` of z and on discs of this radius. Any window is safe."""

    order: int
    margin: Fraction
    radius: Fraction


def majorant_expansion(
    line: Line, lower: Fraction, upper: Fraction, least: arb, window: Window, shift: arb | int = 0
) -> Expansion:
    """Return an expansion whose terms enclose the true ones, and whose leak holds, for all z in the interval.

    So its `defect()` serves each such z, for k ≥ least. The vacuum must be stable. With a shift, u and v must
    also be known not to be negative within the margin.
    """
    order, margin, radius = window
    left, right = lower - margin, upper + margin
    piece = line.piece(left, right) if margin > 0 else None
    unproved = Expansion(least, INFINITE, [Jet(arb(0.5), arb(0), arb(0))], INFINITE)
    if piece is None or order < 2 or not least * ball(margin) >= 9:
        return unproved
    low, high = line.range(left, right)
    size = magnitude(low - shift).max(magnitude(high - shift))
    if not 9 * size <= least * least:
        return unproved
    *terms, omitted = term_sizes(piece, ball(left).union(ball(right)), size, ball(radius), least, order + 1)
    with working_precision(ROUGH_BITS):
        rate, x = 2 * ball(_THETA) * least, 1 / (least * least)
        g, g_z, g_zz = (arb_poly(list(map(abs, part)))(x) / least for part in zip(*terms, strict=True))
        residual = 4 * abs(omitted.first) * x**order / least
        edge = g_zz + 5 * least * g_z + 9 * least * least * g
        leak = widen(arb(0), 16 * residual / rate, "window-residual")
        leak = widen(leak, 16 * edge * (-rate * ball(8 * margin / 9)).exp(), "window-edge")
        return Expansion(least, size, terms, magnitude(leak))


def term_sizes(piece: Piece, centres: arb | acb, size: arb, radius: arb, unit: arb, order: int) -> list[Jet]:
    """Return balls whose absolute values bound a₀ … a_order and two derivatives, at each of the centres.

    `size` bounds |W| there. `unit` > 0 is about the k that is meant, and only serves to share the work.
    """
    spread = variation(piece, centres, radius) if radius > 0 else INFINITE
    with working_precision(ROUGH_BITS):
        square = unit * unit
        bounds = size / square, spread / square, 1 / (radius * unit)
        if not all(bound.is_finite() for bound in bounds):
            return [Jet(*[arb(0, INFINITE)] * 3)] * (order + 1)
        scaled = _scaled_sizes(*map(_coarse_bound, bounds), order)
        return [
            Jet(value * (factor := square**n), first * factor * unit, second * factor * square)
            for n, (value, first, second) in enumerate(scaled)
        ]


def true_terms(piece: Piece, z: Fraction, order: int, *, shifted: bool) -> list[Jet]:
    """Return a₀ … a_order at z, for the shift V(z) or 0."""
    W = piece.taylor(ball(z), 2 * order + 1)
    return jets(W.right_shift(1).left_shift(1) if shifted else W, order, 3)


@lru_cache(maxsize=256)
def _scaled_sizes(
    size: tuple[int, int], spread: tuple[int, int], rate: tuple[int, int], order: int
) -> list[Jet]:
    """Run the recursion on every W with |W₀| ≤ size and |Wₙ| ≤ spread · rateⁿ at once."""
    with working_precision(ROUGH_BITS):
        sizes = [arb(size), *(arb(spread) * arb(rate) ** n for n in range(1, 2 * order + 1))]
        return jets(arb_poly([bound * arb(0, 1) for bound in sizes]), order, 3)


def _coarse_bound(value: arb) -> tuple[int, int]:
    """Round |value| up to a mantissa of three bits, so that neighbouring z share a cache entry."""
    mantissa, exponent = map(int, magnitude(value).man_exp())
    dropped = max(0, mantissa.bit_length() - 3)
    return -(-mantissa >> dropped), exponent + dropped
