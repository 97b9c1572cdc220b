"""Text that is not JSON: tables, and the variables that programs print or assign."""
