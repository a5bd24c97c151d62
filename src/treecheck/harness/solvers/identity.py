"""Digests of a solver's code and of ours, so that no result is credited to another version."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
_REDIRECTION = re.compile(r""">[>|]?\s*("[^"]*"|'[^']*'|[^\s;&|()]+)""")


def release() -> str:
    """The version, with a digest of the source, since many commits share a version."""
    return f"{sys.modules['treecheck'].__version__}+{_source_digest()}"


@cache
def _source_digest() -> str:
    files = sorted(PACKAGE.rglob("*.py"))
    return sha256(b"".join(map(Path.read_bytes, files))).hexdigest()[:12]


def digest(path: str) -> str:
    if os.path.isfile(path):  # Opening a pipe could wait for ever.
        with suppress(OSError), open(path, "rb") as stream:
            total = sha256()
            while block := stream.read(1 << 20):
                total.update(block)
            return total.hexdigest()[:20]
    return "unreadable"


@cache
def _libraries() -> tuple[str, ...]:
    folders = [sysconfig.get_path(key) for key in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages(), str(PACKAGE)]
    return tuple(os.path.join(os.path.realpath(folder), "") for folder in folders)


@cache
def is_library(file: str | None) -> bool:
    """Whether a file is built in, installed or treecheck's own, and so not one the user edits."""
    return not file or file.startswith("<frozen") or os.path.realpath(file).startswith(_libraries())


def own_modules(package: str = "") -> dict[str, str]:
    """The files of the loaded modules that are not libraries, or are in `package`."""
    files = {
        name: getattr(module, "__dict__", {}).get("__file__")
        for name, module in list(sys.modules.items())
    }
    return {
        name: file
        for name, file in files.items()
        if isinstance(file, str) and (name.partition(".")[0] == package or not is_library(file))
    }


def loaded_sources(package: str) -> dict[str, str]:
    """In a solver's process: a digest of each of its own modules, by the module's name."""
    return {name + Path(file).suffix: digest(file) for name, file in own_modules(package).items()}


def named_files(command: str, directory: str) -> dict[str, str]:
    """A digest of each file that a word of the shell command names, except where output goes."""
    return {key: digest(path) for key, path in _named(command, directory) if os.path.isfile(path)}


def _named(command: str, directory: str) -> Iterator[tuple[str, str]]:
    command = _REDIRECTION.sub(" ", os.path.expandvars(command))
    words = set(re.findall(r"""[^\s'"=;&|()<>]+""", command))
    with suppress(ValueError):
        words.update(shlex.split(command))
    words = set(map(os.path.expanduser, words))
    # The command may change into a folder that it names, or look for a Java class there.
    folders = ["", *(word for word in words if os.path.isdir(os.path.join(directory, word)))]
    for word in words:
        if "/" not in word and (program := shutil.which(word)):
            yield f"the program {word}", program
        for name in (word, f"{word.replace('.', '/')}.class"):
            for folder in folders:
                yield os.path.join(folder, name), os.path.join(directory, folder, name)
