"""Building a rooted tree from what a reader found, and walking a tree for a writer.

Start with `edges`, whose Graph serves the formats that list nodes and edges. Edges that make no
tree must be refused with the reason, never repaired. `bulk` is only a faster route for large
inputs, and must give the same tree as the plain code.
"""
