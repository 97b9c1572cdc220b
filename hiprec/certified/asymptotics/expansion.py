"""g as a series in 1/k, with one bound for all large k (Lemma “asymptotic defect”).

With k² = κ² + shift and W = V − shift, g ~ Σ a_n(z)/k^(2n+1). The caller supplies the a_n and the leak.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_poly

from hiprec.balls.bounds import INFINITE, magnitude, widen
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.certified.asymptotics.terms import Jet

# Every part of the bound must fall at least like this power of 1/k, for κ⁴ g to be integrable.
DECAY = 5


@dataclass(frozen=True)
class Expansion:
    """The terms a₀ … a_N at one z, to be used for k ≥ least.

    `leak` bounds |ε_u| and |ε_v| of Lemma “asymptotic defect” at k = least, and falls at least like k^−DECAY.
    """

    least: arb
    W: arb
    terms: Sequence[Jet]
    leak: arb

    def defect(self) -> arb:
        """Return ξ: for k ≥ least and s = (least/k)⁶, g is off by ≤ sξ/k and g'' by ≤ 10 sξk."""
        with working_precision(ROUGH_BITS):
            k, order = self.least, len(self.terms) - 1
            x = 1 / (k * k)
            A, A1, A2 = (arb_poly(list(map(abs, part))) for part in zip(*self.terms, strict=True))
            if not (order >= 2 and abs(self.W) * x <= 1 and 4 * A(x) <= 3 and 4 * A1(x) <= k):
                return INFINITE
            square = A * A
            unmatched = (2 * A * A2 + A1 * A1 + square * (4 * abs(self.W))).right_shift(order)
            delta = (unmatched + 4 * square.right_shift(order + 1))(x) * x ** (order + 1)
            xi = widen(
                widen(arb(0), delta, "asymptotic-normalisation"), 3 * self.leak / (2 * k), "asymptotic-leak"
            )
            return magnitude(xi) if 8 * abs(xi) <= 1 else INFINITE


def edge_bound(sums: Jet, k: arb, W: arb, V: arb) -> arb:
    """Bound |ε| at the end of a window from bounds there of |ĝ|, |ĝ'| and |ĝ''|, and the crude brackets."""
    return sums.second + 3 * (k * k + abs(W)).sqrt() * sums.first + 4 * V * sums.value
