"""Formats built on XML."""
