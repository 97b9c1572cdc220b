"""Walls V(z) = Σ c z^α for z > 0 and V = 0 otherwise, with every c and α positive."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import arb, arb_poly

from hiprec import limits
from hiprec.balls.exact import Number, ball, exact, exact_text, power, rational
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.errors import InputError, refuse
from hiprec.pickles import portable
from hiprec.potentials.text.parse import parse
from hiprec.potentials.text.powers import profile_advice, sum_of_powers
from hiprec.potentials.text.tree import TextError


@portable
class Term(NamedTuple):
    """One term c z^α of a potential."""

    coefficient: Fraction
    exponent: Fraction


@portable
@dataclass(frozen=True, eq=False, repr=False)
class Wall:
    """The common base of PowerWall and PowerSumWall. Walls with the same potential are equal.

    `terms`, by rising exponent, and `str(wall)` are public. The methods serve the solvers,
    at the working precision.
    """

    terms: tuple[Term, ...]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Wall) and self.terms == other.terms

    def __hash__(self) -> int:
        return self._hash

    def __str__(self) -> str:
        return " + ".join(_term_text(*term) for term in self.terms)

    @cached_property
    def _hash(self) -> int:  # Every cache hashes the wall, and fractions hash slowly.
        return hash(self.terms)

    @property
    def steepest(self) -> Fraction:
        """The largest exponent: V(t) ≤ V(z) (t/z)^steepest for t ≥ z > 0."""
        return self.terms[-1].exponent

    @cached_property
    def denominator(self) -> int:
        """The least common denominator of the exponents. It is 1 just when V is a polynomial."""
        return math.lcm(*(alpha.denominator for _, alpha in self.terms))

    @cached_property
    def steps(self) -> tuple[int, ...]:
        """α + 2 of each term, in units of 1/denominator: what one factor of V adds to a power of z."""
        return tuple(int((alpha + 2) * self.denominator) for _, alpha in self.terms)

    @cached_property
    def length(self) -> Fraction:
        """A power of two ℓ with ℓ² V(ℓ) ≥ 1, at most about twice the least such length."""
        guess = min(-math.log2(c) / float(alpha + 2) for c, alpha in self.terms)
        length = Fraction(2) ** math.floor(guess)
        with working_precision(ROUGH_BITS):
            while not ball(length**2) * self.potential(ball(length)) >= 1:
                length *= 2
        return length

    def parts(self, z: arb) -> list[arb]:
        """Return the terms c z^α at a ball z ≥ 0."""
        return [power(z, alpha) * rational(c) for c, alpha in self.terms]

    def potential(self, z: arb) -> arb:
        """Return V(z) for a ball that is positive, or lies wholly in z ≤ 0."""
        return arb(0) if z <= 0 else sum(self.parts(z), arb(0))

    def taylor(self, z: arb, length: int, step: arb | int = 1) -> arb_poly:
        """Return the first `length` Taylor coefficients in x of V(z + step·x), at a ball z > 0."""
        ratio = step / z
        total = arb_poly([])
        for part, (_, alpha) in zip(self.parts(z), self.terms, strict=True):
            top, bottom = alpha.numerator, alpha.denominator
            coefficients = [part]
            for n in range(min(length - 1, top) if bottom == 1 else length - 1):
                coefficients.append(coefficients[-1] * ratio * (top - n * bottom) / ((n + 1) * bottom))
            total += arb_poly(coefficients)
        return total

    def taylor_remainder(self, z: arb, length: int, step: arb) -> arb:
        """Bound what `taylor` leaves out on 0 ≤ x ≤ 1, by Lagrange's form. It needs z + step > 0."""
        total = arb(0)
        for c, alpha in self.terms:
            if alpha.denominator > 1 or alpha >= length:
                largest = power(z, alpha - length).max(power(z + step, alpha - length))
                binomial = ball(alpha - length + 1).rising(length) / arb.fac_ui(length)
                total += abs(binomial) * largest * rational(c)
        return total * abs(step) ** length

    def action_bound(self, z: arb) -> arb:
        """Bound ∫₀^z √V, by the sum over the terms or by Cauchy–Schwarz."""
        parts = list(zip(self.parts(z), (term.exponent for term in self.terms), strict=True))
        by_terms = 2 * sum((part.sqrt() / rational(alpha + 2) for part, alpha in parts), arb(0))
        if len(parts) == 1:
            return z * by_terms
        return z * by_terms.min(sum((part / rational(alpha + 1) for part, alpha in parts), arb(0)).sqrt())


