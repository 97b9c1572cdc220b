"""The slopes u and v of any potential, for many κ at once."""
