"""The potentials: all that the solvers may know about V."""
