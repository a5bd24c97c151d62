"""Formats that show a tree by nesting: Newick, NEXUS, brackets, S-expressions, queries, outlines.

Start with `bracket`, the smallest. The others work as it does: scan from left to right, append each
node to a list of parents, and step up to the parent at a closing bracket. So nodes are numbered in
preorder, and no reader may recurse.
"""
