"""Formats with a row for each node or edge."""
