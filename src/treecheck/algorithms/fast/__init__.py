"""The tuned engine. It works on distinct subtrees, not nodes; docs/performance.md says how."""

from __future__ import annotations

from treecheck.algorithms.fast.embed import Embedding
from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Answer, Clock, Instance, Options


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    forest = Forest(instance, clock)
    embed = instance.problem == "embed"
    # For `common` too: a pattern that embeds is far quicker to place than to bound.
    if embed or len(instance.pattern) <= len(instance.host):
        embedding = Embedding(forest)
        if embedding.found:
            mapping = embedding.mapping(embedding.tops[embedding.found[0]])
            return Answer(True if embed else len(mapping), mapping)
        if embed:
            return Answer(False, steps=embedding.refutation())
    from treecheck.algorithms.fast.common import BranchAndBound

    return BranchAndBound(forest).solve()
