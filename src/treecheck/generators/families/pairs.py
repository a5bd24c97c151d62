"""The general families, such as `near-copy` and `planted`, and steps that other families share.

Most families build a pair that matches root to root. `maybe_buried`, `adapted_to_mode` and
`with_wildcards` then vary it. Those steps may change their argument.
"""

from __future__ import annotations

from dataclasses import replace

from treecheck.generators import editing, mutations
from treecheck.generators.draft import Draft, joined
from treecheck.generators.request import Pair, Request
from treecheck.generators.shapes import Shape, any_shape, path, recursive, star


def randomly_labelled(request: Request, draft: Draft) -> Draft:
    """Label the draft in place, unless labels are ignored, and return it.

    Most alphabets are tiny, as that leaves a solver the most candidate matches.
    """
    if not request.labelled:
        return draft
    rng, size = request.rng, len(draft)
    style = rng.random()
    if style < 0.1:
        draft.labels = [f"n{node}" for node in range(size)]
    elif style < 0.25:
        # By level, which keeps the tree's symmetries.
        depths = draft.tree().depths
        levels = rng.choices("ab", k=max(depths) + 1)
        draft.labels = [levels[depth] for depth in depths]
    else:
        alphabet = rng.choice(("a", "ab", "ab", "aaaab", "abc", "abcde", ("", "a"), ("", "a", "b")))
        draft.labels = rng.choices(alphabet, k=size)
    return draft


def some_tree(request: Request, size: int, shape: Shape = any_shape) -> Draft:
    return randomly_labelled(request, shape(request.rng, max(1, size)))


def spoiled(request: Request, pair: Pair) -> Pair:
    """The pair after one random edit to either tree, which is likely to stop a tight embedding."""
    rng = request.rng
    of_pattern = [mutations.move_subtree, mutations.move_subtree, mutations.add_leaf]
    of_host = [
        mutations.move_subtree,
        mutations.move_subtree,
        mutations.subdivide,
        mutations.drop_leaf,
    ]
    for choices in (of_pattern, of_host):
        if request.labelled:
            choices += [mutations.relabel, mutations.relabel, mutations.swap_labels]
        if request.mode != "unrooted":
            choices.append(mutations.reroot)
    if request.chance(0.5):
        return Pair(rng.choice(of_pattern)(rng, pair.pattern), pair.host)
    return Pair(pair.pattern, rng.choice(of_host)(rng, pair.host))


def _needs_tight_host(request: Request) -> bool:
    """Decide at random whether a near miss should get few spare host nodes.

    Only for unrooted, unlabelled trees, where a few spare nodes turn most near misses into a yes.
    """
    lenient = (request.mode, request.labels) == ("unrooted", "ignore")
    return lenient and not request.fitting and request.chance(0.7)


