"""A line of progress on standard error, for terminals only."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from time import monotonic
from typing import TextIO

REFRESH_SECONDS = 0.25
BAR_WIDTH = 20
#: `with aside(stream):` clears the progress line and holds it back while the caller prints.
Aside = Callable[[TextIO], AbstractContextManager[None]]


def bar(fraction: float) -> str:
    fraction = min(fraction, 1)
    return f"[{'#' * int(fraction * BAR_WIDTH):<{BAR_WIDTH}}] {fraction:4.0%}"


@contextmanager
def status_line(describe: Callable[[], str]) -> Iterator[Aside]:
    """Keep `describe()` and the elapsed time on standard error until the `with` block ends.

    Nothing is shown if the block ends quickly, or if standard error is not a terminal.
    """
    if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
        yield lambda _: nullcontext()
        return
    from threading import Event, Lock, Thread

    finished, start = Event(), monotonic()
    lock, shown = Lock(), Event()

    @contextmanager
    def aside(stream: TextIO) -> Iterator[None]:
        with lock:
            if shown.is_set() and stream.isatty():
                shown.clear()
                print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            yield

    def refresh() -> None:
        while not finished.wait(REFRESH_SECONDS):
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = f"{monotonic() - start:.0f} s  {describe()}"[: width - 1]
            with lock:
                shown.set()
                print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
        if monotonic() - start >= REFRESH_SECONDS:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    thread = Thread(target=refresh, daemon=True)
    thread.start()
    try:
        yield aside
    finally:
        finished.set()
        thread.join()
