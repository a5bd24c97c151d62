"""Helpers that tests in every folder use."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

PROJECT = Path(__file__).resolve().parent.parent
PUBLIC_DATA = PROJECT.parent / "shared" / "data"

needs_public_data = pytest.mark.skipif(
    not PUBLIC_DATA.is_dir(), reason="the public data in ../shared/data is absent"
)


KERNEL = os.environ.get("TREECHECK_KERNEL") or str(PROJECT / "build" / "treecheck-kernel")
needs_kernel = pytest.mark.skipif(
    not shutil.which(KERNEL), reason="the kernel is not built: run `make kernel`"
)


def treecheck(*words, **options):
    """Run the command in a process of its own."""
    command = [sys.executable, "-m", "treecheck", *map(str, words)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, **options)


def wait_until(condition):
    for _ in range(3000):
        if value := condition():
            return value
        time.sleep(0.02)
    pytest.fail("it never happened")


def marked_processes(mark):
    """The live processes that have inherited TEST_MARK=mark."""
    return [
        process
        for process in psutil.process_iter(["environ", "status", "cmdline"])
        if (process.info["environ"] or {}).get("TEST_MARK") == str(mark)
        and process.info["status"] != psutil.STATUS_ZOMBIE
    ]


# GitHub's runners have both, and their `chromium` does not start.
CHROMIUM = shutil.which("google-chrome") or shutil.which("chromium")
needs_browser = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


def browse(page):
    """The page's document, once a browser has loaded it."""
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += " --disable-background-networking --disable-component-update"
    flags += " --no-sandbox" * (os.geteuid() == 0)
    command = [CHROMIUM, *flags.split(), f"--user-data-dir={page.parent}/profile", page.as_uri()]
    return subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
