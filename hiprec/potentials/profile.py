"""A potential on the whole line, given by its text."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from hiprec import limits
from hiprec.balls.exact import Number
from hiprec.errors import refuse
from hiprec.pickles import portable
from hiprec.potentials.text.parse import parse
from hiprec.potentials.text.tree import Node, TextError, spell
from hiprec.potentials.walls import Wall

if TYPE_CHECKING:
    from hiprec.potentials.line import Line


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
            object.__setattr__(self, "_text", _canonical(parse(text), factor))
            line_of(self)
        except TextError as error:
            raise refuse("profile", text, str(error)) from None

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Profile({self._text!r})"

    def __reduce__(self) -> tuple[type[Profile], tuple[str]]:
        return Profile, (self._text,)


def line_of(potential: Profile | Wall) -> Line:
    """Return what the solvers may ask of a profile or a wall."""
    # Imported late, so that a program on power walls alone does not load the prover.
    from hiprec.potentials.assembly import proved_line, wall_line

    return wall_line(potential) if isinstance(potential, Wall) else proved_line(str(potential))


def _canonical(tree: Node, factor: Fraction) -> str:
    """Return the one spelling of factor · tree. Tables store it, so it too must be within the limits."""
    if factor != 1:
        tree = Node(
            "product", (Node("number", value=factor), *(tree.args if tree.op == "product" else (tree,)))
        )
    try:
        return spell(parse(spell(tree)))  # Parsing again merges the factor with a leading number.
    except TextError as error:
        raise TextError(f"{error}, once it is written out with its coupling, spaces and brackets") from None
