"""The families: functions from a `Request` to a `Pair`, in a module for each kind of bug.

Start with pairs.py, which has the plainest families and the steps that the others share.
`table.FAMILIES` lists them all. A family draws only on the request for randomness, and sets an
answer on its pair only where the construction proves it. Its cases must be quick for any correct
solver, even one that compares every pattern node with every host node.
"""
