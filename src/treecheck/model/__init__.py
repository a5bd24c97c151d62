"""The data that everything else passes around. It imports nothing of ours and solves nothing."""

from treecheck.model.costs import Costs
from treecheck.model.errors import InputError, InputWarning, OutOfTime, Unsupported
from treecheck.model.instance import Instance
from treecheck.model.options import Clock, Options
from treecheck.model.questions import (
    BASIC,
    DISTANCE,
    EXTENDED,
    FEATURES,
    INCLUSION,
    LABEL_RULES,
    MODES,
    ORDERED,
    PROBLEMS,
    UNORDERED,
    Scope,
)
from treecheck.model.result import Answer, Pairs, Result, Step
from treecheck.model.tree import Tree

__all__ = [
    "BASIC",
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
    "Result",
    "Scope",
    "Step",
    "Tree",
    "Unsupported",
]
