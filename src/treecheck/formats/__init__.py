"""Readers and writers, one folder a family. `trees`, `graphs` and `instances` are public."""
