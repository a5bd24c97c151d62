"""Certified subtree isomorphism and largest common subtree; tree inclusion and edit distance.

The names in `__all__` are the public API, which docs/python.md describes and later releases must
keep working. Each is imported on first use, so that the command starts quickly. To read the
source, start with `model`, then `algorithms.reference`; docs/architecture.md maps the rest.

Example:
    >>> import treecheck as tc
    >>> tc.solve("(a,b);", "((a,b),c);", mode="anywhere", labels="exact").answer
    True
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from treecheck.api.mappings import mappings
    from treecheck.api.questions import (
        Solution,
        Verification,
        from_networkx,
        places,
        read,
        read_all,
        solve,
        verify,
    )
    from treecheck.api.runs import Report, check, exhaust, fuzz
    from treecheck.api.search import Match, Totals, search
    from treecheck.model import InputError, InputWarning, Instance, Result, Tree, Unsupported

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "InputWarning",
    "Instance",
    "Match",
    "Report",
    "Result",
    "Solution",
    "Totals",
    "Tree",
    "Unsupported",
    "Verification",
    "check",
    "exhaust",
    "from_networkx",
    "fuzz",
    "mappings",
    "places",
    "read",
    "read_all",
    "search",
    "solve",
    "verify",
]


def _import_public_name(name: str) -> object:
    homes = ("model", "api.questions", "api.mappings", "api.search", "api.runs")
    for home in homes if name in __all__ else ():
        module = import_module(f"treecheck.{home}")
        if hasattr(module, name):
            globals()[name] = getattr(module, name)
            return globals()[name]
    raise AttributeError(f"module 'treecheck' has no attribute {name!r}")


# Hidden from type checkers, which would otherwise accept any misspelt name.
if not TYPE_CHECKING:
    __getattr__ = _import_public_name


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
