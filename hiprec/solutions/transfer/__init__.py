"""Transfer matrices of y'' = (κ² + V) y for any potential, as polynomials in κ² (docs/proofs/transfer.md)."""
