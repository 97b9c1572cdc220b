"""Bounds of ρ = r² e^(−2κa), a wave's round trip between two walls (docs/proofs/casimir.md)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product

from flint import arb

from hiprec.balls.bounds import INFINITE, magnitude, smaller, widen
from hiprec.balls.exact import ball, rational
from hiprec.balls.quadrature import Panel
from hiprec.certified.stress.reflection import born, born_error, power_tail, value_at
from hiprec.potentials.walls import Wall


@dataclass(frozen=True)
class RoundTrip:
    """Two equal walls, and what is known of ρ off the real axis and at large κ."""

    wall: Wall
    gap: Fraction

    @cached_property
    def length(self) -> Fraction:
        """A power of two ℓ that is at least the gap and `wall.length`."""
        length = self.wall.length
        while length < self.gap:
            length *= 2
        return length

    def born(self, kappa: arb) -> arb:
        """Return s(κ), which is −r to first order in V."""
        return value_at(born(self.wall), kappa)

    def integrand_bounds(self, panel: Panel) -> tuple[arb, arb]:
        """Bound the integrands of the pressure and of the energy on the panel's ellipse."""
        if not panel.lower:
            return self._bounds_on_disc(panel.farthest)
        if panel.leftmost <= 0:
            return INFINITE, INFINITE
        # Lemma “round trip off the axis”: |ρ| ≤ e^−decay.
        left, radius = ball(panel.leftmost), ball(panel.farthest)
        leak = left**3 / (radius**2 * self._trial_energy(panel.farthest))
        decay = 2 * left * rational(self.gap) + leak.max(-2 * (self.born(left / 2) / 2).log())
        bound = radius**2 / decay.expm1()
        return radius * bound, bound

    def _bounds_on_disc(self, radius: Fraction) -> tuple[arb, arb]:
        """Lemma “round trip near zero”, for |κ| ≤ radius ≤ 1/(20ℓ).

        The energy's integrand is κ² ln((1 − ρ)/κℓ).
        """
        if 20 * radius * self.length > 1:
            return INFINITE, INFINITE
        least = 2 * (ball(2 * self.gap) + 3 / self._trial_energy(radius)) / 5
        logarithm = (ball(self.length) / least).max(28).log() + arb.pi()
        return ball(12 * radius**2 / 5) / least, ball(radius**2) * logarithm

    def _trial_energy(self, radius: Fraction) -> arb:
        """Return U ≥ ∫φ'² + (V + radius²) φ², for φ falling straight from 1 to 0 on [0, b]."""
        b = ball(min(self.wall.length / 2, 1 / radius))
        return 1 / b + b * (ball(radius**2) + self.wall.potential(b)) / 3

    def tail(self, degree: int, cutoff: Fraction) -> arb:
        """Enclose ∫κ^degree f from `cutoff` on, for degree ≤ 3 and any f between ρ and ρ/(1 − ρ)."""
        whole, rest = self._whole_tail(degree, cutoff), self._tail_past_born(degree, cutoff)
        if whole < rest:
            return widen(arb(0), whole, "casimir-tail")
        pairs = product(born(self.wall), repeat=2)
        square = [(size * other, fall + more) for (size, fall), (other, more) in pairs]
        return widen(power_tail(square, -self.gap, degree, cutoff), rest, "casimir-born-tail")

    def tail_error(self, degree: int, cutoff: Fraction) -> arb:
        """Return the error term of `tail`."""
        return smaller(self._tail_past_born(degree, cutoff), self._whole_tail(degree, cutoff))

    def _whole_tail(self, degree: int, cutoff: Fraction) -> arb:
        """Lemma “round-trip tail” (a): bound the whole tail, by |r| ≤ 1."""
        rate = 2 * self.gap * cutoff
        if rate <= degree + 1:
            return INFINITE
        return magnitude(ball(cutoff ** (degree + 1) / (rate - degree - 1)) / ball(rate).expm1())

    def _tail_past_born(self, degree: int, cutoff: Fraction) -> arb:
        """Lemma “round-trip tail” (b): bound the error of f ≈ s² e^(−2κa), where s(cutoff) ≤ 1/2."""
        first, second = self.born(ball(cutoff)), value_at(born_error(self.wall), ball(cutoff))
        if not (cutoff > 0 and 2 * first <= 1):
            return INFINITE
        rate = 2 * self.gap * cutoff
        steepness = 3 * self.wall.terms[0].exponent + 5 - degree + rate
        return magnitude(2 * first * second * ball(cutoff ** (degree + 1) / steepness) * ball(-rate).exp())
