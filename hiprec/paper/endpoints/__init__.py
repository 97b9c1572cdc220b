"""The piecewise scheme and its endpoints (docs/proofs/endpoints.md)."""
