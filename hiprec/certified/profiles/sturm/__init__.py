"""Counting eigenvalues on the whole line, and with that the stability of the vacuum."""
