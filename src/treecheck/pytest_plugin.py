"""Collects instance files as tests of a solver: `pytest --treecheck-solver mod:fn instances/`.

pytest loads this in every project where treecheck is installed, so it does nothing unless asked.
"""

from __future__ import annotations

import os

import pytest

_SETTINGS = {
    "solver": "test this MODULE:FUNCTION on the instance files that are collected",
    "timeout": "seconds for each instance",
}


def pytest_addoption(parser: pytest.Parser) -> None:
    for name, text in _SETTINGS.items():
        parser.getgroup("treecheck").addoption(f"--treecheck-{name}", help=text)
        parser.addini(f"treecheck_{name}", text)


def pytest_configure(config: pytest.Config) -> None:
    given = config.getoption("treecheck_solver")
    solver = given or config.getini("treecheck_solver")
    if not solver:
        return
    from treecheck.pytest_session import Session

    # A solver named on the command line is loaded from the current directory, if its file is
    # there. Otherwise, and always for the ini setting, it is loaded from pytest's rootdir.
    directory, source = str(config.invocation_params.dir), solver.rpartition(":")[0]
    if not (given and os.path.exists(os.path.join(directory, _top_level_path(source, directory)))):
        directory = str(config.rootpath)
    try:
        session = Session(solver, directory, _timeout(config), demanded=bool(given))
    except (ValueError, TypeError) as error:
        raise pytest.UsageError(f"treecheck: {error}") from None
    config.add_cleanup(session.close)
    config.pluginmanager.register(session, "treecheck-session")


def _top_level_path(source: str, directory: str) -> str:
    """The file or folder that `source` starts at: for "a.b", the folder "a", or else "a.py"."""
    if source.endswith(".py"):
        return source
    top = source.partition(".")[0]
    return top if os.path.isdir(os.path.join(directory, top)) else f"{top}.py"


def _timeout(config: pytest.Config) -> float | None:
    try:
        given = config.getoption("treecheck_timeout") or config.getini("treecheck_timeout")
    except (TypeError, pytest.UsageError):
        # The setting was a TOML number. pytest allows a setting one type, so redeclare it.
        config._parser.addini("treecheck_timeout", _SETTINGS["timeout"], type="float")
        given = config.getini("treecheck_timeout")
    return None if given == "" else float(given)
