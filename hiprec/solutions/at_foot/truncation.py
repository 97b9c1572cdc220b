"""What a cut leaves out of a series about the foot (Lemma “series tails”)."""

from __future__ import annotations

from fractions import Fraction
from itertools import count, starmap
from typing import NamedTuple

from flint import arb

from hiprec.balls.bounds import INFINITE, smaller
from hiprec.balls.exact import rational
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.potentials.walls import Wall

BAND = 4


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
    """Says that a series with positive terms is at most exp(x·kappa + y·wall) when κ → xκ and V → y²V.

    It is also at most exp √(x²·kappa² + y²·mean²), which is less where both kinds of factor count.
    """

    kappa: arb
    wall: arb
    steepest: Fraction

    @classmethod
    def of_solution(cls, wall: Wall, kappa: arb, z: arb) -> Growth:
        """The growth of C(z) and of G(z)/z."""
        with working_precision(ROUGH_BITS):
            return cls((kappa * z).upper(), wall.action_bound(z).upper(), wall.steepest)

    def squared(self) -> Growth:
        """The growth of a product of two solutions."""
        return Growth(2 * self.kappa, 2 * self.wall, self.steepest)

    @property
    def mean(self) -> arb:
        """What `wall` becomes if the root mean square of √V stands for its mean."""
        alpha = arb(rational(self.steepest))
        return (self.wall * (alpha + 2) / (2 * (alpha + 1).sqrt())).upper()

    @property
    def total(self) -> float:
        """About the logarithm of the bound."""
        return float(self.kappa + self.wall)

    def tail(self, cut: Cut) -> arb:
        """Bound the terms past `cut` and, with the last ones kept, those that feed them."""
        with working_precision(ROUGH_BITS):
            corners = [(cut.kappa, 1), (1, cut.wall), *zip(cut.taper, count(BAND, BAND))]
            return sum(starmap(self.corner, corners), arb(0))

    def corner(self, kappas: int, walls: int) -> arb:
        """Bound the terms with at least so many factors κ² and V, and their parents. 1 stands for any."""
        if min(kappas, walls) < 1:  # The first term may be lost then, and no parent bounds its slope.
            return INFINITE
        apart = rankin(self.kappa, kappas - 1) * rankin(self.wall, walls - 1)
        if not self.kappa * self.wall > 0:
            return apart
        return smaller(apart, _joint_rankin(self.kappa, kappas - 1, self.mean, walls - 1))

    def tail_past_degree(self, degree: int, stretch: float) -> arb:
        """Bound the terms from z^degree on. x is e^stretch."""
        if not stretch >= 0:
            return INFINITE
        with working_precision(ROUGH_BITS):
            s = arb(stretch)
            return (
                self.kappa * s.exp() + self.wall * (s * rational(self.steepest) / 2 + s).exp() - degree * s
            ).exp()


def rankin(rate: arb, terms: int) -> arb:
    """Return R(rate, terms) = exp(rate·x)/x^(2·terms), near its least value over x ≥ 1."""
    if rate.is_zero():
        return arb(0 if terms > 0 else 1)
    x = (2 * terms / rate).mid()
    return (rate * x).exp() / x ** (2 * terms) if x > 1 else rate.exp()


def _joint_rankin(a: arb, kappas: int, m: arb, walls: int) -> arb:
    """Return exp √(a²x² + m²y²)/(x^(2·kappas) y^(2·walls)), near its least value over x, y ≥ 1."""
    x, y = (
        (2 * arb(n * (kappas + walls)).sqrt() / rate).mid().max(1) for n, rate in ((kappas, a), (walls, m))
    )
    return ((a * x) ** 2 + (m * y) ** 2).sqrt().exp() / (x ** (2 * kappas) * y ** (2 * walls))
