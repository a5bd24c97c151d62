"""The formats of graph programs: LAD, graph6 and sparse6, GML, and DOT (which is only written).

Start with `lad`, the smallest reader. These formats can hold any graph, so a reader must pass its
edges to `assembly.edges`, which refuses a graph that is no tree.
"""
