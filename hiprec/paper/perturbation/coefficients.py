"""The coefficients F_n and G_n of the paper's perturbation series in κ²."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from hiprec import limits
from hiprec.balls.exact import Number
from hiprec.paper import options
from hiprec.paper.perturbation.expansion import certified_terms, require_terms_in_reach
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Coefficient(Result):
    """The coefficients of κ^(2n) in F and G at one point, and their derivatives in z."""

    QUANTITIES = ("F", "F_z", "G", "G_z")

    z: Fraction
    n: int
    F: arb
    F_z: arb
    G: arb
    G_z: arb


def coefficients(
    wall: Wall, z: Number, *, order: int = options.PAPER_ORDER, digits: int = 30
) -> tuple[Coefficient, ...]:
    """Return the coefficients n = 0 … order, with `digits` proved digits each. At z = 0, F_z is that of m.

    >>> from hiprec import PowerWall
    >>> coefficients(PowerWall(6), "0.5", order=30, digits=10)[30]
    Coefficient(V = z^6, z = 0.5, n = 30)
      F   = [3.88738008535e-20 +/- ...]
      F_z = [4.74060698933e-20 +/- ...]
      G   = [8.54412180175e-103 +/- ...]
      G_z = [1.04238344239e-100 +/- ...]
    """
    require_wall(wall)
    x, order, digits = limits.Z(z), limits.ORDER(order), options.DIGITS(digits)
    require_terms_in_reach(wall, x, order, digits)
    F, F_z, G, G_z, _ = certified_terms(wall, x, order + 1, digits)
    return tuple(
        Coefficient(wall=wall, digits=digits, z=x, n=n, F=F[n], F_z=F_z[n], G=G[n], G_z=G_z[n])
        for n in range(order + 1)
    )
