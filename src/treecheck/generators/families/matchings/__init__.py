"""Families in which the difficulty is to match children to places."""
