"""The finite parts of the integrals over κ, for any potential."""
