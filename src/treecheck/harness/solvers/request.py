"""A case as the line that a solver is sent."""

from __future__ import annotations

import json
from functools import lru_cache

from treecheck.model import Instance, Tree
from treecheck.model.integers import dumps
from treecheck.model.keys import COLUMNS, Names

_REMEMBERED_UP_TO_NODES = 16


def request_line(case: Instance) -> str:
    """The case as one line of JSON, with defaults filled in and without `expect` or `origin`.

    Those two keys would give the answer away.
    """
    text = _remembered if case.larger_size <= _REMEMBERED_UP_TO_NODES else _text
    # The host is compared on each column of values that the pattern has, so it gets those too.
    shared = tuple([key for key in case.pattern.optional if COLUMNS[key].absent is None])
    head = dumps({"format": case.format, "name": case.name} | case.stated(filled_in=case.version))
    return f'{head[:-1]}, "pattern": {text(case.pattern, ())}, "host": {text(case.host, shared)}}}'


def _text(tree: Tree, filled_in: Names) -> str:
    blanks = {key: [COLUMNS[key].blank] * len(tree) for key in filled_in}
    return json.dumps({"parents": tree.parents, "labels": tree.labels} | blanks | tree.optional)


# `exhaust` sends the same few trees again and again.
_remembered = lru_cache(maxsize=1 << 11)(_text)
