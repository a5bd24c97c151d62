"""Writing safely to standard output and standard error, even if closed or in an odd locale."""

from __future__ import annotations

import io
import os
import re
import sys

from treecheck.model.words import printable

# What a terminal would act on: control characters except tab and line feed, and bidi controls.
_CONTROLS = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]"


def prepare_streams() -> None:
    """Make any label printable in any locale, and point closed streams at the null device."""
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
    """Write a file's content: as UTF-8 to a file or pipe, with controls escaped on a terminal."""
    if sys.stdout.isatty():
        text, changed = re.subn(_CONTROLS, lambda found: printable(found[0]), text)
        if changed:
            complain("warning", "control characters are spelt out on a terminal; --out keeps them")
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(text)


def discard_output() -> None:
    """Point standard output at the null device, so that Python's final flush cannot fail too."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def complain(kind: str, message: object) -> None:
    """Print "treecheck: KIND: MESSAGE" on standard error, escaping controls except line ends."""
    text = "\n".join(map(printable, str(message).split("\n")))
    print(f"treecheck: {kind}: {text}", file=sys.stderr)
