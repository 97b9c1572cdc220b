"""Where to cut a double series about the foot, and a bound of the rest (Lemma “series tails”)."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import rough_log
from hiprec.balls.exact import rational
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.walls import Wall

BAND = 16


class Cut(NamedTuple):
    """The terms kept: at least those with fewer than `kappa` factors κ² and fewer than `wall` factors V.

    With a `taper`, those with BAND·(i + 1) factors V or more keep only `taper[i]` factors κ².
    """

    kappa: int
    wall: int
    taper: tuple[int, ...] = ()

    def length(self, factors: int) -> int:
        """How many powers of κ² are kept beside this many factors V. It never rises with them."""
        return min((self.kappa, *self.taper[: factors // BAND]))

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

    def choose_tapered(self, log_error: float) -> Cut:
        """Do `choose`, and leave out the corner where many factors of both kinds meet."""
        cut = self.choose(log_error)
        with working_precision(ROUGH_BITS):
            sizes = [rough_log(_rankin(self.wall, factors - 1)) for factors in range(BAND, cut.wall, BAND)]
        return cut._replace(taper=tuple(_terms_for(self.kappa, size - log_error + 2) + 1 for size in sizes))

    def tail(self, cut: Cut) -> arb:
        """Bound the terms past `cut` and, with the last ones kept, those that feed them."""
        with working_precision(ROUGH_BITS):
            # Each omitted term has j or more factors κ² and k or more V for one of these; 1 stands for any.
            corners = [(cut.kappa, 1), (1, cut.wall), *zip(cut.taper, count(BAND, BAND))]
            return sum((_rankin(self.kappa, j - 1) * _rankin(self.wall, k - 1) for j, k in corners), arb(0))

    def choose_degree(self, cut: Cut, steepest: float, log_error: float) -> tuple[int, float]:
        """Return a power of z past which about e^log_error is left, and the ln x for it. A heuristic."""
        log_kappa, log_wall, n = rough_log(self.kappa), rough_log(self.wall), steepest / 2
        stretch = max(1e-4, min(math.log(2 * cut.kappa) - log_kappa, (math.log(2 * cut.wall) - log_wall) / n))
        log_bound = math.exp(log_kappa + stretch) + math.exp(log_wall + n * stretch)
        return max(1, math.ceil((log_bound - log_error) / stretch)), stretch

    def tail_past_degree(self, degree: int, steepest: Fraction, stretch: float) -> arb:
        """Bound the terms from z^degree on, if no factor V adds more than `steepest`, for stretch ≥ 0."""
        with working_precision(ROUGH_BITS):
            s = arb(stretch)
            return (self.kappa * s.exp() + self.wall * (s * rational(steepest) / 2).exp() - degree * s).exp()


def _rankin(rate: arb, terms: int) -> arb:
    """Return exp(rate·x)/x^(2·terms) near its least value over x ≥ 1."""
    if rate.is_zero():
        return arb(0 if terms else 1)
    x = (2 * terms / rate).mid()
    return (rate * x).exp() / x ** (2 * terms) if x > 1 else rate.exp()


def _terms_for(rate: arb, nats: float) -> int:
    """Solve (e·rate/n)^n = e^−nats for n = 2·terms, by Newton's method from above."""
    if rate.is_zero() or nats <= -float(rate):
        return 1
    log_rate = rough_log(rate)
    n = math.e * float(rate) + max(nats, 1)
    for _ in range(5):
        n = max(1, (n + nats) / (math.log(n) - log_rate))
    return math.ceil(n / 2)
