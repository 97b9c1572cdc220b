"""Source code in C, Fortran and NumPy whose error is proved, rounding included (docs/export.md)."""
