"""Orders of growth as z → +∞: exp(Σ a·z^e) · z^p · (log z)^q, with constants a, p and q."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from hiprec.potentials.formulas.algebra import ONE, ZERO, Formula, Rational, Z, call, node, total
from hiprec.potentials.formulas.boxes import UndecidedError, sign

# The logarithm of a scale has terms z^e, of rank e > 0, and then log z and log log z.
LOG, LOG_LOG = Fraction(0), Fraction(-1)


@dataclass(frozen=True)
class Scale:
    """A positive function, given by the terms (rank, coefficient) of its logarithm, the fastest first."""

    terms: tuple[tuple[Fraction, Formula], ...] = ()

    def __mul__(self, other: Scale) -> Scale:
        merged = dict(self.terms)
        for rank, coefficient in other.terms:
            merged[rank] = merged[rank] + coefficient if rank in merged else coefficient
        ranks = sorted(merged, reverse=True)
        return Scale(tuple((rank, merged[rank]) for rank in ranks if merged[rank] is not ZERO))

    def __pow__(self, exponent: Rational) -> Scale:
        return Scale(tuple((rank, coefficient * exponent) for rank, coefficient in self.terms if exponent))

    def __truediv__(self, other: Scale) -> Scale:
        return self * other**-1

    def __lt__(self, other: Scale) -> bool:
        return (self / other).growth < 0

    @cached_property
    def growth(self) -> int:
        """It is 1 if the scale tends to ∞, −1 if it tends to 0, and 0 for the constant 1."""
        if not self.terms:
            return 0
        if not (growth := sign(self.terms[0][1])):
            raise UndecidedError
        return growth

    @property
    def degree(self) -> Fraction | None:
        """The rational p, if the scale is z^p with p ≠ 0."""
        return self.terms[0][1].rational if [rank for rank, _ in self.terms] == [LOG] else None

    @property
    def formula(self) -> Formula:
        """The scale as a formula that intervals enclose tightly where it is monotonic."""
        if not self.terms or self.degree is not None:
            return Z ** (self.degree or 0)
        log, top = call("log", Z), max(self.terms[0][0], LOG)
        exponent, slope = [], []
        for rank, coefficient in self.terms:
            term = Z**rank if rank > 0 else log if rank == LOG else call("log", log)
            z_slope = rank * term if rank > 0 else ONE if rank == LOG else log**-1
            exponent.append((coefficient * term, 1))
            slope.append((coefficient * z_slope / Z**top, 1))
        return node("scale", (total(exponent), total(slope)))


FLAT = Scale()


def single(rank: Fraction, coefficient: Formula = ONE) -> Scale:
    """Return the scale whose logarithm has this one term."""
    return Scale(((rank, coefficient),))
