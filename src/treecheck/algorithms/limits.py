"""How an engine stops at a limit of size without losing what it has learnt."""

from __future__ import annotations

from treecheck.model import Pairs, Unsupported


class TooLarge(Unsupported):
    """A distance needs more memory than is allowed. It carries bounds, as OutOfTime does."""

    def __init__(self, reason: str, mapping: Pairs | None = None, lower_bound: int = 0) -> None:
        super().__init__(reason)
        self.mapping, self.lower_bound = mapping, lower_bound
