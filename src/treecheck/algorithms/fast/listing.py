"""Every mapping, lazily and with no dead end: each choice that is made can be completed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from treecheck.algorithms.fast.descent import Descent
from treecheck.algorithms.fast.forest import Forest
from treecheck.model import Clock, Instance, Pairs


def mappings(
    instance: Instance, clock: Clock, tops: Iterable[int] | None = None
) -> Iterator[Pairs]:
    """Mappings of the whole pattern, with its root at each of `tops` in turn."""
    if instance.sizes_rule_out:
        return
    pattern, host = instance.pattern, instance.host
    forest = Forest(instance, clock)
    descent, shape = Descent(forest), forest.pattern.shape
    inner = [u for u in pattern.order if pattern.children[u]]
    image = [-1] * len(pattern)

    def choices(u: int) -> Iterator[Sequence[int]]:
        came_from = image[pattern.parents[u]] if forest.unrooted and u != pattern.root else -1
        v = image[u]
        places = forest.places(v, came_from)
        suiting = forest.pairing.lookup(places, forest.label.__getitem__)
        offers = {
            a: [w for b in suiting[forest.label[a]] if descent.fits(a, b) for w in places[b]]
            for a in forest.branches(shape[u])
        }
        return _assignments([offers[shape[child]] for child in pattern.children[u]], clock)

    if tops is None:
        tops = [host.root] if instance.mode == "root" else range(len(host))
    for top in tops:
        if not descent.fits(forest.root, forest.top_shape(top)):
            continue
        image[pattern.root] = top
        # An odometer, with a wheel for each inner node.
        wheels: list[Iterator[Sequence[int]]] = []
        while True:
            if len(wheels) < len(inner):
                wheels.append(choices(inner[len(wheels)]))
            else:
                yield list(enumerate(image))
            while wheels and (chosen := next(wheels[-1], None)) is None:
                wheels.pop()
            if not wheels:
                break
            for child, place in zip(
                pattern.children[inner[len(wheels) - 1]], chosen or (), strict=True
            ):
                image[child] = place


def _assignments(offers: list[list[int]], clock: Clock) -> Iterator[Sequence[int]]:
    """Each way to give every row one of its offers, no two the same. There must be one.

    A full matching is kept all along. A row takes another place only if the later rows can make
    room, so no choice is ever undone for want of a completion.
    """
    place_of = [-1] * len(offers)
    row_at: dict[int, int] = {}

    def move(row: int, wanted: Sequence[int], fixed: int) -> bool:
        """Put `row` at one of `wanted`, shifting rows from `fixed` on. On failure nothing moves."""
        rows, reached_from = [row], {}
        for mover in rows:
            clock.check()
            for place in wanted if mover == row else offers[mover]:
                holder = row_at.get(place, row)
                if place in reached_from or holder < fixed:
                    continue
                reached_from[place] = mover
                if holder != row:
                    rows.append(holder)
                    continue
                row_at.pop(place_of[row], None)
                while True:
                    taker = row_at[place] = reached_from[place]
                    place, place_of[taker] = place_of[taker], place
                    if taker == row:
                        return True
        return False

    unused = {id(offer): iter(offer) for offer in offers}  # Equal rows share their list.
    for row, offer in enumerate(offers):
        free = next((place for place in unused[id(offer)] if place not in row_at), None)
        move(row, offer if free is None else [free], 0)

    def others(row: int, first: int) -> Iterator[int]:
        return (place for place in offers[row] if place != first)

    untried: list[Iterator[int]] = []
    while True:
        untried += [others(row, place_of[row]) for row in range(len(untried), len(offers))]
        yield place_of
        while untried:
            row = len(untried) - 1
            if any(move(row, [place], row) for place in untried[row]):
                break
            untried.pop()
        else:
            return