@dataclass(frozen=True, eq=False, init=False)
class PowerWall(Wall):
    """The wall V(z) = coupling · z^alpha.

    >>> print(PowerWall(6), PowerWall("5/2", coupling=3), sep=", ")
    z^6, 3*z^2.5
    """

    def __init__(self, alpha: Number, coupling: Number = 1) -> None:
        super().__init__((Term(limits.COUPLING(coupling), limits.ALPHA(alpha)),))

    @property
    def alpha(self) -> Fraction:
        """The exponent α."""
        return self.terms[0].exponent

    @property
    def coupling(self) -> Fraction:
        """The coupling λ̂."""
        return self.terms[0].coefficient

    def __repr__(self) -> str:
        coupling = "" if self.coupling == 1 else f", coupling={exact_text(self.coupling)!r}"
        return f"PowerWall({exact_text(self.alpha)!r}{coupling})"


@dataclass(frozen=True, eq=False, init=False)
class PowerSumWall(Wall):
    """The wall V(z) = coupling · Σ c z^α, from text or from (c, α) pairs.

    >>> PowerSumWall("z^2 + 3*z^6") == PowerSumWall([(3, 6), (1, 2)])
    True
    """

    def __init__(self, potential: str | Iterable[tuple[Number, Number]], coupling: Number = 1) -> None:
        factor = limits.COUPLING(coupling)
        merged: dict[Fraction, Fraction] = defaultdict(Fraction)
        for c, alpha in _read_terms(potential):
            merged[alpha] += c * factor
        if not 1 <= len(merged) <= limits.MAX_POTENTIAL_TERMS:
            raise refuse("potential", potential, f"needs 1 term to the limit of {limits.MAX_POTENTIAL_TERMS}")
        try:
            terms = (Term(limits.COUPLING(merged[alpha]), limits.ALPHA(alpha)) for alpha in sorted(merged))
            super().__init__(tuple(terms))
        except InputError as error:
            raise refuse("potential", potential, f"has a term with {error}") from None
        limit = limits.MAX_DENOMINATOR_OF_TWO if len(self.terms) == 2 else limits.MAX_DENOMINATOR_OF_MORE
        if len(self.terms) > 1 and self.denominator > limit:
            reason = f"the common denominator of {len(self.terms)} exponents is past the limit of {limit}"
            raise refuse("potential", potential, reason)

    def __repr__(self) -> str:
        return f"PowerSumWall({str(self)!r})"


def require_wall(wall: object) -> None:
    """Raise InputError unless `wall` is one."""
    if type(wall).__name__ == "Profile":
        takers = "green, stress, spectrum, check, verify, fit, zeros and hiprec.testing"
        raise refuse("profile", wall, f"this needs a sum of powers; a profile is taken by {takers}")
    if not isinstance(wall, PowerWall | PowerSumWall):
        raise refuse("wall", repr(wall), "must be a PowerWall or a PowerSumWall, such as hiprec.PowerWall(6)")


def _read_terms(potential: str | Iterable[tuple[Number, Number]]) -> list[tuple[Fraction, Fraction]]:
    tree = None
    try:
        if isinstance(potential, str):
            tree = parse(potential)
            terms = [(c, alpha) for alpha, c in sum_of_powers(tree).items()] or [(Fraction(0), Fraction(1))]
        else:
            terms = _read_pairs(potential)
        if any(c <= 0 for c, _ in terms):
            raise TextError("the proofs need positive coefficients, so that V increases")
        if any(alpha <= 0 for _, alpha in terms):
            raise TextError("the proofs need positive exponents, so that V(0) = 0")
    except TextError as error:
        advice = "" if tree is None else f"; {profile_advice(tree)}"
        raise refuse("potential", potential, f"{error}{advice}") from None
    return terms


def _read_pairs(potential: Iterable[tuple[Number, Number]]) -> list[tuple[Fraction, Fraction]]:
    try:
        pairs = [(c, alpha) for c, alpha in potential]
    except (TypeError, ValueError):
        raise refuse("potential", potential, "must be text or (coefficient, exponent) pairs") from None
    return [(exact(c, "potential"), exact(alpha, "potential")) for c, alpha in pairs]


def _term_text(coefficient: Fraction, exponent: Fraction) -> str:
    factor = "" if coefficient == 1 else f"{exact_text(coefficient)}*"
    degree = exact_text(exponent)
    return f"{factor}z^({degree})" if "/" in degree else f"{factor}z^{degree}"
