"""What can be proved of N(E), the number of eigenvalues below E (docs/proofs/spectrum.md)."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec.balls.bounds import widen
from hiprec.balls.exact import ball
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.double_series import Series
from hiprec.solutions.at_foot.summation import polynomials
from hiprec.solutions.at_foot.truncation import Cut, Growth


class Shot(NamedTuple):
    """The solution y that meets the condition at the foot, at a point b, as polynomials in κ² = −E.

    They enclose y(b) and y'(b) for 0 ≤ E ≤ `highest`, which is at most V(b).
    """

    value: arb_poly
    slope: arb_poly
    highest: arb

    @classmethod
    def to(cls, wall: Wall, series: Series, b: Fraction, highest: arb, cut: Cut) -> Shot:
        """Lemma “shot at negative κ²”: the tail of the series at κ² = −E is at most that at κ² = E."""
        if b <= 0:
            raise ValueError(f"a shot must end at b > 0, not at {b}")
        x = ball(b)
        V = wall.potential(x)
        tail = Growth.of_solution(wall, highest.sqrt(), x).tail(cut) * x**series.start
        value, slope = polynomials(wall, series, b, cut)
        return cls(
            value + widen(arb(0), tail, "spectrum-tail"),
            slope + widen(arb(0), tail * x * (highest + V), "spectrum-slope-tail"),
            highest.min(V),
        )

    def parity(self, E: arb) -> int | None:
        """Lemma “parity of the count”: return N(E) mod 2, which shows E to be no eigenvalue, or None."""
        value = self.value(-E)
        if not (0 <= E <= self.highest and value * self.slope(-E) > 0):
            return None
        return int(value < 0)


def most_below(wall: Wall, series: Series, E: arb, b: Fraction) -> float:
    """Lemma “staircase count”: bound N(E), for E > 0, by the zeros for a staircase under V.

    The bound is infinite if the staircase has not settled it by z = b.
    """
    if not E > 0:
        return math.inf
    with working_precision(ROUGH_BITS):
        # No solution has two zeros on a step, and the staircase gains a phase of a quarter at most.
        longest = (1 / (4 * E.sqrt())).lower()
        y, slope = (arb(0), arb(1)) if series is Series.G else (arb(1), arb(0))
        zeros, t, end = 0, arb(0), ball(b) + longest
        while t < end:
            # The first steps are short, because a small power rises at once.
            step = min(longest, max(t.mid(), longest / 2**30))
            Q, t = (wall.potential(t) - E).lower(), t + step
            if Q >= 0 and slope >= 0:
                return zeros
            argument = Q * step * step / 4
            cosine, sine = argument.hypgeom_0f1(0.5), step * argument.hypgeom_0f1(1.5)
            y, slope = cosine * y + sine * slope, Q * sine * y + cosine * slope
            if not abs(y) > 0:
                break
            zeros += y < 0
            # A lower slope can only bring the zeros sooner.
            y, slope = arb(1), (slope / y).lower()
        return math.inf
