"""The certified quantities: the Green function and the integrals over κ."""
