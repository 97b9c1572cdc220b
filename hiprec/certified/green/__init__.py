"""The Green function of a wall (docs/proofs/green.md)."""
