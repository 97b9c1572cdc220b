"""Proved models of whole curves, and what is made of them: fits, zeros and dense tables."""
