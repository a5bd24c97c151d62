"""Standard output and standard error, in whatever state they were handed to us."""

from __future__ import annotations

import io
import os
import re
import sys

from treecheck.model.words import printable

# What a terminal would obey: control characters but tab and line feed, and changes of direction.
_CONTROLS = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]"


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


def write_output(text: str) -> None:
    """The content of a file: in UTF-8 to a file or a pipe, and made harmless on a terminal."""
    if sys.stdout.isatty():
        text, changed = re.subn(_CONTROLS, lambda found: printable(found[0]), text)
        if changed:
            complain("warning", "control characters are spelt out on a terminal; --out keeps them")
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(text)


def discard_output() -> None:
    """After a failed write, so that Python does not complain at its final flush."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def complain(kind: str, message: object) -> None:
    """Line ends are kept; other control characters, as a file's name may hold, are spelt out."""
    text = "\n".join(map(printable, str(message).split("\n")))
    print(f"treecheck: {kind}: {text}", file=sys.stderr)
