"""The data that everything else passes around. It imports nothing of ours and solves nothing."""

from treecheck.model.errors import InputError, InputWarning, OutOfTime, Unsupported
from treecheck.model.instance import (
    BASIC_VARIANTS,
    FEATURES,
    LABEL_RULES,
    MODES,
    PROBLEMS,
    VARIANTS,
    Instance,
)
from treecheck.model.options import Clock, Options
from treecheck.model.result import Answer, Pairs, Result, Step
from treecheck.model.tree import Tree

__all__ = [
    "BASIC_VARIANTS",
    "FEATURES",
    "LABEL_RULES",
    "MODES",
    "PROBLEMS",
    "VARIANTS",
    "Answer",
    "Clock",
    "InputError",
    "InputWarning",
    "Instance",
    "Options",
    "OutOfTime",
    "Pairs",
    "Result",
    "Step",
    "Tree",
    "Unsupported",
]
