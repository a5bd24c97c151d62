"""Refusing a model before it eats the memory."""

from __future__ import annotations

from treecheck.model import Options, Unsupported


class ModelTooLarge(Unsupported):
    def __init__(self, options: Options) -> None:
        super().__init__(
            f"the model needs more than {options.max_variables:,} variables; "
            "raise the limit with --max-variables"
        )


def most_listed(options: Options) -> int:
    """The oracles count by finding each mapping. This many take seconds."""
    return options.max_variables // 10


class TooManyMappings(Unsupported):
    def __init__(self, options: Options) -> None:
        super().__init__(
            f"there are more than {most_listed(options):,} mappings to list; "
            "raise --max-variables, or use the fast engine"
        )
