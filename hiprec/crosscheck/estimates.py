"""A private mpmath context, and error estimates from repeated runs."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

import mpmath

from hiprec.errors import AccuracyError
from hiprec.limits import Count
from hiprec.pickles import portable

Real: TypeAlias = Any  # mpmath has no type annotations.
Key = TypeVar("Key")

DIGITS = Count("digits", 1, 50)
MAX_WORKING_DIGITS = 2500
MOST_DIGITS = 80  # The highest goal of a run that is costly.

mp = mpmath.MPContext()
_lock = threading.RLock()


class OutOfReachError(AccuracyError):
    """The cross-check cannot do this point. That says nothing against the certified value."""

    def __str__(self) -> str:
        return f"out of the cross-check's reach: {super().__str__()}"


@contextmanager
def precision(digits: float) -> Iterator[None]:
    """Set the precision of the private context, which one thread at a time may use."""
    if digits > MAX_WORKING_DIGITS:
        raise OutOfReachError(f"it would take more than {MAX_WORKING_DIGITS} working digits")
    with _lock, mp.workdps(int(digits)):
        yield


def real(number: Fraction | Real) -> Real:
    """Round a number to the private context."""
    return mp.mpf(number.numerator) / number.denominator if isinstance(number, Fraction) else mp.mpf(number)


def decades(ratio: Real) -> int:
    """Return how many digits cancel when terms are `ratio` times the size of their sum."""
    return max(0, int(mp.log10(ratio)) + 1)


@portable
@dataclass(frozen=True, repr=False)
class Estimate:
    """A value and an estimate of its absolute error, both `mpmath.mpf`. Neither is proved."""

    value: Real
    error: Real

    def agrees(self, mid: object, rad: object = 0) -> bool:
        """Say whether the interval mid ± rad comes within the estimated error of the value."""
        with precision(2 * DIGITS.largest):
            return bool(abs(real(mid) - real(self.value)) <= real(rad) + real(self.error))

    def __reduce__(self) -> tuple[Any, ...]:  # An unpickled mpf is rounded to the global precision.
        return _from_bits, (self.value._mpf_, self.error._mpf_)

    def __float__(self) -> float:
        return float(self.value)

    def __repr__(self) -> str:
        with precision(2 * DIGITS.largest):
            if not self.error:
                return "0"
            value, error = real(self.value), real(self.error)
            if abs(value) <= error:
                return f"0 (estimated error {mp.nstr(error, 2)})"
            shown = max(1, int(mp.nint(mp.log10(abs(value) / error))))
            return f"{mp.nstr(value, shown, strip_zeros=False)} (estimated error {mp.nstr(error, 2)})"


def settle(
    run: Callable[[int], Mapping[Key, Real]], digits: object, most: int, *, zeros: bool = False
) -> dict[Key, Estimate]:
    """Call `run(goal)` with a rising goal, up to `most` digits, until two runs agree to `digits`.

    A run derives its precision, nodes and cut-offs from the goal, so that all its errors change with it.
    It gives the int 0 for a value that vanishes identically; a computed zero is taken for cancellation.
    With `zeros`, a value below 10^−digits of the largest, or of 1, needs only an error of that size.
    """
    wanted = DIGITS(digits)
    goal = wanted + 2
    while goal + 4 <= most:
        with precision(goal + 10):
            coarse, fine = run(goal), run(goal + 4)
            tolerance = mp.mpf(10) ** -wanted
            sizes = {key: abs(value) for key, value in fine.items()}
            if zeros:
                largest = max(1, *sizes.values())
                sizes = {key: size if size > tolerance * largest else largest for key, size in sizes.items()}
            worst = max(_relative_gap(coarse[key], value, sizes[key]) for key, value in fine.items())
            if worst <= tolerance:
                # Two runs may agree better than either is right, so the error claimed is the whole tolerance.
                return {key: _estimate(value, sizes[key] * tolerance) for key, value in fine.items()}
            goal += decades(worst / tolerance) + 2 if worst < 0.01 else goal
    raise OutOfReachError(f"two runs do not agree to {wanted} digits, as happens at a zero of a value")


def _relative_gap(coarse: Real, fine: Real, size: Real) -> Real:
    if isinstance(fine, int):
        return 0
    return abs(coarse - fine) / size if size else mp.inf


def _estimate(value: Real, error: Real) -> Estimate:
    return _from_bits(real(value)._mpf_, real(error)._mpf_)


def _from_bits(value: tuple[int, ...], error: tuple[int, ...]) -> Estimate:
    return Estimate(mpmath.mp.make_mpf(value), mpmath.mp.make_mpf(error))
