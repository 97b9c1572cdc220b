"""Files as bytes: their encoding, and output that appears whole or not at all."""
