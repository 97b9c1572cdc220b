"""The Green function, the stress tensor and the spectrum of any potential (docs/proofs/profiles.md)."""
