"""The eigenvalues of any potential on the whole line."""
