"""The domain of every input. What lies outside is refused before any work; docs/limits.md says why."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from hiprec.balls.exact import exact
from hiprec.errors import refuse


@dataclass(frozen=True)
class Domain:
    """The rationals of size `smallest` to `largest`, with or without zero and the negative ones."""

    argument: str
    smallest: str
    largest: str
    zero: bool = False
    negative: bool = False

    @cached_property
    def _ends(self) -> tuple[int, ...]:
        """As integers, since fractions compare slowly and a table checks each of its points."""
        return *Fraction(self.smallest).as_integer_ratio(), *Fraction(self.largest).as_integer_ratio()

    def __call__(self, value: object) -> Fraction:
        """Return `value` as an exact fraction, or raise InputError."""
        number = exact(value, self.argument)
        top, bottom = number.as_integer_ratio()
        if (top < 0 and not self.negative) or (top == 0 and not self.zero):
            raise refuse(self.argument, value, "must not be negative" if self.zero else "must be positive")
        least_top, least_bottom, most_top, most_bottom = self._ends
        if abs(top) * most_bottom > most_top * bottom:
            raise refuse(self.argument, value, f"is past the limit of {self.largest} in size")
        if top and abs(top) * least_bottom < least_top * bottom:
            raise refuse(self.argument, value, f"is closer to 0 than the limit of {self.smallest}")
        return number


class Working(int):
    """Digits that hiprec needs to round or verify a value. The limits apply to those that were `asked`."""

    asked: int

    def __new__(cls, digits: int, asked: int = 1) -> Working:
        self = super().__new__(cls, digits)
        self.asked = asked
        return self


def asked(digits: int) -> int:
    """Return the digits to which a limit applies."""
    return digits.asked if isinstance(digits, Working) else digits


@dataclass(frozen=True)
class Count:
    """The whole numbers from `smallest` to `largest`."""

    argument: str
    smallest: int
    largest: int

    def __call__(self, value: object) -> int:
        """Return `value` as an int, or raise InputError."""
        if isinstance(value, Working):
            return value
        number = exact(value, self.argument)
        if number.denominator != 1:
            raise refuse(self.argument, value, "must be a whole number")
        if number < self.smallest:
            raise refuse(self.argument, value, f"must be at least {self.smallest}")
        if number > self.largest:
            raise refuse(self.argument, value, f"is past the limit of {self.largest}")
        return number.numerator


ALPHA = Domain("alpha", "1e-12", "200")
COUPLING = Domain("coupling", "1e-30", "1e30")
MU = Domain("mu", "1e-100", "1e100")
Z = Domain("z", "1e-30", "1e6", zero=True, negative=True)
GAP = Domain("gap", "1e-30", "1e6", zero=True)
KAPPA = Domain("kappa", "1e-100", "1e9", zero=True)
BETA = Domain("beta", "1e-100", "1e100", zero=True, negative=True)
FIT_RTOL = Domain("rtol", "1e-50", "0.1", zero=True)
FIT_ATOL = Domain("atol", "1e-300", "1e100", zero=True)
# Of a fitted value, and of its ratio to the tolerance.
MAX_FIT_VALUE, MAX_FIT_RATIO = 1e300, 1e60

GREEN_DIGITS = Count("digits", 1, 10_000)
STRESS_DIGITS = Count("digits", 1, 300)
PROFILE_DIGITS = Count("digits", 1, 100)
PROFILE_COUNT = Count("count", 1, 200)
ORDER = Count("order", 0, 500)
WKB_TERMS = Count("terms", 1, 50)

MAX_ROWS = 1_000_000
MAX_BASIS_ACTION = 1e100
# Past this many digits, the basis has the lower limit below.
DEEP_BASIS_DIGITS = 300
MAX_LONG_BASIS_ACTION = 1e7
# Of the text of a potential or a profile. A level of nesting is a bracket or an exponent.
MAX_TEXT_LENGTH = 4000
MAX_TEXT_NESTING = 32
MAX_TEXT_EXPONENT = 1000
MAX_BREAKS = 100
MAX_PROFILE_VALUE = "1e1500"
MAX_POTENTIAL_TERMS = 8
# Of the exponents in a sum of powers, whose series have a term for each multiple of its inverse.
MAX_DENOMINATOR_OF_TWO = 100
MAX_DENOMINATOR_OF_MORE = 20

NAMED_BETAS = {"conformal": Fraction(-1, 12), "minimal": Fraction(-1, 4)}


def beta_value(value: object) -> Fraction:
    """Return β as a fraction. It may be given by name: `conformal` or `minimal`."""
    if isinstance(value, str) and value.strip().lower() in NAMED_BETAS:
        return NAMED_BETAS[value.strip().lower()]
    return BETA(value)
