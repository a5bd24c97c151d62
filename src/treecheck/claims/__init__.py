"""The statements of "Subtree Isomorphism Revisited" as checks. table.py runs them."""
