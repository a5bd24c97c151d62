"""Reads the reason for a "no" off its checked proof, in terms of the user's own nodes."""

from __future__ import annotations

from typing import Any, NamedTuple

from treecheck.checker import OrderedProof, Proof
from treecheck.model import Instance


class Obstruction(NamedTuple):
    """With pattern node u at host node v, `crowd` fit only in `places`, out of `around`.

    An empty crowd means that the labels of u and v clash.
    """

    u: int
    v: int
    crowd: list[int]
    places: list[int]
    around: list[int]
    #: In order: the host node that the siblings to its left need at the least, if there are any.
    after: int = -1


def find_obstructions(instance: Instance, steps: Any) -> list[Obstruction]:
    """From the pattern's root at its likeliest host node, down while one child is to blame."""
    # The table names no node, and no other step of a refutation leans on it.
    proof = Proof(instance, [step for step in steps if step[0] != "table"])
    shapes, host, u = proof.shapes, instance.host, instance.pattern.root

    def promise(u: int, h: int) -> tuple[bool, bool, int, int]:
        p = shapes.pattern[u]
        return not shapes.clash(p, h), (p, h) in proof.crowds, *shapes.facts[h][1:3]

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
    """The first child of the root that has no place, at the likeliest host node."""
    proof, u, host = OrderedProof(instance, steps), instance.pattern.root, instance.host
    tops = [host.root] if instance.mode == "root" else host.order
    v = max(tops, key=lambda v: (proof.at_most(u, v), len(host.children[v])))
    homeless = proof.first_homeless(u, v) if proof.at_most(u, v) else None
    if homeless is None:
        return [Obstruction(u, v, [], [], [])]
    return [Obstruction(u, v, [homeless[0]], [], list(host.children[v]), homeless[1])]


def _obstruction(proof: Proof, u: int, v: int, came_from: int) -> Obstruction:
    shapes, instance = proof.shapes, proof.instance
    p, h, level = shapes.pattern[u], shapes.side(v, came_from), proof.level(u, 1)
    if shapes.clash(p, h):
        return Obstruction(u, v, [], [], [])
    children, host = list(instance.pattern.children[u]), instance.host
    neighbours = host.neighbours(v) if instance.mode == "unrooted" else host.children[v]
    around = [w for w in neighbours if w != came_from]
    if len(children) > len(around):
        return Obstruction(u, v, children, around, around)

    def fits_nowhere(a: int) -> bool:
        return all(proof.refuted(a, b, level) for b in shapes.rivals(a, h))

    kinds = proof.crowds.get((p, h)) or proof.crowds.get((p, shapes.cut.get(h, [h])[0]))
    homeless = next(filter(fits_nowhere, kinds or shapes.branches(p)), None)
    if homeless is not None:
        child = next(child for child in children if shapes.pattern[child] == homeless)
        return Obstruction(u, v, [child], [], around)
    if not kinds:
        # The pair failed on size alone, so for some k the k-th largest child has no k-th place.
        needs = sorted((shapes.facts[shapes.pattern[c]][1] for c in children), reverse=True)
        rooms = sorted((shapes.facts[shapes.side(w, v)][1] for w in around), reverse=True)
        least = next(need for need, room in zip(needs, rooms, strict=False) if need > room)
        kinds = {a for a in shapes.branches(p) if shapes.facts[a][1] >= least}
    open_ = {b for a in kinds for b in shapes.rivals(a, h) if not proof.refuted(a, b, level)}
    crowd = [child for child in children if shapes.pattern[child] in kinds]
    return Obstruction(u, v, crowd, [w for w in around if shapes.side(w, v) in open_], around)
