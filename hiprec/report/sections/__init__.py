"""The sections of the report. Each module's `section` computes one, on the grids of a `Sampling`."""
