"""A case as the line that a solver is sent."""

from __future__ import annotations

import json
from functools import lru_cache

from treecheck.model import Instance, Tree
from treecheck.model.instance import FORMAT
from treecheck.model.integers import dumps

_REMEMBERED_UP_TO_NODES = 16


def request_line(case: Instance) -> str:
    """The case as one line of JSON, with defaults filled in and without `expect` or `origin`.

    Those two keys would give the answer away.
    """
    text = _remembered if case.larger_size <= _REMEMBERED_UP_TO_NODES else _text
    with_edges = case.pattern.edge_labels is not None
    more = ""
    if case.format == FORMAT:
        more = f'"ordered": {json.dumps(case.ordered)}, '
        more += f'"costs": {dumps(case.costs._asdict())}, ' if case.asks.edits else ""
    return (
        f'{{"format": "{case.format}", "name": {json.dumps(case.name)}, '
        f'"problem": "{case.problem}", "mode": "{case.mode}", "labels": "{case.labels}", {more}'
        f'"pattern": {text(case.pattern, with_edges)}, "host": {text(case.host, with_edges)}}}'
    )


def _text(tree: Tree, with_edges: bool) -> str:
    data: dict[str, object] = {"parents": tree.parents, "labels": tree.labels}
    if tree.edge_labels or with_edges:
        data["edge_labels"] = tree.edge_labels or [""] * len(tree)
    return json.dumps(data | tree.node_lists())


# `exhaust` sends the same few trees again and again.
_remembered = lru_cache(maxsize=1 << 11)(_text)
