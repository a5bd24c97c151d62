"""The tuned engine. It works on distinct subtrees, not nodes; docs/performance.md says how."""

from __future__ import annotations

from treecheck.algorithms.fast.embed import Embedding
from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Answer, Clock, Instance, Options


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    problem = instance.problem
    if problem == "isomorphic":
        from treecheck.algorithms.fast.isomorphism import compare

        if answer := compare(instance, clock):
            return answer
    forest = Forest(instance, clock)
    # For `common` too: a pattern that embeds is far quicker to place than to bound.
    if problem != "common" or len(instance.pattern) <= len(instance.host):
        patience = 0 if options.table else 0.1 if problem == "common" else 1.5
        embedding = Embedding(forest, problem == "count", patience, give_up=problem == "common")
        if embedding.found:
            mapping = embedding.mapping(embedding.tops[embedding.found[0]])
            if problem == "count":
                from treecheck.algorithms.fast.counting import count_mappings

                return Answer(count_mappings(forest, set(embedding.found)), mapping)
            return Answer(len(mapping) if problem == "common" else True, mapping)
        if problem != "common":
            return Answer(0 if problem == "count" else False, steps=embedding.refutation())
    from treecheck.algorithms.fast.common import BranchAndBound

    return BranchAndBound(forest).solve(options.table)
