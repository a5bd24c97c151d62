"""Solvers that are right on any one case, but keep something from one call to the next."""

import treecheck as tc

answers, stamps, calls = {}, {}, [0]


def by_sizes(instance):
    key = len(instance.pattern), len(instance.host)
    return answers.setdefault(key, tc.solve(instance).answer)


def stamp_wraps(instance):
    """Takes a host node for visited if it bears this call's stamp, which is a byte."""
    calls[0] += 1
    stale = any(stamps.get(node) == calls[0] % 256 for node in instance.host.order)
    stamps.update(dict.fromkeys(instance.host.order, calls[0] % 256))
    return not stale and tc.solve(instance).answer


def two_bugs(instance):
    """Both say a false no: one often, and one only at 33 children."""
    blind = len(instance.host) % 4 == 0 and instance.larger_size < 30
    return not blind and instance.pattern.degree <= 32 and tc.solve(instance).answer


def root_is_zero(instance):
    return tc.solve(instance.pattern.rerooted(0), instance.host.rerooted(0)).answer


for solver in (by_sizes, stamp_wraps, two_bugs, root_is_zero):
    solver.supports = {"problem": "embed", "mode": "root", "labels": "ignore"}
