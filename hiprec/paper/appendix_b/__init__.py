"""The earlier methods of the paper's appendix B. Nothing here is certified."""
