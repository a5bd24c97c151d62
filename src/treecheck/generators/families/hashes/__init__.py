"""Families of different trees that a canonical form or a hash may take for equal."""
