"""Helpers that tests in every folder use."""

import subprocess
import sys
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parent.parent
PUBLIC_DATA = PROJECT.parent / "shared" / "data"

needs_public_data = pytest.mark.skipif(
    not PUBLIC_DATA.is_dir(), reason="the public data in ../shared/data is absent"
)


def treecheck(*words, **options):
    """Run the command in a process of its own."""
    command = [sys.executable, "-m", "treecheck", *map(str, words)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, **options)
