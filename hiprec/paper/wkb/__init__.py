"""The WKB series (docs/proofs/wkb.md)."""
