"""The child's side of a LineProcess: JSON requests in, JSON replies out."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

from treecheck.model.integers import dumps, loads


class Channel:
    """Keeps the real standard input and output for the protocol alone.

    Any other code in this process then reads from /dev/null and prints to standard error.
    """

    def __init__(self) -> None:
        self._requests = os.fdopen(os.dup(0), "rb")
        self._replies = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)

    def requests(self) -> Iterator[Any]:
        return map(loads, self._requests)

    def reply(self, message: object) -> None:
        self._replies.write(dumps(message).encode() + b"\n")
        self._replies.flush()
