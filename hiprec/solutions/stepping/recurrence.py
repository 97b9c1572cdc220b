"""Taylor series of y'' = (λ + q(x)) y with y(0) = 1, for many λ at once (Lemma “Taylor step”)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate

from flint import arb, arb_mat, arb_poly

from hiprec.balls.bounds import INFINITE, rough_log, widen
from hiprec.balls.precision import ROUGH_BITS, working_precision
from hiprec.solutions.stepping import plan

# This many coefficients of q act through a matrix product, and the later ones through polynomial products.
_NEAR = 64


class Recurrence:
    """The terms of (n + 1)(n + 2) t[n + 2] = λ t[n] + Σ q[m] t[n − m]. Row n holds t[n] for each λ."""

    def __init__(self, q: list[arb], shifts: Sequence[arb], slopes: Sequence[arb]) -> None:
        self.q, self.shifts = q, shifts
        self.rows = [[arb(1)] * len(shifts), list(slopes)]
        self._near = len(q) if len(q) <= 2 * _NEAR else _NEAR
        # Row n lies at n modulo the height, so that no row ever moves.
        self._recent = arb_mat(self._near, len(shifts))
        self._far: list[list[arb]] = [[] for _ in shifts]

    def sums(self, action: float, nats: float) -> list[tuple[arb, arb]]:
        """Enclose y(1) and y'(1), aiming at e^−nats of each. `action` is about ln y(1) for the least λ."""
        count, goals = plan.first_terms(self.shifts, self.rows[1], action, nats)
        self.extend(count)
        while not self._is_settled(goals):
            self.extend(max(1, plan.more_terms(len(self.rows))))
        return self.enclosures()

    def enclosures(self) -> list[tuple[arb, arb]]:
        """Enclose y(1) and y'(1) for each λ, from the terms found so far."""
        one, count = arb(1), len(self.rows)
        series = (arb_poly(list(terms)) for terms in zip(*self.rows, strict=True))
        return [
            (
                widen(y(one), tail, "taylor-tail"),
                widen(y.derivative()(one), count * tail, "taylor-slope-tail"),
            )
            for y, tail in zip(series, self._tails(), strict=True)
        ]

    def extend(self, count: int) -> None:
        """Append `count` rows."""
        rows, shifts, recent, near = self.rows, self.shifts, self._recent, self._near
        backwards = self.q[near - 1 :: -1] * 2
        for n in range(len(rows) - 2, len(rows) - 2 + count):
            row, place = rows[n], n % near
            for column, term in enumerate(row):
                recent[place, column] = term
            sums = (arb_mat(1, near, backwards[near - 1 - place : 2 * near - 1 - place]) * recent).entries()
            if near < len(self.q):
                sums = [total + far for total, far in zip(sums, self._far_sums(n), strict=True)]
            divisor = (n + 1) * (n + 2)
            rows.append(
                [
                    (total + shift * term) / divisor
                    for total, shift, term in zip(sums, shifts, row, strict=True)
                ]
            )

    def _far_sums(self, n: int) -> list[arb]:
        """Return far[n] = Σ q[m] t[n − m] over m ≥ _NEAR. It must be called once for each n, in turn.

        The m are split into the blocks s ≤ m < 2s, for s = _NEAR, 2·_NEAR, …. Whenever s divides n,

            far[n + i] += the coefficient of xⁱ in (Σ t[n − s + a] x^a)(Σ q[s + b] x^b),   0 ≤ a, b < s.

        So t[k] meets q[m] exactly once, at the first multiple n of s past k, and n ≤ k + m is in time.
        """
        size = _NEAR
        while n and n % size == 0 and size < len(self.q):
            factor = arb_poly(self.q[size : 2 * size])
            for far, terms in zip(self._far, zip(*self.rows[n - size : n], strict=True), strict=True):
                far.extend([arb(0)] * (n + 2 * size - len(far)))
                for index, part in enumerate((arb_poly(list(terms)) * factor).coeffs(), n):
                    far[index] += part
            size *= 2
        return [far[n] if far else arb(0) for far in self._far]

    def _is_settled(self, goals: Sequence[float]) -> bool:
        """Whether more terms would be of no use."""
        if not all(term.is_finite() for term in self.rows[-1]):
            return True
        if any(rough_log(row[-1]) > goals[-1] for row in self.rows[-2:]):
            return False
        log_count = math.log(len(self.rows))
        return all(
            rough_log(tail) + log_count <= goal for tail, goal in zip(self._tails(), goals, strict=True)
        )

    def _tails(self) -> list[arb]:
        """Return, for each λ, the τ of Lemma “Taylor step”: Σ|t[n]| ≤ τ and Σ n|t[n]| ≤ Nτ over n ≥ N.

        With N = `count` rows known and λ added to q[0], its numerator is summed by terms of t:

            τ = (Σ_(k ≥ 1) w[k] |t[N − k]| + |λ| (|t[N − 1]| + |t[N − 2]|)) / (N(N − 1) − w[1] − |λ|),

        where w[k] = Σ|q[m]| over m ≥ k − 2. `weights` lists w from the largest k down to k = 1.
        """
        count = len(self.rows)
        with working_precision(ROUGH_BITS):
            weights = list(accumulate(map(abs, reversed(self.q))))
            weights = [*weights, weights[-1]][-count:]
            last = arb_mat([list(map(abs, row)) for row in self.rows[-len(weights) :]])
            fed_by_q = (arb_mat([weights]) * last).entries()
            tails = []
            for fed, shift, *ends in zip(fed_by_q, map(abs, self.shifts), *self.rows[-2:], strict=True):
                room = count * (count - 1) - weights[-1] - shift
                tails.append((fed + shift * sum(map(abs, ends))) / room if room > 0 else INFINITE)
            return tails
