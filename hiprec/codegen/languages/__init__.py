"""The text of an export. Each language writes the same tables and the same operations."""
