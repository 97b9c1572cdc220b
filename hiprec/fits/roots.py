"""`zeros`: every zero of a quantity in a range of z."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from hiprec import limits
from hiprec.balls.bounds import widen
from hiprec.balls.exact import Number, ball
from hiprec.balls.precision import accuracy, bits_for, working_precision
from hiprec.certified.stress.api import digits_in_reach
from hiprec.errors import HiprecWarning, InputError, refuse
from hiprec.fits import plan
from hiprec.fits.cover import Progress
from hiprec.fits.dyadic import fraction
from hiprec.fits.isolation import Run, runs, unresolved
from hiprec.fits.piecewise import Span
from hiprec.fits.request import read_quantities, read_subject
from hiprec.fits.subject import QUANTITIES, Subject
from hiprec.potentials.profile import Profile
from hiprec.potentials.walls import Wall
from hiprec.results import Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Zero(Result):
    """The zero number `n`, from 0, of a quantity in a range. It is simple, and the ball `z` holds it."""

    QUANTITIES = ("z",)

    quantity: str
    n: int
    z: arb


def zeros(
    wall: Wall | Profile,
    quantity: str = "T00",
    *,
    z: str | Sequence[Number],
    kappa: Number | None = None,
    beta: Number | None = None,
    mu: Number | None = None,
    digits: int = 30,
    progress: Callable[[int, int], object] | None = None,
) -> tuple[Zero, ...]:
    """Return every zero of a value of `stress`, or of `green` at one κ, and prove that there is no other.

    The range `z` is a pair or "low:high". Raises AccuracyError, with the interval, where two zeros cannot be
    separated, and InputError if the range holds a divergence.

    >>> from hiprec import PowerWall
    >>> [zero.z.str(10, radius=False) for zero in zeros(PowerWall(6), "T00", z="0.5:1", digits=10)]
    ['0.6945467146']
    """
    subject, name, span = read_zeros(wall, quantity, {"kappa": kappa, "z": z, "beta": beta, "mu": mu})
    digits = checked_digits(subject, digits)
    found = find_zeros(subject, name, span, digits, progress)
    return tuple(Zero(wall=wall, digits=digits, quantity=name, n=n, z=z) for n, z in enumerate(found))


def read_zeros(wall: object, quantity: object, given: dict[str, object]) -> tuple[Subject, str, Span]:
    """Check a request for zeros."""
    name, *others = read_quantities(quantity, (*QUANTITIES["stress"], *QUANTITIES["green"]))
    if others:
        raise refuse("quantity", quantity, "must be one name")
    subject, ranges = read_subject("green" if name in QUANTITIES["green"] else "stress", wall, given)
    if subject.inputs != ("z",):
        raise refuse("kappa", given["kappa"], "must be one value, since zeros are sought in a range of z")
    return subject, name, ranges[0]


def checked_digits(subject: Subject, digits: object) -> int:
    """A zero has the limit on digits of the stress tensor."""
    return limits.STRESS_DIGITS(digits) if subject.kind == "green" else digits_in_reach(subject.wall, digits)


def find_zeros(subject: Subject, name: str, span: Span, digits: int, progress: Progress | None) -> list[arb]:
    """Return a ball about each zero, rising."""
    subject.require_finite((span,), [name])
    found: list[arb] = []
    at_an_end = None
    for run in runs(subject.sampled_for(plan.SEARCH_DIGITS), name, span, progress):
        first, last = (_signed(subject, name, *end) for end in zip(run.span, run.ends, strict=True))
        if first is None or last is None:
            end = run.span.lower if first is None else run.span.upper
            raise unresolved(name, (Span(end, end),))
        one_sign = (first > 0 and last > 0) or (first < 0 and last < 0)
        if not one_sign and not (first.is_zero() and at_an_end == run.span.lower):
            found.append(_refined(subject, name, run, first, last, digits))
        at_an_end = run.span.upper if last.is_zero() else None
    return found


def _signed(subject: Subject, name: str, z: Fraction, known: arb) -> arb | None:
    """Return a ball about the value that has one sign or is exactly 0, if there is one."""
    value = _value(subject, name, z, plan.ZERO_DIGITS) if known.contains(0) else known
    return value if value is not None and (value.is_zero() or not value.contains(0)) else None


def _value(subject: Subject, name: str, z: Fraction, digits: int) -> arb | None:
    try:
        return subject.values((z,), digits)[name]
    except InputError:  # At a break of a profile, or closer to 0 than the limit.
        return None


def _sample(subject: Subject, name: str, z: Fraction, digits: int, enough: arb) -> arb | None:
    """All steps share one precision, unless that leaves a value open that is not small `enough`."""
    if z and z not in subject.singular(0):
        value = subject.sample((z,), digits + plan.ZERO_DIGITS)[name]
        if value is not None and (accuracy(value) > 1 or abs(value) < enough):
            return value
    return _value(subject, name, z, digits + plan.ZERO_DIGITS)


def _refined(subject: Subject, name: str, run: Run, first: arb, last: arb, digits: int) -> arb:
    """The secant rule suggests points. From any of them, the zero is at most |value/slope| away."""
    goal = bits_for(digits)
    lower, upper = run.span
    tried = [(lower, fraction(first)), (upper, fraction(last))]
    z = lower if first.is_zero() else upper if last.is_zero() else Fraction(0) if lower < 0 < upper else None
    for _ in range(plan.secant_steps(goal)):
        z = plan.secant(tried, Span(lower, upper), goal) if z is None else z
        z = min(max(z, lower), upper)
        value = _sample(subject, name, z, digits, abs(run.slope * ball(z)) / 2 ** (goal + 2))
        if value is None:
            break
        with working_precision(goal + 64):
            zero = widen(ball(z), value / run.slope, "fit-zero")
            if accuracy(zero) >= goal:
                return zero
            if not z and value.contains(0) and zero.rad() < arb(10) ** (-2 * digits):
                warnings.warn(f"a zero of {name} cannot be told from 0", HiprecWarning, stacklevel=4)
                return zero
        lower, upper = (z, upper) if value * run.slope < 0 else (lower, z)
        tried, z = [*tried, (z, fraction(value))], None
    raise unresolved(name, (Span(lower, upper),))