def tight_pair(request: Request, tree: Draft, slack: int | None = None) -> Pair:
    """The tree against itself, with about `slack` more nodes in the host than in the pattern.

    Unless `request.fitting`, one tree is edited to make a near miss. By default `slack` is random.
    """
    rng = request.rng
    if slack is None:
        slack = rng.choice((0, 1, 1, 2, 3, len(tree) // 2))
        if _needs_tight_host(request):
            slack = min(slack, 1)
    pair = Pair(tree, tree.copy(), embeds=True)
    if slack < len(tree) // 2 and request.chance(0.4):
        pair.pattern, slack = mutations.connected_part(rng, tree, len(tree) - slack), 0
    if not request.fitting:
        pair = spoiled(request, pair)
        # Every solver gets it right when the pattern is the larger tree.
        slack = max(slack, len(pair.pattern) - len(pair.host))
    pair.host = mutations.grown(rng, pair.host, slack)
    return pair


def _hung(request: Request, tree: Draft, above: Draft) -> Draft:
    """A copy of `above` with `tree` attached below a random node."""
    return above.grafted(request.rng.randrange(len(above)), tree)


def maybe_buried(request: Request, pair: Pair) -> Pair:
    """Four times in ten, attach both trees at the same node of one random tree or path.

    The part that decides the answer is then below the root.
    """
    if request.chance(0.6):
        return pair
    rng = request.rng
    bare = request.chance(0.5)
    above = some_tree(request, rng.randint(1, 1 + request.size // 3), path if bare else any_shape)
    pair.hang_from(above, len(above) - 1 if bare else rng.randrange(len(above)))
    if not bare or request.mode != "root":
        pair.forget_answers()
    elif pair.common is not None:
        pair.common += len(above)
    return pair


def adapted_to_mode(request: Request, pair: Pair) -> Pair:
    """Vary a pair that was built root to root, so that the match may lie elsewhere.

    The host may gain a decoy or nodes above its root, and in mode `unrooted` both trees usually get
    new roots. In mode `root` the pair is unchanged.
    """
    if request.mode == "root":
        return pair
    rng = request.rng
    pair.forget_answers()
    roomy = not _needs_tight_host(request)
    if roomy and request.chance(0.15) and len(pair.pattern) <= request.size:
        # A damaged copy is a false start, which a solver must back out of cleanly.
        decoy = mutations.drop_leaf(rng, mutations.move_subtree(rng, pair.pattern))
        pair.host = _hung(request, pair.host, decoy)
    elif roomy and request.chance(0.15) and len(pair.host) <= request.size + 3:
        # A larger or higher branch draws a solver's search away from the right one.
        lure = some_tree(request, len(pair.host) + rng.randint(0, 2), rng.choice((path, star)))
        pair.host = joined([lure, pair.host], rng.choice(pair.host.labels))
    elif roomy and request.chance(0.6 if request.mode == "anywhere" else 0.25):
        pair.host = _hung(request, pair.host, some_tree(request, rng.randint(1, 4), recursive))
    if request.problem == "common" and request.chance(0.4):
        above = some_tree(request, rng.randint(1, 4), recursive)
        pair.pattern = _hung(request, pair.pattern, above)
        pair.forget_answers(even_yes=True)
    if request.mode == "unrooted" and request.chance(0.85):
        pair.pattern, pair.host = (
            mutations.reroot(rng, pair.pattern),
            mutations.reroot(rng, pair.host),
        )
    return pair


def with_wildcards(request: Request, pair: Pair) -> Pair:
    """Usually blank some of the pattern's labels, if the rule makes an empty label a wildcard."""
    if request.labels in ("wildcard", "regex") and request.chance(0.7):
        share = request.rng.choice((0.15, 0.3, 0.5))
        pattern = pair.pattern = pair.pattern.copy()
        for labels in map(pattern.column, editing.text_keys(pattern)):
            labels[:] = ["" if request.chance(share) else label for label in labels]
        pair.forget_answers()
    return pair


def finished(request: Request, pair: Pair) -> Pair:
    return adapted_to_mode(request, with_wildcards(request, pair))


def shaped(shape: Shape, request: Request) -> Pair:
    """A tree of this shape against a copy or near miss. Catches shortcuts for special shapes."""
    return finished(request, tight_pair(request, some_tree(request, request.size, shape)))


def near_copy(request: Request) -> Pair:
    """A tree of any shape against a copy, a part of it, or a near miss.

    Catches shortcuts for special shapes or equal sizes, and tests that are necessary but not
    sufficient.
    """
    if request.chance(0.25):
        return edited(request)
    return equal_size(request) if request.chance(0.15) else shaped(any_shape, request)


def tiny(request: Request) -> Pair:
    """Two trees of a few nodes, down to one. Catches wrong base cases."""
    rng = request.rng
    size = rng.randint(1, min(4, request.room))
    if request.fitting:
        return finished(request, tight_pair(request, some_tree(request, size), rng.randrange(3)))
    return Pair(some_tree(request, size), some_tree(request, rng.randint(1, 5)))


def planted(request: Request) -> Pair:
    """A pattern cut out of the host, so the answer is yes. Catches unsound pruning."""
    rng = request.rng
    host = some_tree(request, request.size + request.size // 2)
    pattern = mutations.connected_part(rng, host, rng.randint(len(host) // 3, len(host)))
    return finished(request, Pair(pattern, host, embeds=True))


def edited(request: Request) -> Pair:
    """A tree of any shape against a near miss, whatever `request.fitting` is."""
    tree = some_tree(request, request.size)
    return finished(request, tight_pair(replace(request, fitting=False), tree))


def equal_size(request: Request) -> Pair:
    """A tree against a copy or a rearrangement of it. Catches shortcuts for equal sizes."""
    rng = request.rng
    pattern = some_tree(request, request.size)
    host = pattern.copy()
    if not request.fitting:
        for _ in range(rng.randint(1, 2)):
            relabelling = request.labelled and request.chance(0.4)
            host = (mutations.swap_labels if relabelling else mutations.move_subtree)(rng, host)
    if request.mode == "unrooted":
        host = mutations.reroot(rng, host)
    return with_wildcards(request, Pair(pattern, host, embeds=request.fitting or None))


def overlapping(request: Request) -> Pair:
    """Two trees grown separately from one core, so that usually neither contains the other.

    Catches `common` solvers that are right only when one tree embeds whole.
    """
    rng = request.rng
    core = some_tree(request, rng.randint(1, request.size))
    pattern, host = (mutations.grown(rng, core, request.size - len(core) + 1) for _ in range(2))
    if request.labelled and request.chance(0.5):
        host = mutations.relabel(rng, host)
    if request.chance(0.3):
        host = some_tree(request, rng.randint(2, request.size + 2))
    return finished(request, Pair(pattern, host))
