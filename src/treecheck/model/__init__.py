"""The data that everything else passes around. It imports nothing of ours and solves nothing."""

from treecheck.model.errors import InputError, InputWarning, OutOfTime, Unsupported
from treecheck.model.instance import Instance
from treecheck.model.options import Clock, Options
from treecheck.model.questions import (
    BASIC,
    FEATURES,
    LABEL_RULES,
    MODES,
    PROBLEMS,
    UNORDERED,
    Scope,
)
from treecheck.model.result import Answer, Pairs, Result, Step
from treecheck.model.tree import Tree

__all__ = [
    "BASIC",
    "FEATURES",
    "LABEL_RULES",
    "MODES",
    "PROBLEMS",
    "UNORDERED",
    "Answer",
    "Clock",
    "InputError",
    "InputWarning",
    "Instance",
    "Options",
    "OutOfTime",
    "Pairs",
    "Result",
    "Scope",
    "Step",
    "Tree",
    "Unsupported",
]
