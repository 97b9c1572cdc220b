"""The stress tensor of a wall (docs/proofs/stress.md)."""
