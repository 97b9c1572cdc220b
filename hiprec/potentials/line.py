"""What the solvers may ask of a potential on the whole line. Every answer is proved for the V given."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple, Protocol

from flint import acb, arb, arb_poly


class Range(NamedTuple):
    """Exact numbers, possibly infinite and never NaN, with lower ≤ V ≤ upper."""

    lower: arb
    upper: arb


class Tail(NamedTuple):
    """Says that V(t) ≥ level − deficit/t² far out on one side.

    `level` is a ball about the limit of V where it has a finite one. `deficit` is exact, not negative,
    and may be infinite. Where V has no known finite limit, `level` is the lower end of its range there and
    `deficit` is 0.
    """

    level: arb
    deficit: arb


class Piece(Protocol):
    """The formula of V between two neighbouring breaks. It is hashable, and one object for one piece."""

    def taylor(self, z: arb, length: int, step: arb | int = 1) -> arb_poly:
        """Return the first `length` Taylor coefficients in x of V(z + step·x), for each z in the ball.

        Some are not finite if the formula is not analytic there. Past a polynomial's degree they are 0.
        """

    def on_box(self, box: acb) -> acb:
        """Enclose the formula's continuation on a box: not finite unless it is analytic on all of it."""


class Line(Protocol):
    """A real potential that is finite everywhere, bounded below, and analytic between its breaks. Hashable.

    The methods work at the working precision.
    """

    def breaks(self, bits: int) -> tuple[Fraction, ...]:
        """Return the breaks, rising. An irrational one is two fractions about it, 2^−bits of it apart."""

    def piece(self, lower: Fraction, upper: Fraction) -> Piece | None:
        """Return the formula on the open interval (or at the point), or None if a break may lie in it."""

    def range(self, lower: Fraction | None, upper: Fraction | None) -> Range:
        """Bound V on the open interval, across any breaks. None is infinity on that side.

        It takes one evaluation a piece and no bisection, and closes in on the true range as the interval
        shrinks or moves out along a tail. It works with interval ends, so that 1 + tanh z ≥ 0 is exact.
        """

    def tail(self, start: Fraction) -> Tail:
        """Bound V from below on t ≥ start if start > 0, and on t ≤ start if start < 0."""

    def is_even(self) -> bool:
        """Say whether V(−z) = V(z) is proved."""
