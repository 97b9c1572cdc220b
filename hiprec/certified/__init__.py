"""The certified quantities. Each folder has one page in docs/proofs/."""
