"""The proof that a stretch of V is real, analytic, finite and bounded below. Nothing is sampled."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from flint import arb

from hiprec.balls.bounds import INFINITE
from hiprec.balls.exact import ball
from hiprec.potentials.formulas.algebra import ZERO, Formula
from hiprec.potentials.formulas.boxes import UndecidedError, sign, value
from hiprec.potentials.formulas.calculus import derivative, is_linear, root, substitute
from hiprec.potentials.formulas.intervals import Range, between, enclose, is_continuous, ranges
from hiprec.potentials.piece import Piece, end_ball
from hiprec.potentials.splitting import Condition, Stretch, linear_sign, quoted
from hiprec.potentials.text.tree import TextError

PROOF_BITS = 320
# Bisection gives up at this width relative to the place, and near 0 at its square.
_FINEST = arb(2.0**-100)
# The parts of formulas that one proof may enclose while it bisects: some seconds of work.
_MOST_WORK = 60_000
_REWRITING_WORK = 20  # What rewriting a part beside a break costs, in enclosures of it.
_HIGHEST_ZERO = 6
_ALWAYS_POSITIVE = ("exp", "cosh", "sech", "logistic", "erfc")
_KEEP_THE_SIGN = ("sinh", "tanh", "atan", "erf")


class Prover:
    """Proves the stretches of one profile, at PROOF_BITS. A failure is a TextError that names the place."""

    def __init__(self) -> None:
        self._work = 0

    def piece(self, stretch: Stretch) -> Piece:
        """Return the piece of a stretch, once all that a Line promises is proved of it."""
        lower, upper, formula, conditions = stretch
        signs: dict[Formula, int] = {}
        for part in (part for whole in (formula, *(c.formula for c in conditions)) for part in whole.parts):
            if not part.constant and part not in signs and is_linear(part):
                with suppress(UndecidedError):
                    if found := linear_sign(part, lower, upper):
                        signs[part] = found
        for condition in conditions:
            piece = Piece(condition.formula, lower, upper, signs)
            if self._sign(piece, condition) < 0 and condition.positive:
                raise TextError(f"is not real {_span(piece)}, where {quoted(condition.text)} is negative")
        piece = Piece(formula, lower, upper, signs)
        for side, end in ((-1, lower), (1, upper)):
            if end is None:
                _require_bounded_below(piece, side)
            else:
                self._require_finite(piece, side, value(end))
        return piece

    def _require_finite(self, piece: Piece, side: int, end: arb) -> None:
        margins, place = _margins(piece, side), f"next to z = {_shown(end)}"
        if any(enclose(piece.formula, z, piece.signs).is_finite() for _, z in margins):
            return
        self._work += _REWRITING_WORK * len(piece.formula.parts)
        if self._work > _MOST_WORK:
            raise TextError(f"cannot be proved finite {place} within the limit on work")
        if not any(piece.range(*(point, end)[::side]).is_finite() for point, _ in margins):
            raise TextError(f"is not finite, or cannot be proved to be, {place}")

    def _sign(self, piece: Piece, condition: Condition) -> int:
        """Return the one sign that a formula has on the open piece, and note it there."""
        formula, signs = piece.formula, piece.signs
        if formula in signs:
            return signs[formula]
        inner = [Piece(arg, piece.lower, piece.upper, signs) for arg in formula.args]
        if formula.constant:
            found = 0
            with suppress(UndecidedError):
                found = sign(formula)
            if not found:
                raise _vanishing(condition, _span(piece), "is 0, or cannot be told from 0")
        elif formula.op in _ALWAYS_POSITIVE:
            found = 1
        elif formula.op in _KEEP_THE_SIGN:
            found = self._sign(inner[0], condition)
        elif formula.op == "product":
            negative = [
                w
                for factor, w in zip(inner, formula.weights, strict=True)
                if self._sign(factor, condition) < 0
            ]
            found = -1 if sum(negative) % 2 else 1
        elif formula.op == "sum" and len(inner) == 1:
            found = self._sign(inner[0], condition) * (1 if formula.weights[0] > 0 else -1)
        else:
            found = self._search(piece, condition)
        signs[formula] = found
        return found

    def _search(self, piece: Piece, condition: Condition) -> int:
        """The lemma "No zero on a piece": clear both ends, and bisect what lies between."""
        if is_linear(piece.formula):
            with suppress(UndecidedError):
                if linear_sign(piece.formula, piece.lower, piece.upper) is None:
                    raise _at_a_linear_zero(piece.formula, condition)
        whole = between(end_ball(piece.lower, -1), end_ball(piece.upper, 1))
        if found := enclose(piece.formula, whole, piece.signs).sign():
            return found
        ends = [self._clear_end(piece, side) for side in (-1, 1)]
        # An end that is not cleared is reported last, since a zero further in is the plainer fault.
        inside = [
            _fallback(piece, side) if end is None else end for side, end in zip((-1, 1), ends, strict=True)
        ]
        waiting = [(min(inside), max(inside))]
        while waiting:
            a, b = waiting.pop()
            middle = ((a + b) / 2).mid()
            self._work += len(piece.formula.parts)
            if found := piece.range(a, b).sign():
                continue
            place = f"at z = {_shown(middle if abs(middle) > _FINEST else arb(0))}"
            if b - a < _FINEST * abs(middle).max(_FINEST):
                raise _vanishing(condition, place, "is 0, or cannot be told from 0")
            if self._work > _MOST_WORK:
                raise _vanishing(condition, place, "cannot be told from 0 within the limit on work")
            waiting += [(middle, b), (a, middle)]
        for side, end, cleared in zip((-1, 1), (piece.lower, piece.upper), ends, strict=True):
            if cleared is None:
                place = _towards(side) if end is None else f"next to z = {_shown(value(end))}"
                raise TextError(
                    f"cannot be proved real and finite {place}: {quoted(condition.text)} may be 0"
                )
        return found

    def _clear_end(self, piece: Piece, side: int) -> arb | None:
        """Return an exact point of the piece, beyond which the formula has no zero on that side."""
        end = piece.upper if side > 0 else piece.lower
        if end is None:
            far = piece.far(side)
            for start, t in _tails(piece, side):
                z = t if side > 0 else between(-t.upper, -t.lower)
                if far.enclose(far.cofactor, t).sign() or enclose(piece.formula, z, piece.signs).sign():
                    return side * ball(start)
            return None
        formula = piece.formula
        for _ in range(_HIGHEST_ZERO + 1):
            for point, z in _margins(piece, side):
                self._work += len(formula.parts)
                known = ranges(formula, z, piece.signs)
                if known[formula].sign():
                    return point
            if self._work > _MOST_WORK or not is_continuous(known) or substitute(formula, end) is not ZERO:
                break
            formula = derivative(formula)
        return None


def _require_bounded_below(piece: Piece, side: int) -> None:
    for start, t in _tails(piece, side):
        ends = sorted([side * ball(start), side * INFINITE])
        if piece.range(*ends).lower.is_finite():
            return
        far = piece.far(side)
        if far.growth > 0 and far.enclose(far.cofactor, t).upper < 0:
            raise TextError(f"is not bounded below {_towards(side)}")
    raise TextError(f"is not bounded below {_towards(side)}, or cannot be proved to be")


def _tails(piece: Piece, side: int) -> Iterator[tuple[Fraction, Range]]:
    return ((start, Range(ball(start), INFINITE)) for start in piece.starts(side))


def _margins(piece: Piece, side: int) -> list[tuple[arb, Range]]:
    """Return ever thinner margins at a finite end: a point inside, and the range from it to the end."""
    lower, upper = end_ball(piece.lower, -1), end_ball(piece.upper, 1)
    end = upper if side > 0 else lower
    width = upper - lower if lower.is_finite() and upper.is_finite() else 1 + abs(end)
    points = [(end - side * width / 2**bits).mid() for bits in (2, 4, 8, 16, 32, 64, 128)]
    margins = [(x, between(x, end) if side > 0 else between(end, x)) for x in points if lower < x < upper]
    if not margins:
        raise TextError(f"has breaks at z = {_shown(end)} that are too close to tell apart")
    return margins


def _fallback(piece: Piece, side: int) -> arb:
    """Return some exact point of the piece towards that side."""
    if (piece.upper if side > 0 else piece.lower) is not None:
        return _margins(piece, side)[0][0]
    return side * ball(piece.starts(side)[:4][-1])


def _vanishing(condition: Condition, place: str, fault: str) -> TextError:
    where = f"{place}, where {quoted(condition.text)} {fault}"
    if condition.positive:
        return TextError(f"is not real and analytic {where}")
    return TextError(f"is not finite {where}; no divisor may vanish between breaks, even in 0/0")


def _at_a_linear_zero(linear: Formula, condition: Condition) -> TextError:
    zero, text = _shown(value(root(linear))), quoted(condition.text)
    if not (condition.positive and linear is condition.formula):
        return _vanishing(condition, f"at z = {zero}", "is 0")
    side = "below" if sign(derivative(linear)) > 0 else "above"
    advice = f"to cut a term off there, multiply it by step({text})"
    return TextError(f"is not real just {side} z = {zero}, where {text} is negative; {advice}")


def _shown(place: arb) -> str:
    text = place.mid().str(8, radius=False)
    figures, e, exponent = text.partition("e")
    return f"{figures.rstrip('0').rstrip('.') if '.' in figures else figures}{e}{exponent}"


def _towards(side: int) -> str:
    return f"as z → {'+' if side > 0 else '−'}∞"


def _span(piece: Piece) -> str:
    if piece.lower is None:
        return "at any z" if piece.upper is None else f"for z < {_shown(value(piece.upper))}"
    if piece.upper is None:
        return f"for z > {_shown(value(piece.lower))}"
    return f"for {_shown(value(piece.lower))} < z < {_shown(value(piece.upper))}"
