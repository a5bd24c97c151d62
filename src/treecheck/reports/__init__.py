"""Answers and runs as text, pictures and report files."""
