"""Short binary fractions, which make cheap points and exact float64 numbers."""

from __future__ import annotations

from fractions import Fraction

from flint import arb


def fraction(number: arb) -> Fraction:
    """Return the midpoint of a finite ball."""
    mantissa, exponent = number.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def power_of_two_above(number: Fraction) -> Fraction:
    """Return the least power of two that is at least this positive number."""
    guess = Fraction(2) ** (number.numerator.bit_length() - number.denominator.bit_length())
    return guess if guess >= number else 2 * guess


def simplest(near: Fraction, slack: Fraction) -> Fraction:
    """Return a short binary fraction within a positive `slack` of a number.

    >>> simplest(Fraction(1, 3), Fraction(1, 20))
    Fraction(3, 8)
    """
    unit = 2 * power_of_two_above(slack)
    while abs(round(near / unit) * unit - near) > slack:
        unit /= 2
    return round(near / unit) * unit
