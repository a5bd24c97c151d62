"""The statements of "Subtree Isomorphism Revisited" as checks, which `treecheck claims` runs.

Start with claim.py, for how a check becomes a verdict; table.py collects the checks. A check tests
the statement as printed and, if it has a repair, the repaired statement too. Every verdict must be
computed in the run, never recorded, and must come with the range of cases that it covers.
"""
