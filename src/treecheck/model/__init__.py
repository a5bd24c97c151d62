"""The data that every other package passes around: trees, instances, results and options.

Start with `tree`, then `questions` and `instance`. `problems` and `keys` list what can be asked,
`scopes` is how code says what it supports, and `pairing` defines which nodes may be mapped to
which. This package solves nothing and imports no other package of ours. It must run on Python 3.10
with the standard library alone, because `--solver-python` imports it in the user's interpreter.
"""

from treecheck.model.costs import Costs
from treecheck.model.errors import InputError, InputWarning, OutOfTime, Unsupported
from treecheck.model.instance import Instance
from treecheck.model.options import Clock, Options
from treecheck.model.problems import LABEL_RULES, MODES, PROBLEMS
from treecheck.model.questions import FEATURES, Question
from treecheck.model.result import Answer, Pairs, Result, Step
from treecheck.model.scopes import (
    BASIC,
    CARRIED,
    DISTANCE,
    EXTENDED,
    INCLUSION,
    ORDERED,
    UNORDERED,
    Scope,
    method_for,
)
from treecheck.model.tree import Tree

__all__ = [
    "BASIC",
    "CARRIED",
    "DISTANCE",
    "EXTENDED",
    "FEATURES",
    "INCLUSION",
    "LABEL_RULES",
    "MODES",
    "ORDERED",
    "PROBLEMS",
    "UNORDERED",
    "Answer",
    "Clock",
    "Costs",
    "InputError",
    "InputWarning",
    "Instance",
    "Options",
    "OutOfTime",
    "Pairs",
    "Question",
    "Result",
    "Scope",
    "Step",
    "Tree",
    "Unsupported",
    "method_for",
]
