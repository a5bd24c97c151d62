"""How a wrong solver declares itself."""

from importlib import import_module

from treecheck.formats.trees import read_tree
from treecheck.model import Instance, Tree

MODULES = [
    "matching",
    "pruning",
    "caching",
    "limits",
    "labels",
    "modes",
    "common",
    "replies",
    "shortcuts",
    "phases",
    "hashes",
    "variants",
    "numbering",
    "state",
    "overlaps",
    "held_out",
    "masking",
]
LABELLED = ("exact", "wildcard")
_SOLVERS = {}


def wrong(smallest=None, verdict="wrong answer", faults=(), **supports):
    """Turn a Solver class into a function for `--solver`.

    `smallest` is the smallest counterexample known, if the shrinker is held to it. `verdict` is
    what the fuzzer should say, and `faults` are solvers whose faults this one has together. The
    rest is what it supports, as in `mode="root"`.
    """

    def as_function(solver_class):
        solver_class.kept = {}  # Outlives a call.

        def solve(instance):
            return solver_class(instance).answer()

        solve.__name__, solve.__doc__ = solver_class.__name__, solver_class.__doc__
        solve.__module__ = solver_class.__module__
        solve.smallest, solve.verdict = smallest, verdict
        solve.solver, solve.faults = solver_class, faults
        solve.supports = {
            key: names if key == "numbering" else [names] if isinstance(names, str) else list(names)
            for key, names in supports.items()
        }
        _SOLVERS[solve.__name__] = solve
        return solve

    return as_function


def case(pattern, host, variant=""):
    """An instance from Newick text or lists of parents, and words such as "common exact"."""
    words = variant.split()
    chosen = [
        next((name for name in names if name in words), default)
        for default, *names in (
            ("embed", "common"),
            ("root", "anywhere", "unrooted"),
            ("ignore", *LABELLED),
        )
    ]
    return Instance(_tree(pattern), _tree(host), *chosen)


def _tree(given):
    if isinstance(given, str):
        return read_tree(given)
    return given if isinstance(given, Tree) else Tree(given)


def star(leaves):
    return [-1] + [0] * leaves


def path(nodes):
    return list(range(-1, nodes - 1))


def solvers():
    """The wrong solvers in the order of their modules."""
    names = [import_module(f"{__package__}.{module}").__name__ for module in MODULES]
    return [solve for name in names for solve in _SOLVERS.values() if solve.__module__ == name]
