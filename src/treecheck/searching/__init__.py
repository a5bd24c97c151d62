"""Many patterns against a stream of trees.

`stream` hands out pieces of the collection, in this process or to `workers`. A `scanner` numbers
the subtrees of a piece once (`index`), finds where each pattern's `parts` fit among them (`fits`),
and turns that into mappings (`copies`) or counts (`fits`, `sets`). `audit` asks the engines too.
"""
