"""The approximations of the paper: its two series, the spline between them, and their proved errors."""
