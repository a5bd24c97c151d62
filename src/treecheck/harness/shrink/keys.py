"""Passes that remove edge labels and closed nodes. None adds a key."""

from __future__ import annotations

from treecheck.harness.shrink.search import Search


def drop_keys(search: Search) -> None:
    """A whole key at once: from both trees, or from either."""
    for key in ("closed", "edge_labels"):
        for from_pattern, from_host in ((True, True), (False, True), (True, False)):
            pattern, host = search.best.pattern, search.best.host
            if getattr(pattern, key) or getattr(host, key):
                search.improves(
                    pattern.but(**{key: None}) if from_pattern else pattern,
                    host.but(**{key: None}) if from_host else host,
                )


def open_each(search: Search) -> None:
    for node in search.best.pattern.closed:
        pattern = search.best.pattern
        search.improves(pattern.but(closed=set(pattern.closed) - {node}), search.best.host)
    for node in search.best.host.closed:
        host = search.best.host
        search.improves(search.best.pattern, host.but(closed=set(host.closed) - {node}))
