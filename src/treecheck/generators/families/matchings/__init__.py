"""Families that catch wrong bipartite matching or assignment of children to places.

Start with bipartite.py, which builds hard graphs. siblings.py and phases.py turn them into trees. A
row is a child of the pattern's root, and a column, or place, is a child of the host's. The trees
must realise the graph exactly, as the expected answer comes from the graph.
"""
