"""The eigenvalues of a wall on the half-line (docs/proofs/spectrum.md)."""
