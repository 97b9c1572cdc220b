"""The paper's perturbative formula for the Green function, with its proved error as the radius."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from fractions import Fraction
from typing import overload

from flint import arb

from hiprec import limits
from hiprec.balls.bounds import widen
from hiprec.balls.exact import Number, ball
from hiprec.balls.precision import bits_for, refine, working_precision
from hiprec.certified.green.api import green
from hiprec.certified.spectrum.api import rough_radius
from hiprec.errors import HiprecWarning
from hiprec.paper import options
from hiprec.paper.perturbation import plan
from hiprec.paper.perturbation.expansion import expansion, require_terms_in_reach
from hiprec.paper.perturbation.remainder import Triple
from hiprec.potentials.walls import Wall, require_wall
from hiprec.results import Numbers, Result, ResultArray, broadcast

# From this share of the radius of convergence on, thirty orders gain fewer than three digits.
NEAR_RADIUS = 0.9


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PerturbativeGreen(Result):
    """Balls about the perturbative formula that hold the true g, g' and g''."""

    QUANTITIES = ("g", "g_z", "g_zz")

    kappa: Fraction
    z: Fraction
    order: int
    g: arb
    g_z: arb
    g_zz: arb


@overload
def perturbative_green(
    wall: Wall, kappa: Number, z: Number, *, order: int = ..., digits: int = ...
) -> PerturbativeGreen: ...
@overload
def perturbative_green(
    wall: Wall, kappa: Numbers, z: Number | Numbers, *, order: int = ..., digits: int = ...
) -> ResultArray[PerturbativeGreen]: ...
@overload
def perturbative_green(
    wall: Wall, kappa: Number, z: Numbers, *, order: int = ..., digits: int = ...
) -> ResultArray[PerturbativeGreen]: ...
def perturbative_green(
    wall: Wall,
    kappa: Number | Numbers,
    z: Number | Numbers,
    *,
    order: int = options.PAPER_ORDER,
    digits: int = 30,
) -> PerturbativeGreen | ResultArray[PerturbativeGreen]:
    """Return the paper's formula for g, g' and g'' to `digits` digits, with its error as the radius.

    The series go up to κ^(2·order), and the radius is proved from their remainders. A κ near or past the
    radius of convergence gives a HiprecWarning. Arrays of κ and z are broadcast together.

    >>> from hiprec import PowerWall
    >>> print(perturbative_green(PowerWall(6), kappa="1.5", z="0.5").g)
    [0.312585251 +/- ...e-10]
    """
    require_wall(wall)
    order, digits = limits.ORDER(order), options.DIGITS(digits)
    largest = Fraction(0)

    def in_reach(value: object) -> Fraction:
        checked = limits.Z(value)
        require_terms_in_reach(wall, checked, order, digits)
        return checked

    def at(kappa: Fraction, z: Fraction) -> PerturbativeGreen:
        nonlocal largest
        largest = max(largest, kappa)
        g, g_z, g_zz = perturbative_balls(wall, kappa, z, order, digits)
        return PerturbativeGreen(
            wall=wall, digits=digits, kappa=kappa, z=z, order=order, g=g, g_z=g_z, g_zz=g_zz
        )

    result = broadcast(at, {"kappa": (kappa, limits.KAPPA), "z": (z, in_reach)})
    if largest and largest >= NEAR_RADIUS * (radius := rough_radius(wall)):
        where = "near" if largest < radius else "past"
        message = f"kappa is {where} the radius of convergence, {radius:.4g}, of the perturbation series"
        warnings.warn(f"{message}: its balls are true, but wide", HiprecWarning, stacklevel=2)
    return result


def perturbative_balls(wall: Wall, kappa: Fraction, z: Fraction, order: int, digits: int) -> list[arb]:
    """Return the three balls of `perturbative_green`, for checked inputs."""
    if not kappa:  # Nothing is left out of the series.
        return list(green(wall, kappa, z, digits=digits).values().values())

    def compute(_: int) -> tuple[Triple, Triple]:
        series = expansion(wall, z, order, plan.spare_bits(wall, kappa, z))
        return series.green(ball(kappa)), series.errors(ball(kappa))

    values, errors = refine(compute, lambda found: found[0], digits, guard=plan.formula_guard(wall, z))
    with working_precision(bits_for(digits) + 8):
        return [
            widen(value, error, "perturbative-error") for value, error in zip(values, errors, strict=True)
        ]
