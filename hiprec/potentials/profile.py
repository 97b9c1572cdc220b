"""A potential on the whole line, given by its text."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from flint import acb

from hiprec import limits
from hiprec.balls.exact import Number
from hiprec.balls.precision import working_precision
from hiprec.errors import refuse
from hiprec.pickles import portable
from hiprec.potentials.formulas.algebra import ZERO, Z, total
from hiprec.potentials.formulas.boxes import value
from hiprec.potentials.hypotheses import PROOF_BITS, Prover
from hiprec.potentials.line import Line
from hiprec.potentials.piece import Piece
from hiprec.potentials.splitting import split
from hiprec.potentials.text.parse import TOO_LARGE, parse
from hiprec.potentials.text.tree import Node, TextError, spell
from hiprec.potentials.walls import Wall


@portable
@dataclass(frozen=True, init=False, repr=False)
class Profile:
    """The potential V(z) = coupling · text, on the whole line.

    It is proved at once to be real, finite, bounded below, and analytic between its break points;
    if not, InputError names the place. Profiles with the same `str` are equal.

    >>> print(Profile("1+tanh(z)", coupling=2))
    2*(1 + tanh(z))
    >>> Profile("1/(z^2 - 2)")
    Traceback (most recent call last):
    hiprec.errors.InputError: profile = 1/(z^2 - 2): is not finite at z = -1.4142136, where z^2 - 2 is 0...
    """

    _text: str

    def __init__(self, text: str, coupling: Number = 1) -> None:
        if not isinstance(text, str):
            raise refuse("profile", text, 'must be text, such as "2*(1 + tanh(z))"')
        factor = limits.COUPLING(coupling)
        try:
            canonical = spell(_scaled(parse(text), factor))
            _proved_line(canonical)
        except TextError as error:
            raise refuse("profile", text, str(error)) from None
        object.__setattr__(self, "_text", canonical)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Profile({self._text!r})"

    def __reduce__(self) -> tuple[type[Profile], tuple[str]]:
        return Profile, (self._text,)


def line_of(potential: Profile | Wall) -> Line:
    """Return what the solvers may ask of a profile or a wall."""
    return _wall_line(potential) if isinstance(potential, Wall) else _proved_line(str(potential))


def _scaled(tree: Node, factor: Fraction) -> Node:
    if factor == 1:
        return tree
    factors = tree.args if tree.op == "product" else (tree,)
    # Parsing the text again merges the factor with a leading number.
    return parse(spell(Node("product", (Node("number", value=factor), *factors))))


@lru_cache(maxsize=256)
def _wall_line(wall: Wall) -> Line:
    formula = total((Z**alpha, c) for c, alpha in wall.terms)
    return Line([Piece(ZERO, None, ZERO, {}), Piece(formula, ZERO, None, {Z: 1})])


@lru_cache(maxsize=256)
def _proved_line(text: str) -> Line:
    prover = Prover()
    pieces: list[Piece] = []
    with working_precision(PROOF_BITS):
        try:
            for piece in map(prover.piece, split(parse(text))):
                if pieces and _continues(pieces[-1], piece):
                    before = pieces.pop()
                    signs = dict(before.signs.items() & piece.signs.items())
                    piece = Piece(piece.formula, before.lower, piece.upper, signs)
                pieces.append(piece)
        except OverflowError:
            raise TextError(TOO_LARGE) from None
    return Line(pieces)


def _continues(left: Piece, right: Piece) -> bool:
    """Say whether one formula is analytic across the break, as in step(1 − abs(z)) at 0."""
    return left.formula is right.formula and left.on_box(acb(value(left.upper or ZERO))).is_finite()
