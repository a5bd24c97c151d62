"""Lists every unordered mapping lazily, by backtracking over the matchings of each node's children.

A choice is made only if it can be completed, so the delay between mappings is polynomial.
"""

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
        """Each way to place u's children, given the images of u and its parent."""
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
        # One iterator of choices for each inner node, parents first. The last varies fastest.
        levels: list[Iterator[Sequence[int]]] = []
        while True:
            if len(levels) < len(inner):
                levels.append(choices(inner[len(levels)]))
            else:
                yield list(enumerate(image))
            while levels and (chosen := next(levels[-1], None)) is None:
                levels.pop()
            if not levels:
                break
            for child, place in zip(
                pattern.children[inner[len(levels) - 1]], chosen or (), strict=True
            ):
                image[child] = place


def _assignments(offers: list[list[int]], clock: Clock) -> Iterator[Sequence[int]]:
    """Yield each way to give every row a distinct place from its offers. At least one must exist.

    The same list is yielded each time, changed in place. It is always a complete matching: a row
    moves only if an augmenting path through the later rows makes room, so there are no dead ends.
    """
    place_of = [-1] * len(offers)
    row_at: dict[int, int] = {}

    def move(row: int, wanted: Sequence[int], fixed: int) -> bool:
        """Move `row` to one of `wanted` along an augmenting path, and return whether it could.

        Rows before `fixed` stay where they are. On failure nothing moves.
        """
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
