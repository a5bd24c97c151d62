"""Standard output and standard error, in whatever state they were handed to us."""

from __future__ import annotations

import io
import os
import sys

from treecheck.model.words import printable


def prepare_streams() -> None:
    """Any label must be printable in any locale. What goes to a closed stream is discarded."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            # This takes the closed descriptor, which a child's pipe would otherwise get.
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            plain = stream.encoding.lower() in ("ascii", "ansi_x3.4-1968")
            encoding = "utf-8" if plain else stream.encoding
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def discard_output() -> None:
    """After a failed write, so that Python does not complain at its final flush."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def complain(kind: str, message: object) -> None:
    """Line ends are kept; other control characters, as a file's name may hold, are spelt out."""
    text = "\n".join(map(printable, str(message).split("\n")))
    print(f"treecheck: {kind}: {text}", file=sys.stderr)
