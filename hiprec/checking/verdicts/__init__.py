"""Values against certified balls."""
