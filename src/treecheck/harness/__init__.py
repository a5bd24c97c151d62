"""Runs over many cases: `check`, `fuzz` and `exhaust`."""
