"""Fits and zeros as tables: making, storing, drawing and verifying them."""
