"""Analytic formulas in z, and their enclosures. docs/proofs/potentials.md has the proofs."""
