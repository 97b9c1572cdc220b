"""Proving a stored table again."""
