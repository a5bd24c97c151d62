"""The inputs of the reductions."""
