"""The default engine. It works on distinct subtrees ("shapes") instead of nodes.

Read forest.py first, which defines shapes. Then embed.py for `embed`, common.py for `common` and
counting.py for `count`. docs/performance.md has the measured times.

A shortcut must be one that the checker can follow: where an answer has a certificate, each pair
that is ruled out needs a proof step, unless the checker knows the reason without one
(docs/certificates.md). The inner loops are tuned, so measure before and after changing them.
"""

from __future__ import annotations

from treecheck.algorithms.fast.descent import Descent
from treecheck.algorithms.fast.embed import Embedding
from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Answer, Clock, Instance, Options, Pairs, Step

# Heights and root degrees are compared up front only for hosts of at most this many nodes.
_SMALL = 20


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    return _SOLVERS[instance.problem](instance, options, clock)


def explicit_steps(instance: Instance, mapped: int, clock: Clock) -> list[Step]:
    """Prove a known answer with `hall` and `bound` steps only, as the kernel needs.

    `mapped` is the number of nodes that the answer maps. It is used only for `common`.
    """
    forest = Forest(instance, clock)
    if instance.asks.whole_pattern:
        descent = Descent(forest)
        return descent.steps([h for h in forest.host_tops() if not descent.fits(forest.root, h)])
    from treecheck.algorithms.fast.common import BranchAndBound

    return BranchAndBound(forest).bound_by(mapped)


def _plainly_too_large(instance: Instance) -> bool:
    """Whether size, height or root degree alone shows that the pattern does not embed.

    This settles most small instances, and costs less than numbering their subtrees.
    """
    pattern, host = instance.pattern, instance.host
    if len(pattern.parents) > len(host.parents):
        return True
    if instance.mode == "unrooted" or len(host.parents) > _SMALL:
        return False
    if pattern.height > host.height:
        return True
    rooted = instance.mode == "root"
    return rooted and pattern.parents.count(pattern.root) > host.parents.count(host.root)


def _embed(instance: Instance, options: Options, clock: Clock) -> Answer:
    if _plainly_too_large(instance) and not options.table:
        return Answer(False, steps=[])
    embedding = Embedding(Forest(instance, clock), table_after=0 if options.table else 1.5)
    if not embedding.found:
        return Answer(False, steps=embedding.refutation())
    return Answer(True, _first_mapping(embedding))


def _isomorphic(instance: Instance, options: Options, clock: Clock) -> Answer:
    from treecheck.algorithms.fast.isomorphism import compare

    return compare(instance, clock) or _embed(instance, options, clock)


def _count(instance: Instance, options: Options, clock: Clock) -> Answer:
    from treecheck.algorithms.fast.counting import count_mappings

    forest = Forest(instance, clock)
    embedding = Embedding(forest, every=True, table_after=0 if options.table else 1.5)
    if not embedding.found:
        return Answer(0, steps=embedding.refutation())
    mapping = _first_mapping(embedding)
    return Answer(count_mappings(forest, set(embedding.found)), mapping)


def _common(instance: Instance, options: Options, clock: Clock) -> Answer:
    forest = Forest(instance, clock)
    # If the whole pattern embeds, the embedding search finds that far sooner than branch and bound.
    if len(instance.pattern) <= len(instance.host):
        embedding = Embedding(forest, table_after=0 if options.table else 0.1, give_up=True)
        if embedding.found:
            return Answer(len(instance.pattern), _first_mapping(embedding))
    from treecheck.algorithms.fast.common import BranchAndBound

    return BranchAndBound(forest).solve(options.table)


def _first_mapping(embedding: Embedding) -> Pairs:
    return embedding.mapping(embedding.tops[embedding.found[0]])


_SOLVERS = {"embed": _embed, "isomorphic": _isomorphic, "count": _count, "common": _common}
