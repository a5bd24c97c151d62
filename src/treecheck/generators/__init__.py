"""Generates test cases near the boundary between yes and no, and near the limits of programs.

Start with cases.py, which builds case number i of a run. table.py lists the families, and
`families` has their code. editing.py has every edit of a tree, which the shrinker uses too.
Enumeration and the metamorphic relations are also here.

A change must keep three things true. A case depends only on its seed, its number and the `Space`.
It keeps to the space's bounds. Its `expect` is set only where the construction proves the answer,
so an edit that may change the answer must call `Pair.forget_answers`.
"""
