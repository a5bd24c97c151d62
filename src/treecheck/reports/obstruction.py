"""Extracts the reason for a "no" from its checked proof, in terms of the user's own nodes."""

from __future__ import annotations

from typing import Any, NamedTuple

from treecheck.checker import OrderedProof, Proof
from treecheck.checker.inclusion import InclusionProof
from treecheck.model import Instance


class Obstruction(NamedTuple):
    """Why pattern node u cannot go to host node v: a violation of Hall's condition.

    `crowd` holds children of u, and `around` the neighbours of v that are open to them. The crowd
    fits only at `places`, which are too few. An empty crowd means that u and v themselves clash, in
    label, edge label or degree.
    """

    u: int
    v: int
    crowd: list[int]
    places: list[int]
    around: list[int]
    #: If ordered: the leftmost host node that the sibling before the crowd can take; else -1.
    after: int = -1


def find_obstructions(instance: Instance, steps: Any) -> list[Obstruction]:
    """A chain of obstructions that explains an unordered "no", from the steps of its proof.

    It starts with the pattern's root at the most promising host node, and descends for as long as a
    single child is to blame. It is empty if the steps refute the root at no host node.
    """
    # A "table" step names no node, and no other step of a refutation depends on it.
    proof = Proof(instance, [step for step in steps if step[0] != "table"])
    shapes, host, u = proof.shapes, instance.host, instance.pattern.root

    def promise(u: int, h: int) -> tuple[bool, bool, int, int]:
        """A sort key: the greater, the nearer u seems to come to fitting the host shape h."""
        p = shapes.pattern[u]
        _, size, degree, _ = shapes.facts[h]
        return not shapes.clash(p, h), (p, h) in proof.hall_sets, size, degree

    tops = [host.root] if instance.mode == "root" else host.order
    tops = [v for v in tops if proof.refuted(shapes.pattern[u], shapes.whole[v], 0)]
    if not tops:
        return []
    chain = [_obstruction(proof, u, max(tops, key=lambda v: promise(u, shapes.whole[v])), -1)]
    while len(chain[-1].crowd) == 1 and chain[-1].around:
        (child,), v = chain[-1].crowd, chain[-1].v
        place = max(chain[-1].around, key=lambda w: promise(child, shapes.side(w, v)))
        chain.append(_obstruction(proof, child, place, v))
    return chain


def find_ordered_obstruction(instance: Instance, steps: Any) -> list[Obstruction]:
    """One obstruction that explains an ordered "no", from the steps of its proof.

    With the pattern's root at the most promising host node, it names the first child with no place.
    """
    proof, u, host = OrderedProof(instance, steps), instance.pattern.root, instance.host
    tops = [host.root] if instance.mode == "root" else host.order
    v = max(tops, key=lambda v: (proof.at_most(u, v), len(host.children[v])))
    homeless = proof.first_unplaced(u, v) if proof.at_most(u, v) else None
    if homeless is None:
        return [Obstruction(u, v, [], [], [])]
    child, after = homeless
    return [Obstruction(u, v, [child], [], list(host.children[v]), after)]


def find_homeless(instance: Instance, steps: Any) -> int:
    """For a "no" with descendants: a pattern node whose subtree the proof leaves no place."""
    return InclusionProof(instance, steps).homeless


def _obstruction(proof: Proof, u: int, v: int, came_from: int) -> Obstruction:
    """Why u does not fit at v, when v's neighbour `came_from` (-1 for none) is already taken."""
    shapes, instance = proof.shapes, proof.instance
    p, h, level = shapes.pattern[u], shapes.side(v, came_from), proof.level(u, 1)
    if shapes.clash(p, h):
        return Obstruction(u, v, [], [], [])
    children, host = list(instance.pattern.children[u]), instance.host
    neighbours = host.neighbours(v) if instance.mode == "unrooted" else host.children[v]
    around = [w for w in neighbours if w != came_from]
    if len(children) > len(around):
        return Obstruction(u, v, children, around, around)

    def size(shape: int) -> int:
        _, nodes, _, _ = shapes.facts[shape]
        return nodes

    def fits_nowhere(a: int) -> bool:
        return all(proof.refuted(a, b, level) for b in shapes.rivals(a, h))

    kinds = proof.hall_sets.get((p, h)) or proof.hall_sets.get((p, shapes.cut.get(h, [h])[0]))
    homeless = next(filter(fits_nowhere, kinds or shapes.branches(p)), None)
    if homeless is not None:
        child = next(child for child in children if shapes.pattern[child] == homeless)
        return Obstruction(u, v, [child], [], around)
    if not kinds:
        # The pair failed on size alone: for some k, the k-th largest child is larger than the
        # k-th largest host branch.
        needs = sorted((size(shapes.pattern[c]) for c in children), reverse=True)
        rooms = sorted((size(shapes.side(w, v)) for w in around), reverse=True)
        least = next(need for need, room in zip(needs, rooms, strict=False) if need > room)
        kinds = {a for a in shapes.branches(p) if size(a) >= least}
    open_ = {b for a in kinds for b in shapes.rivals(a, h) if not proof.refuted(a, b, level)}
    crowd = [child for child in children if shapes.pattern[child] in kinds]
    return Obstruction(u, v, crowd, [w for w in around if shapes.side(w, v) in open_], around)
