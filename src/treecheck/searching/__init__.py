"""Searching a stream of trees for many patterns at once. Start with stream.py.

- `stream` cuts the collection into tasks for a `scanner`, in this process or in `workers`.
- The scanner reads trees in batches, and `finder` searches each batch. It numbers the distinct host
  subtrees (`index`) and pattern subtrees (`pattern_subtrees`), and decides which embed in which
  (`fits`). From that table come mappings (`occurrences`) and counts (`fits`, `sets`).
- Ordered patterns, and those with descendants, are searched `tree_by_tree` instead.
- `audit` cross-checks with engines. `clues` and `hints` explain why a pattern has no match.

A change must keep two things: every mapping passes the checker before it is shown, and the matches
come in the same order with any number of workers.
"""
