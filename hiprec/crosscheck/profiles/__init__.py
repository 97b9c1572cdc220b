"""The cross-check for a profile, of which it reads nothing but the parsed text."""
