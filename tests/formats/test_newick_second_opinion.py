"""DendroPy and treecheck read each other's Newick."""

from random import Random

import dendropy
from samples import random_tree

import treecheck as tc
from treecheck.formats.trees import format_tree

# Not the empty label: DendroPy drops the last leaf of "(a,)", which the grammar has as a node.
LABELS = ["a", "a b", "a_b", "it's", "x (y); z", "p:1", "[c]", "é", "1", "01"]


def test_both_read_the_same_tree_from_what_either_writes():
    for seed in range(200):
        rng = Random(seed)
        tree = random_tree(rng, rng.randint(2, 30), LABELS)
        text = format_tree(tree, "newick")
        ours = tc.read(text, format="newick")
        theirs = dendropy.Tree.get(
            data=text, schema="newick", suppress_leaf_node_taxa=True, preserve_underscores=True
        )
        nodes = list(theirs.preorder_node_iter())
        parents = [nodes.index(node.parent_node) if node.parent_node else -1 for node in nodes]
        assert tc.Tree(parents, [node.label for node in nodes]) == ours
        rewritten = theirs.as_string(
            "newick", suppress_leaf_node_labels=False, preserve_spaces=True
        )
        assert tc.read(rewritten, format="newick") == ours
