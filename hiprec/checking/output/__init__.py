"""The outcome of a check, and its forms."""
