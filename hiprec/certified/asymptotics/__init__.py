"""g at large k, and the finite parts of its integrals, for any potential (docs/proofs/stress.md)."""
