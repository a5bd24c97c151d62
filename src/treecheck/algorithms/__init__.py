"""Engines that solve an instance by an algorithm on the trees.

Read `reference` first: it has the textbook algorithms. `brute` tries every mapping, `fast` is the
tuned default, and `randomized` has the paper's Las Vegas algorithms. In complexities, m is the
number of pattern nodes and n the number of host nodes.

The engines cross-check one another, so they import only the model: never each other, the oracles or
the checker. None may recurse on a tree's depth, and each must poll the clock.
"""
