"""Each eigenvalue between two points whose counts are proved (Lemma “eigenvalue index”)."""

from __future__ import annotations

from flint import arb

from hiprec.balls.bounds import INFINITE, widen
from hiprec.balls.precision import working_precision
from hiprec.certified.spectrum import plan
from hiprec.certified.spectrum.sturm import Shot, most_below
from hiprec.potentials.walls import Wall
from hiprec.solutions.at_foot.double_series import Series


def eigenvalues(wall: Wall, series: Series, first: int, count: int, goal: int, bits: int) -> list[arb]:
    """Enclose the eigenvalues first ≤ n < count to `goal` bits, by a series made for `bits`.

    The lemma's S_n are the `separators`, its k is `count`, and its a and c are `below` and `above`.
    """
    shooting, unproved = plan.shooting(wall, series, count, bits), [arb(0, INFINITE)] * (count - first)
    if shooting is None or not most_below(wall, series, shooting.highest, shooting.b) <= count:
        return unproved
    separators = [arb(0), *plan.separators(wall, series, range(1, count)), shooting.highest]
    guesses = plan.estimates(wall, series, range(first, count))
    with working_precision(shooting.bits):
        shot = Shot.to(wall, series, shooting.b, shooting.highest, shooting.cut)
        if len(separators) != count + 1 or not all(
            separators[n - 1] < E and shot.parity(E) == n % 2 for n, E in enumerate(separators) if n
        ):
            return unproved
        found = []
        for n, guess in zip(range(first, count), guesses, strict=True):
            lower, upper = separators[n : n + 2]
            E, radius = plan.bracket(shot.value, n, (lower, guess, upper), goal, bits)
            below, above = (E - radius).mid(), (E + radius).mid()
            proved = lower <= below < above <= upper
            if not (proved and (shot.parity(below), shot.parity(above)) == (n % 2, 1 - n % 2)):
                return unproved
            found.append(widen(E, (above - E).max(E - below), "spectrum-bracket"))
        return found
