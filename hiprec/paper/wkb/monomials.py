"""Fröman's q_n multiplied out, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from hiprec.balls.exact import rational
from hiprec.paper.wkb.terms import reduced_terms
from hiprec.potentials.walls import Wall

# For a general V, q₉₈ has 150 million monomials. No q_n of more than about this many characters is formed.
MAX_LENGTH = 100_000


class Monomial(NamedTuple):
    """The term coefficient · ∏ symbol^exponent · Q^Q_power. A symbol is k for V^(k), or None for z."""

    coefficient: fmpq
    factors: tuple[tuple[int | None, fmpq], ...]
    Q_power: fmpq

    @property
    def z_power(self) -> fmpq:
        """The exponent of z."""
        return dict(self.factors).get(None, fmpq(0))


@lru_cache(maxsize=8)
def monomials(wall: Wall | None, terms: int) -> list[list[Monomial]]:
    """Return the monomials of q₀, q₂, … in this wall or for a general V, as far as they are short enough."""
    found = []
    for q in islice(_in_general(terms) if wall is None else _in_wall(wall), terms):
        if sum(term.coefficient.height_bits() // 2 + 6 * len(term.factors) + 12 for term in q) > MAX_LENGTH:
            break
        found.append(sorted(q, key=lambda monomial: -monomial.Q_power))
    return found


def _in_general(terms: int) -> Iterator[list[Monomial]]:
    """Work with polynomials in x_k = V^(k)/Q, for which x_k' = x_(k+1) − x₁ x_k."""
    ring = fmpq_mpoly_ctx.get(("x", 2 * terms))
    x = ring.gens()

    def derive(r: fmpq_mpoly) -> fmpq_mpoly:
        return sum((r.derivative(k) * (x[k + 1] - x[0] * x[k]) for k in range(len(x) - 1)), ring.constant(0))

    for i, r in enumerate(reduced_terms(ring.constant(1), x[0], derive)):
        yield [
            Monomial(
                a, tuple((k + 1, fmpq(e)) for k, e in enumerate(powers) if e), fmpq(1, 2) - i - sum(powers)
            )
            for powers, a in r.terms()
        ]


def _in_wall(wall: Wall) -> Iterator[list[Monomial]]:
    """Work with polynomials in y = 1/Q, w = 1/z and the root τ of z of which V is a polynomial."""
    ring = fmpq_mpoly_ctx.get(("tau", "w", "y"))
    tau, w, y = ring.gens()
    d = wall.denominator
    log_slope = ring.from_dict({(int(alpha * d), 1, 1): rational(c * alpha) for c, alpha in wall.terms})

    def derive(r: fmpq_mpoly) -> fmpq_mpoly:
        return w * (tau * r.derivative(0) * fmpq(1, d) - w * r.derivative(1)) - log_slope * y * r.derivative(
            2
        )

    for i, r in enumerate(reduced_terms(ring.constant(1), log_slope, derive)):
        exponents = ((a, rational(Fraction(int(root), d)) - n, j) for (root, n, j), a in r.terms())
        yield [Monomial(a, ((None, e),) if e else (), fmpq(1, 2) - i - j) for a, e, j in exponents]
