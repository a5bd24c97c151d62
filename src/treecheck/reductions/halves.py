"""Which half of an assignment a vector's index stands for."""

from __future__ import annotations


def halves(variables: int) -> tuple[range, range]:
    """The variables behind list `a`, and those behind list `b`."""
    return range(1, variables // 2 + 1), range(variables // 2 + 1, variables + 1)


def literals(half: range, index: int) -> list[int]:
    """Bit k of the index is the value of the half's k-th variable."""
    return [variable if index >> bit & 1 else -variable for bit, variable in enumerate(half)]
