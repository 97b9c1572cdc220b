"""Fröman's q_n as exact formulas, in text and in LaTeX."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq, fmpz

from hiprec import limits
from hiprec.paper import options
from hiprec.paper.wkb.monomials import Monomial, monomials
from hiprec.pickles import portable
from hiprec.potentials.walls import Wall, require_wall


@portable
@dataclass(frozen=True)
class WkbFormula:
    """The right-hand side of q_n, with Q = κ² + V. In the text, Vk is the k-th derivative of a general V.

    If it is not `expanded`, the formula gives q_n by the recursion, through the lower terms.
    """

    n: int
    text: str
    latex: str
    expanded: bool

    def __str__(self) -> str:
        return f"q_{self.n} = {self.text}"

    def _repr_latex_(self) -> str:
        return f"$q_{{{self.n}}} = {self.latex}$"


def wkb_formulas(wall: Wall | None = None, *, terms: int = options.PAPER_TERMS) -> tuple[WkbFormula, ...]:
    """Return q₀, q₂, … for z > 0 in this wall, or for a general potential if there is none.

    >>> from hiprec import PowerWall
    >>> print(*wkb_formulas(terms=2), wkb_formulas(PowerWall(6))[1], sep="\\n")
    q_0 = Q^(1/2)
    q_2 = 1/8*V2/Q^(3/2) - 5/32*V1^2/Q^(5/2)
    q_2 = 15/4*z^4/Q^(3/2) - 45/8*z^10/Q^(5/2)
    """
    if wall is not None:
        require_wall(wall)
    terms = limits.WKB_TERMS(terms)
    expanded = [
        WkbFormula(2 * i, _joined(q, latex=False), _joined(q, latex=True), expanded=True)
        for i, q in enumerate(monomials(wall, terms))
    ]
    return (*expanded, *(_by_recursion(2 * i) for i in range(len(expanded), terms)))


def _joined(q: list[Monomial], *, latex: bool) -> str:
    text = " ".join(f"{'-' if term.coefficient < 0 else '+'} {_term(term, latex=latex)}" for term in q)
    return f"-{text[2:]}" if text.startswith("-") else text[2:] or "0"


def _term(monomial: Monomial, *, latex: bool) -> str:
    size = abs(monomial.coefficient)
    factors = [_power(_symbol(k, latex), exponent, latex) for k, exponent in monomial.factors]
    Q = _power("Q", abs(monomial.Q_power), latex)
    if monomial.Q_power > 0:
        return Q
    if not latex:
        return f"{'*'.join(_factor(size) + factors) or '1'}/{Q}"
    above, below = " ".join(_factor(size.p) + factors) or "1", " ".join([*_factor(size.q), Q])
    return rf"\frac{{{above}}}{{{below}}}"


def _factor(number: fmpq | fmpz) -> list[str]:
    return [] if number == 1 else [str(number)]


def _symbol(derivative: int | None, latex: bool) -> str:
    if derivative is None:
        return "z"
    if not latex:
        return f"V{derivative}"
    return "{V" + "'" * derivative + "}" if derivative < 4 else f"{{V^{{({derivative})}}}}"


def _power(base: str, exponent: fmpq, latex: bool) -> str:
    if exponent == 1:
        return base
    if latex:
        return f"{base}^{{{exponent}}}"
    return f"{base}^{exponent}" if exponent > 0 and exponent.q == 1 else f"{base}^({exponent})"


def _by_recursion(n: int) -> WkbFormula:
    text = (
        f"-(q_{n - 1}' + sum(q_i*q_({n}-i), i = 1..{n - 1}))/(2*q_0), by which rule the odd q_i also follow"
    )
    latex = (
        rf"-\frac{{1}}{{2 q_0}} \left(q_{{{n - 1}}}' + \sum_{{i=1}}^{{{n - 1}}} q_i q_{{{n}-i}}\right)"
        r" \quad \text{(and likewise for odd } q_i\text{)}"
    )
    return WkbFormula(n, text, latex, expanded=False)
