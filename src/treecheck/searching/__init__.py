"""Many patterns against a stream of trees.

`stream` hands out pieces of the collection, in this process or to `workers`. A `scanner` numbers
the subtrees of a piece once (`index`), finds where the `pattern_subtrees` fit among them (`fits`),
and turns that into mappings (`occurrences`) or counts (`fits`, `sets`). A pattern with order
or descendants is searched `tree_by_tree`. `audit` asks engines too.
"""
