"""Passes that remove edge labels and closed nodes. None adds a key."""

from __future__ import annotations

from treecheck.harness.shrink.state import ShrinkState


def drop_keys(state: ShrinkState) -> None:
    """A whole key at once: from both trees, or from either."""
    for key in ("closed", "edge_labels"):
        for from_pattern, from_host in ((True, True), (False, True), (True, False)):
            pattern, host = state.best.pattern, state.best.host
            if getattr(pattern, key) or getattr(host, key):
                state.improves(
                    pattern.but(**{key: None}) if from_pattern else pattern,
                    host.but(**{key: None}) if from_host else host,
                )


def open_each(state: ShrinkState) -> None:
    for node in state.best.pattern.closed:
        pattern = state.best.pattern
        state.improves(pattern.but(closed=set(pattern.closed) - {node}), state.best.host)
    for node in state.best.host.closed:
        host = state.best.host
        state.improves(state.best.pattern, host.but(closed=set(host.closed) - {node}))
