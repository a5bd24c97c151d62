"""The table of engines, and one instance solved, checked and cross-checked."""
