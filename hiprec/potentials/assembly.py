"""The Line of a wall or of a profile, put together from its pieces."""

from __future__ import annotations

from functools import lru_cache

from flint import acb

from hiprec.balls.precision import working_precision
from hiprec.potentials.formulas.algebra import ZERO, Z, total
from hiprec.potentials.formulas.boxes import value
from hiprec.potentials.hypotheses import PROOF_BITS, Prover
from hiprec.potentials.line import Line
from hiprec.potentials.piece import Piece
from hiprec.potentials.splitting import split
from hiprec.potentials.text.parse import TOO_LARGE, parse
from hiprec.potentials.text.tree import TextError
from hiprec.potentials.walls import Wall


@lru_cache(maxsize=256)
def wall_line(wall: Wall) -> Line:
    """Return the line of a wall, which needs no proof."""
    formula = total((Z**alpha, c) for c, alpha in wall.terms)
    return Line([Piece(ZERO, None, ZERO, {}), Piece(formula, ZERO, None, {Z: 1})])


@lru_cache(maxsize=256)
def proved_line(text: str) -> Line:
    """Return the line of a profile, or raise TextError with the hypothesis that fails."""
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
