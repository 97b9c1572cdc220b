"""The remainders of the series in s = κ², and the errors that they make in g (docs/proofs/perturbation.md).

Deep in the wall, F' is nearly −uF and G' nearly vG, where u and v are the slopes at κ = 0, and the
terms of g' and g'' cancel. So the bounds use D = F' + uF and K = G' − vG, in which that is done.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from flint import arb, arb_poly

from hiprec.balls.bounds import magnitude, widen
from hiprec.paper.perturbation.kappa_terms import Split

Triple: TypeAlias = tuple[arb, arb, arb]

# A remainder is two omitted terms and a multiple of the third, so that errors which cancel in g do so.
EXTRA_TERMS = 3


class Values(NamedTuple):
    """One number for each of the five series."""

    F: arb
    D: arb
    G: arb
    K: arb
    m: arb


class Remainder:
    """What the series leave out past `order`, from terms that go EXTRA_TERMS further."""

    def __init__(self, split: Split, order: int, V: arb, *, inside: bool) -> None:
        (F, F_z, G, G_z, m), falling, rising = split
        self.order, self.V, self.inside = order, V, inside
        # What u and v have past the parts that are kept apart.
        du = dv = arb(0)
        if inside:
            du = -F_z[0] / F[0]
            dv = (F_z[0] - (falling + rising) * F[0] - m[0] * G_z[0]) / (F[0] - m[0] * G[0])
        self.u, self.v = falling + du, rising + dv
        reduced = (F, F_z + F * du, G, G_z - G * dv, m)
        self.kept = [series.truncate(order + 1) for series in reduced]
        self.omitted = [series.right_shift(order + 1) for series in reduced]

    def formula(self, kappa: arb) -> Triple:
        """Enclose the paper's formulas for g, g' and g'', as B of the series that are kept."""
        s = kappa * kappa
        F, D, G, K, m = (series(s) for series in self.kept)
        gamma = 1 / (kappa - m)
        return self._green(s + self.V, F, D, G + gamma * F, K + gamma * (D - (self.u + self.v) * F))

    def errors(self, kappa: arb, s: arb, evaluate: Callable[[arb_poly], arb]) -> Triple:
        """Theorem “perturbative error”: bound those of g, g' and g'' for all κ ≥ 0 in a ball, with κ² in s.

        They are p B(δF, δD; H, L) + p B(F̃, D̃; δH, δL), where p = s^(order + 1) and B is `_green`.
        """
        at = Values(*map(evaluate, self.kept))
        largest = s.abs_upper() ** (self.order + 1)
        power = largest.union(s.abs_lower() ** (self.order + 1))
        rest, Q = self.rests(s, power, at), s + self.V

        # H = G + γF and L = H' − vH. Each change is over s^(order + 1).
        gamma, true_gamma = 1 / (kappa - at.m), 1 / (kappa - at.m - power * rest.m)
        d_gamma = gamma * true_gamma * rest.m
        M, dM = (part.D - (self.u + self.v) * part.F for part in (at, rest))
        H, dH = at.G + gamma * at.F, rest.G + true_gamma * rest.F + d_gamma * at.F
        L, dL = at.K + gamma * M, rest.K + true_gamma * dM + d_gamma * M
        by_F = self._green(Q, rest.F, rest.D, H + power * dH, L + power * dL)
        by_H = self._green(Q, at.F, at.D, dH, dL)

        # Far past the radius, the error is the size of the formula.
        sizes = 1 / (2 * kappa), arb(1), Q / kappa + 2 * Q.abs_upper().sqrt()
        g, g_z, g_zz = (
            min(magnitude(largest * (first + second)), magnitude(widen(value, size, "perturbative-size")))
            for first, second, value, size in zip(
                by_F, by_H, self._green(Q, at.F, at.D, H, L), sizes, strict=True
            )
        )
        return g, g_z, g_zz

    def rests(self, s: arb, power: arb, at: Values) -> Values:
        """Enclose the remainders over `power`, which is s^(order + 1), given the sums that are kept."""
        F, D, G, K, m = self.omitted
        beyond = _entire_rest(G, self.order, s)
        dG, dK = (series(s) + series[EXTRA_TERMS - 1] * beyond for series in (G, K))
        dm = _alternating_rest(m, s)
        if self.inside:
            return Values(_alternating_rest(F, s), _alternating_rest(D, s), dG, dK, dm)
        # Lemma “rests outside”, where F = G' + mG and F' = sG + mG'. The spills are ⟨m̃G̃⟩ and ⟨m̃G̃'⟩.
        _, _, G, K, m = self.kept
        spill, spill_z = ((m * series).right_shift(self.order + 1)(s) for series in (G, K))
        dF = dK + dm * (at.G + power * dG) + at.m * dG + spill
        dD = G[self.order] + s * dG + dm * (at.K + power * dK) + at.m * dK + spill_z
        return Values(dF, dD, dG, dK, dm)

    def _green(self, Q: arb, F: arb, D: arb, H: arb, L: arb) -> Triple:
        """g = FH and its derivatives, for F' = D − uF and H' = L + vH. Linear in (F, D) and in (H, L)."""
        u, v, g = self.u, self.v, F * H
        return g, (v - u) * g + D * H + F * L, 2 * ((Q - u * v) * g + D * L + v * D * H - u * F * L)


def _alternating_rest(omitted: arb_poly, s: arb) -> arb:
    """Lemma “alternating rest”: what F, D or m has past any term is the next term times 0 to 1."""
    choices = []
    for k in range(EXTRA_TERMS):
        rest = widen(omitted[k] / 2, omitted[k] / 2, "perturbative-rest")
        choices.append((omitted.truncate(k) + arb_poly([rest]).left_shift(k))(s))
    return min(choices, key=lambda choice: magnitude(choice.rad()))


def _entire_rest(omitted: arb_poly, order: int, s: arb) -> arb:
    """Lemma “entire rest”: enclose what G or K has past its omitted terms, over the last of them.

    With M = order + EXTRA_TERMS and r = s G_M/G_(M−1), that is at most e^(Mr) − 1, and r/(1 − r) if r < 1.
    """
    before, last = omitted[EXTRA_TERMS - 2], omitted[EXTRA_TERMS - 1]
    if last.is_zero():
        return arb(0)
    ratio = magnitude(s * last / before)
    excess = ((order + EXTRA_TERMS) * ratio).expm1()
    if ratio < 1:
        excess = excess.min(ratio / (1 - ratio))
    return widen(arb(0), s.abs_upper() ** (EXTRA_TERMS - 1) * excess, "perturbative-entire-rest")
