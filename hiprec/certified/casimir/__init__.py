"""The force between two walls (docs/proofs/casimir.md)."""
