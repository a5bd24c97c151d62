"""A line of progress on standard error, for terminals only."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

REFRESH_SECONDS = 0.25


@contextmanager
def status_line(describe: Callable[[], str]) -> Iterator[None]:
    """Show `describe()` and the time spent until the block ends. A quick block shows nothing."""
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield
        return
    from threading import Event, Thread

    finished, start = Event(), monotonic()

    def refresh() -> None:
        while not finished.wait(REFRESH_SECONDS):
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = f"{monotonic() - start:.0f} s  {describe()}"[: width - 1]
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
        if monotonic() - start >= REFRESH_SECONDS:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    thread = Thread(target=refresh, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
