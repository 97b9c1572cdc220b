"""What a model is made of: values at points, from the public solvers, and bounds on their smoothness."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from flint import arb

from hiprec.balls.exact import exact_text
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.certified.green.api import Green, green
from hiprec.certified.profiles.domain import require_green, require_stress
from hiprec.certified.profiles.green import line_green
from hiprec.certified.stress.api import Stress, stress
from hiprec.certified.stress.tensor import tensor
from hiprec.errors import HiprecWarning, InputError
from hiprec.fits import plan
from hiprec.fits.bounds import green as green_bounds
from hiprec.fits.bounds import stress as stress_bounds
from hiprec.fits.bounds.breaks import envelope, roughness
from hiprec.fits.bounds.green import Option
from hiprec.fits.bounds.last_cell import at_break, provable
from hiprec.fits.bounds.real_axis import Potential
from hiprec.fits.chebyshev import Box
from hiprec.fits.piecewise import Span
from hiprec.limits import Working
from hiprec.potentials.profile import Profile, line_of

QUANTITIES = {"green": Green.QUANTITIES, "stress": Stress.QUANTITIES}


@dataclass(frozen=True)
class Subject:
    """The values of `green` or `stress` as functions of `inputs`, κ before z, with the others `fixed`.

    Most of the cost of a tensor or of a profile is shared by all points at one precision. So no sample
    is taken with fewer than `usual_digits`.
    """

    kind: str
    wall: Potential
    inputs: tuple[str, ...]
    fixed: tuple[tuple[str, Fraction], ...]
    usual_digits: int = plan.ROUGH_DIGITS

    def sampled_for(self, digits: float) -> Subject:
        """Return the subject of models that are to have about these digits."""
        return replace(self, usual_digits=plan.usual_digits(digits))

    def sample(self, point: Sequence[Fraction], digits: int) -> dict[str, arb | None]:
        """Return balls with about these digits of their usual sizes, and so with fewer beside a zero."""
        at, bits = self._at(point), plan.sample_bits(digits, self.usual_digits)
        if self.kind == "green" and not isinstance(self.wall, Profile):
            return self.values(point, digits)  # This has nothing to share.
        with working_precision(bits):
            if self.kind == "green":
                assert isinstance(self.wall, Profile)
                require_green(self.wall, at["kappa"], at["z"])
                balls = line_green(line_of(self.wall), at["kappa"], at["z"], bits)
            else:
                if isinstance(self.wall, Profile):
                    require_stress(self.wall, at["z"])
                found = tensor(self.wall, at["z"], at["beta"], at["mu"], bits)
                balls = dict(zip(Stress.QUANTITIES, found, strict=True))
        return (
            balls if all(x is None or x.is_finite() for x in balls.values()) else self.values(point, digits)
        )

    def values(self, point: Sequence[Fraction], digits: int) -> dict[str, arb | None]:
        """Return the certified values at a point, each with these digits."""
        at, digits = self._at(point), Working(digits)
        with warnings.catch_warnings():
            # A value that cannot be told from 0 serves a model as well as any.
            warnings.simplefilter("ignore", HiprecWarning)
            if self.kind == "green":
                return green(self.wall, at["kappa"], at["z"], digits=digits).values()
            return stress(self.wall, at["z"], at["beta"], mu=at["mu"], digits=digits).values()

    def _at(self, point: Sequence[Fraction]) -> dict[str, Fraction]:
        return dict(self.fixed) | dict(zip(self.inputs, point, strict=True))

    def singular(self, axis: int) -> tuple[Fraction, ...]:
        """Return the values of an input at which the quantities need not be analytic."""
        return (Fraction(0),) if self.inputs[axis] == "kappa" else line_of(self.wall).breaks(plan.BREAK_BITS)

    def unbroken(self, box: Box) -> list[Box]:
        """Cut a box at the breaks."""
        *others, last = box
        inside = [z for z in self.singular(len(others)) if last.lower < z < last.upper]
        return [(*others, Span(*ends)) for ends in pairwise([last.lower, *inside, last.upper])]

    def smoothness(self, box: Box, axis: int) -> list[Option]:
        """Return proved statements on the dependence on one input, for all values of the other in the box."""
        return _smoothness(self, box, axis)

    def require_finite(self, box: Box, quantities: Sequence[str]) -> None:
        """Raise InputError if the box reaches a place at which a quantity has no proved limit."""
        if self.kind == "green":
            if isinstance(self.wall, Profile):
                corner = self._at([span.lower for span in box])
                require_green(self.wall, corner["kappa"], corner["z"])
            return
        (z,), line, beta = box, line_of(self.wall), dict(self.fixed)["beta"]
        for point in self.singular(0):
            for side in (-1, 1):
                if z.lower <= point <= z.upper and point != (z.lower if side < 0 else z.upper):
                    served = provable(envelope(line, point, side), beta)
                    if lacking := [name for name in quantities if name not in served]:
                        raise _no_limit(z, point, lacking, roughness(line, point), beta)

    def describe(self, box: Box) -> str:
        """Name a place for a message."""
        return ", ".join(f"{name} = {_place(span)}" for name, span in zip(self.inputs, box, strict=True))


def _place(span: Span) -> str:
    lower, upper = (f"{float(end):.8g}" for end in span)
    if lower == upper or (span.lower <= 0 <= span.upper and span.radius < 1e-12):
        return lower if lower == upper else "0"
    return f"{lower}:{upper}"


def _no_limit(z: Span, point: Fraction, names: list[str], power: float, beta: Fraction) -> InputError:
    def diverges(name: str) -> bool:
        if name in ("T00", "Txx") and beta == stress_bounds.CONFORMAL:
            return power < 2 and power != int(power)
        return name != "Tzz" and power <= (0 if name == "phi2" else 2)

    divergent = [name for name in names if diverges(name)]
    what = f"{', '.join(divergent)} diverge{'s' if len(divergent) == 1 else ''} at"
    return InputError(
        f"z = {exact_text(z.lower):.12}:{exact_text(z.upper):.12}: "
        f"{what if divergent else f'no bound is proved for {names[0]} up to the break at'} "
        f"z = {_place(Span(point, point))}; end the range short of it, or choose other quantities",
        "z",
    )


@lru_cache(maxsize=4096)
def _smoothness(subject: Subject, box: Box, axis: int) -> list[Option]:
    fixed, line = dict(subject.fixed), line_of(subject.wall)
    spans = {name: Span(x, x) for name, x in fixed.items()} | dict(zip(subject.inputs, box, strict=True))
    z = spans["z"]
    with working_precision(ROUGH_BITS):
        if subject.kind == "green":
            bounds = green_bounds.in_z if subject.inputs[axis] == "z" else green_bounds.in_kappa
            return list(bounds(subject.wall, spans["kappa"], z))
        for end, side in zip(z, (1, -1), strict=True):
            if end in subject.singular(0):
                return list(at_break(line, z, side, fixed["beta"], fixed["mu"]))
        return list(stress_bounds.in_z(line, z, fixed["beta"], fixed["mu"]))
