"""The solutions of y'' = (κ² + V) y, each beside the bound of its remainder. No physics."""
