"""Formats that nest in brackets."""
