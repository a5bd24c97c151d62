"""The definition itself: try every way to grow a mapping, one pattern node at a time."""

from __future__ import annotations

from treecheck.model import Answer, Clock, Instance, Options, Unsupported

# The search is factorial. Past this many partial mappings, or nodes, it declines.
MAX_MAPPINGS = 200_000
MAX_NODES = 100


def solve(instance: Instance, options: Options, clock: Clock) -> Answer:
    pattern, host = instance.pattern, instance.host
    if max(len(pattern), len(host)) > MAX_NODES:
        raise Unsupported(f"brute force takes trees of up to {MAX_NODES} nodes")
    order, may_skip = pattern.order, not instance.asks.whole_pattern
    pairing, counting = instance.pairing, instance.asks.counts
    if instance.sizes_rule_out:
        return Answer(False)

    def candidates(u: int, mapping: dict[int, int]) -> list[int]:
        if not mapping and instance.mode == "root":
            return [host.root] if u == pattern.root else []
        if not mapping:
            return list(host.order)
        above = mapping.get(pattern.parents[u])
        if above is None:
            return []
        near = host.neighbours(above) if instance.mode == "unrooted" else host.children[above]
        return [v for v in near if pairing.edges(u, above, v)]

    best: dict[int, int] = {}
    stack: list[tuple[int, dict[int, int]]] = [(0, {})]
    tried = complete = 0
    while stack and (counting or len(best) < len(pattern)):
        clock.check()
        tried += 1
        if tried > MAX_MAPPINGS:
            raise Unsupported(f"brute force stops after {MAX_MAPPINGS:,} partial mappings")
        position, mapping = stack.pop()
        if len(mapping) > len(best):
            best = mapping
        if position == len(order):
            complete += 1
            continue
        u = order[position]
        if may_skip:
            stack.append((position + 1, mapping))
        for v in candidates(u, mapping):
            if pairing.nodes(u, v) and v not in mapping.values():
                stack.append((position + 1, mapping | {u: v}))

    if not instance.asks.whole_pattern:
        return Answer(len(best), sorted(best.items()))
    value = complete if counting else len(best) == len(pattern)
    return Answer(value, sorted(best.items()) if value else None)
