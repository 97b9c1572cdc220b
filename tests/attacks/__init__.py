"""The parts of the two commands that try to break the certificate. See docs/attacks.md."""
