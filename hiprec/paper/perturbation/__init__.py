"""The perturbation series in κ² (docs/proofs/perturbation.md)."""
