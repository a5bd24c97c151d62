"""The cases of `fuzz` and `exhaust`. Case i depends on the plan and on i, and on nothing else."""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt
from random import Random

from treecheck.generators.cases import generate_case
from treecheck.generators.decoration import decorated
from treecheck.generators.enumeration import trees_within
from treecheck.generators.numbering import scrambled
from treecheck.harness.plan import Plan
from treecheck.model import Instance, Tree
from treecheck.model.pairing import demand, passes
from treecheck.model.questions import Variant


class Generated:
    def __init__(self, plan: Plan) -> None:
        self._seed, self._space = plan.options.seed, plan.space

    def __getitem__(self, index: int) -> Instance:
        return generate_case(self._seed, index, self._space)


class Exhaustive:
    """Every ordered pair of unlabelled trees in each variant: free trees where roots are ignored.

    Within a variant, small trees come first. Bare shapes cannot test expressions or the optional
    keys, so a variant that may have them then gets every pair again, decorated at random.
    """

    def __init__(self, plan: Plan) -> None:
        bounds = self._bounds = plan.space.bounds
        plan.space.require_room()
        sizes = range(bounds.min_nodes, (plan.space.bounds.max_nodes or 0) + 1)
        kinds = {mode == "unrooted" for _, mode, _ in plan.space.variants}
        trees = {
            free: [tree for n in sizes for tree in trees_within(n, bounds.max_degree, free)]
            for free in kinds
        }
        self._features = plan.space.features
        again = [
            variant for variant in plan.space.variants if self._features or variant[2] == "regex"
        ]
        self._blocks: list[tuple[Variant, Sequence[Tree], bool]] = [
            (variant, trees[variant[1] == "unrooted"], bare)
            for variants, bare in ((plan.space.variants, True), (again, False))
            for variant in variants
        ]

    def __len__(self) -> int:
        return sum(len(trees) ** 2 for _, trees, _ in self._blocks)

    def __getitem__(self, index: int) -> Instance:
        rest = index
        for variant, trees, bare in self._blocks:
            if rest < len(trees) ** 2:
                later = isqrt(rest)
                other = rest - later * later
                pair = (other, later) if other <= later else (later, other - later - 1)
                return self._case(index, trees[pair[0]], trees[pair[1]], variant, bare)
            rest -= len(trees) ** 2
        raise IndexError(index)

    def _case(
        self, index: int, pattern: Tree, host: Tree, variant: Variant, bare: bool
    ) -> Instance:
        if self._bounds.alphabet is not None:
            # One word everywhere leaves it a question of shape, if the word suits itself.
            words, rule = self._bounds.words(variant[2]), variant[2]
            word = next((w for w in words if passes(demand(rule, w), w)), words[0])
            pattern, host = (tree.but(labels=[word] * len(tree)) for tree in (pattern, host))
        case = Instance(pattern, host, *variant, origin={"family": "exhaustive", "index": index})
        if not bare:
            case = decorated(case, self._features, Random(index), self._bounds)
        return scrambled(case, str(index)) if self._bounds.numbering == "any" else case
