"""Where to cut a double series about the foot, and a bound of the rest (Lemma T, docs/proofs/green.md)."""

from __future__ import annotations

import math
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.walls import Wall


class Cut(NamedTuple):
    """The terms kept: at least those with fewer than `kappa` factors κ² and fewer than `wall` factors V."""

    kappa: int
    wall: int

    @property
    def size(self) -> int:
        """The number of terms, for a single power."""
        return self.kappa * self.wall


class Growth(NamedTuple):
    """Says that a series with positive terms is at most exp(x·kappa + y·wall) when κ → xκ and V → y²V."""

    kappa: arb
    wall: arb

    @classmethod
    def of_solution(cls, wall: Wall, kappa: arb, z: arb) -> Growth:
        """The growth of C(z) and of G(z)/z."""
        with working_precision(ROUGH_BITS):
            return cls((kappa * z).upper(), wall.action_bound(z).upper())

    def squared(self) -> Growth:
        """The growth of a product of two solutions."""
        return Growth(2 * self.kappa, 2 * self.wall)

    @property
    def total(self) -> float:
        """About the logarithm of the bound."""
        return float(self.kappa + self.wall)

    def choose(self, log_error: float) -> Cut:
        """Return a cut at which `tail` is about e^log_error. A heuristic."""
        return Cut(
            _terms_for(self.kappa, float(self.wall) - log_error) + 1,
            _terms_for(self.wall, float(self.kappa) - log_error) + 1,
        )

    def tail(self, cut: Cut) -> arb:
        """Bound the terms past `cut` and, with the last ones kept, those that feed them."""
        with working_precision(ROUGH_BITS):
            in_kappa = self.wall.exp() * _rankin(self.kappa, cut.kappa - 1)
            return in_kappa + self.kappa.exp() * _rankin(self.wall, cut.wall - 1)


def _rankin(rate: arb, count: int) -> arb:
    """Return exp(rate·x)/x^(2 count) near its least value over x ≥ 1."""
    if rate.is_zero():
        return arb(0 if count else 1)
    x = (2 * count / rate).mid()
    return (rate * x).exp() / x ** (2 * count) if x > 1 else rate.exp()


def _terms_for(rate: arb, nats: float) -> int:
    """Solve (e·rate/n)^n = e^−nats for n = 2·terms, by Newton's method from above."""
    if rate.is_zero() or nats <= -float(rate):
        return 1
    log_rate = rough_log(rate)
    n = math.e * float(rate) + max(nats, 1)
    for _ in range(5):
        n = max(1, (n + nats) / (math.log(n) - log_rate))
    return math.ceil(n / 2)
