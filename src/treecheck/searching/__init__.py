"""Many patterns against a stream of trees. Start with stream.py.

`stream` hands out pieces of the collection to a `scanner`, in this process or in `workers`. Its
`finder` numbers the subtrees of a piece once (`index`), finds where the `pattern_subtrees` fit
among them (`fits`), and turns that into mappings (`occurrences`) or counts (`fits`, `sets`). A
pattern with order or descendants is searched `tree_by_tree`. `audit` asks engines too, and `clues`
and `hints` explain a pattern with no match. Every mapping passes the checker before it is shown.
"""
