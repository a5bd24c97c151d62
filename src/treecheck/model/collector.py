"""Pausing Python's garbage collector while large trees are built or solved."""

from __future__ import annotations

import gc
from _thread import allocate_lock
from collections.abc import Iterator
from contextlib import contextmanager


class _Pauses:
    """Counts open `collector_paused` blocks. The last to end restores garbage collection."""

    lock = allocate_lock()
    under_way = 0
    was_enabled = False


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turn off garbage collection inside the block.

    Large trees make millions of small lists and no cycles, so collecting only costs time.
    """
    with _Pauses.lock:
        if not _Pauses.under_way:
            _Pauses.was_enabled = gc.isenabled()
            gc.disable()
        _Pauses.under_way += 1
    try:
        yield
    finally:
        with _Pauses.lock:
            _Pauses.under_way -= 1
            if not _Pauses.under_way and _Pauses.was_enabled:
                gc.enable()
