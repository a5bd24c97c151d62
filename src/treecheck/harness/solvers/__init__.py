"""A user's function or command, and what it supports."""
