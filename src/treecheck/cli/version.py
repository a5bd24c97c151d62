"""`treecheck --version`."""

from __future__ import annotations

import platform
from importlib.metadata import PackageNotFoundError, version

from treecheck import __version__

PACKAGES = ("python-sat", "ortools", "dratify", "networkx", "numpy")


def version_text() -> str:
    lines = [f"treecheck {__version__}", f"Python {platform.python_version()}"]
    for package in PACKAGES:
        try:
            lines.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            lines.append(f"{package} is not installed")
    try:
        from ortools.linear_solver import pywraplp
    except ImportError as error:
        lines.append(f"OR-Tools does not load: {error}")
    else:
        lines.append(pywraplp.Solver.CreateSolver("SCIP").SolverVersion())
    return "\n".join(lines)
