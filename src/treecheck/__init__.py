"""Certified subtree isomorphism and largest common subtree on unordered trees."""

__version__ = "0.1.0"
