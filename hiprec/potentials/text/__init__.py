"""The text of a potential: read into a tree, written back, and never evaluated as code."""
