"""The `in-order`, `included` and `edit-script` families, and edits that respect sibling order."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from treecheck.generators import editing, mutations
from treecheck.generators.draft import Draft, joined, path_of
from treecheck.generators.families.pairs import some_tree, with_wildcards
from treecheck.generators.request import Pair, Request
from treecheck.model.questions import MOST_UNORDERED_NODES

# Just past the limits of a signed byte, an unsigned byte and Python's stack.
_LENGTHS = (130, 260, 1_100)
_MOST_DESCENDANTS = 12


def delete_node(rng: Random, draft: Draft, mark: bool = False) -> Draft:
    """A copy without one random non-root node, whose children take its place among its siblings.

    With `mark`, those children are marked as descendants, so the result still embeds in the
    original.
    """
    if len(draft) < 2:
        return draft
    draft, children, node = draft.copy(), draft.children(), rng.randrange(1, len(draft))
    siblings = children[draft.parents[node]]
    siblings[siblings.index(node) : siblings.index(node) + 1] = children[node]
    if mark:
        draft.fill("descendants", children[node], True)
    return editing.arranged(draft, children)


def insert_node(rng: Random, draft: Draft) -> Draft:
    """A copy with one new node, which adopts a random run of siblings, possibly empty."""
    draft, children, parent = draft.copy(), draft.children(), rng.randrange(len(draft))
    start, stop = sorted(rng.randint(0, len(children[parent])) for _ in range(2))
    children.append(children[parent][start:stop])
    children[parent][start:stop] = [draft.add(parent, rng.choice(draft.labels))]
    return editing.arranged(draft, children)


def swap_siblings(rng: Random, draft: Draft) -> Draft:
    children = draft.children()
    if groups := [siblings for siblings in children if len(siblings) > 1]:
        siblings = rng.choice(groups)
        i, j = rng.sample(range(len(siblings)), 2)
        siblings[i], siblings[j] = siblings[j], siblings[i]
    return editing.arranged(draft, children)


def add_false_start(rng: Random, draft: Draft) -> Draft:
    """A copy in which a random subtree gains a damaged duplicate, anywhere among its siblings."""
    if len(draft) < 2:
        return draft
    node = rng.randrange(1, len(draft))
    copy = rng.choice((mutations.drop_leaf, swap_siblings))(
        rng, editing.renumbered(draft, editing.subtree(draft, node)[:6])
    )
    wider = draft.grafted(draft.parents[node], copy)
    children = wider.children()
    siblings = children[draft.parents[node]]
    siblings.insert(rng.randrange(len(siblings)), siblings.pop())
    return editing.arranged(wider, children)


def mirror(rng: Random, draft: Draft) -> Draft:
    return editing.mirrored(draft)


def _edited(
    request: Request, draft: Draft, times: int, *kinds: Callable[[Random, Draft], Draft]
) -> Draft:
    for _ in range(times):
        draft = request.rng.choice(kinds)(request.rng, draft)
    return draft


def _tree(request: Request, size: int) -> Draft:
    return some_tree(request, size).shuffled(request.rng)


def _finished(request: Request, pattern: Draft, host: Draft, both_grow: bool = False) -> Pair:
    """The pair of these trees, with wildcards, and often with nodes above the host's root.

    Now and then the host is made very deep or very wide, and with `both_grow` the pattern too.
    """
    rng, label = request.rng, request.rng.choice(host.labels)
    if request.mode != "root" and request.problem != "isomorphic" and request.chance(0.6):
        host = joined(rng.sample([host, _tree(request, rng.randint(1, 4))], 2), label)
    lengths = [n for n in _LENGTHS if n + max(len(pattern), len(host)) <= request.room]
    if lengths and request.size < 10 and request.problem != "count" and request.chance(0.06):
        length, deep = rng.choice(lengths), request.chance(0.5)

        def grown(draft: Draft) -> Draft:
            if deep:
                return path_of([label] * length).grafted(length - 1, draft)
            return draft.grafted(0, *[Draft(labels=[label])] * min(length, _LENGTHS[1]))

        pattern, host = grown(pattern) if both_grow else pattern, grown(host)
    return with_wildcards(request, Pair(pattern, host))


def in_order(request: Request) -> Pair:
    """A pattern, and a host that has extra siblings among the pattern's.

    Most near misses would embed in another order. Catches ignoring the order, demanding that
    matched siblings be adjacent, and not retrying after a false start.
    """
    rng = request.rng
    pattern = host = _tree(request, request.size)
    if request.problem != "isomorphic":
        host = _edited(request, host, rng.randint(0, 3), add_false_start, mutations.add_leaf)
    if not request.fitting:
        spoil = swap_siblings, swap_siblings, swap_siblings, mirror, mutations.move_subtree
        pattern = _edited(request, pattern, rng.randint(1, 2), *spoil)
    both_grow = request.mode == "root" or request.problem == "isomorphic"
    return _finished(request, pattern, host, both_grow)


def included(request: Request) -> Pair:
    """The pattern is the host with nodes deleted. A near miss then gets one more edit.

    Catches mapping a descendant inside a sibling's match, and letting a plain child skip levels.
    """
    rng = request.rng
    pattern = host = _tree(request, request.size + request.size // 2)
    keep = min(rng.randint(2, request.size + 1), _MOST_DESCENDANTS)
    while len(pattern) > keep:
        pattern = delete_node(rng, pattern, mark=True)
    if not request.fitting:
        spoil = [mutations.move_subtree, mutations.move_subtree, insert_node, mutations.add_leaf]
        spoil += [swap_siblings] * 3 if "ordered" in request.features else []
        pattern = _edited(request, pattern, 1, *spoil, _with_plain_edge)
    return _finished(request, pattern, host)


def _with_plain_edge(rng: Random, draft: Draft) -> Draft:
    """A copy in which one random descendant, if there is any, must be a direct child."""
    return editing.assigned(
        draft, "descendants", rng.choice(draft.tree().descendants or [0]), False
    )


def add_descendants(rng: Random, pattern: Draft) -> None:
    share = rng.choice((0.1, 0.4, 1))
    marked = [node for node in range(1, len(pattern)) if rng.random() < share]
    if len(pattern) > 1 and not marked and not any(pattern.column("descendants")):
        marked = [rng.randrange(1, len(pattern))]
    pattern.fill("descendants", marked, True)


def edit_script(request: Request) -> Pair:
    """Two trees a few edits apart, or unrelated, for edit distance.

    Catches forcing the roots to match, swapped costs, and mappings that do not cost what is
    claimed.
    """
    rng, ordered = request.rng, "ordered" in request.features
    size = request.size if ordered else min(request.size, MOST_UNORDERED_NODES - 3)
    pattern = _tree(request, size if request.chance(0.85) else rng.randint(1, 2))
    if len(pattern) < 3 or request.chance(0.2):
        host = _tree(request, rng.randint(1, size + 2))
        if request.chance(0.5):  # Then every pair is a rename.
            host.labels = [f"{label}x" for label in host.labels]
    else:
        kinds = delete_node, insert_node, mutations.relabel, swap_siblings, mutations.move_subtree
        host = _edited(request, pattern, rng.randint(0, 3), *kinds, mutations.add_root, mirror)
    if ordered:
        pair = _finished(request, pattern, host)
        return Pair(pair.host, pair.pattern) if request.chance(0.5) else pair
    # The difficulty of an unordered distance grows with the leaves, so subdividing edges is cheap.
    times = rng.choice((0, 0, 0, 0, 6))
    pattern, host = (_edited(request, tree, times, mutations.subdivide) for tree in (pattern, host))
    return with_wildcards(request, Pair(pattern, host))
