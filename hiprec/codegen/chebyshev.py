"""The matrices that change the basis or the variable of a polynomial. They are exact, or balls."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from flint import arb_mat, fmpq_mat, fmpq_poly, fmpz_poly

from hiprec.balls.exact import rational
from hiprec.balls.precision import working_precision


def substitution(count: int, offset: Fraction, slope: Fraction) -> fmpq_mat:
    """From the coefficients of T_n(x), n < count, to those of the powers of t, where x = offset + slope·t."""
    x = fmpq_poly([rational(offset), rational(slope)])
    columns = [fmpq_poly(fmpz_poly.chebyshev_t(n))(x) for n in range(count)]
    return fmpq_mat([[column[power] for column in columns] for power in range(count)])


@lru_cache(maxsize=4096)
def to_powers(count: int, offset: Fraction, slope: Fraction, bits: int) -> arb_mat:
    """`substitution` in balls."""
    with working_precision(bits):
        return arb_mat(substitution(count, offset, slope))


@lru_cache(maxsize=256)
def from_powers(count: int) -> fmpq_mat:
    """From the coefficients of the powers of x to those of T_n(x)."""
    return substitution(count, Fraction(0), Fraction(1)).inv()


@lru_cache(maxsize=256)
def to_half(count: int, side: int, bits: int) -> arb_mat:
    """From the coefficients of T_n on an interval to those on its lower (side −1) or upper half (+1)."""
    with working_precision(bits):
        return arb_mat(from_powers(count) * substitution(count, Fraction(side, 2), Fraction(1, 2)))
