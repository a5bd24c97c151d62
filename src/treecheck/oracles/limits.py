"""Refusing a model before it eats the memory."""

from __future__ import annotations

from treecheck.model import Options, Unsupported


class ModelTooLarge(Unsupported):
    def __init__(self, options: Options) -> None:
        super().__init__(
            f"the model needs more than {options.max_variables:,} variables; "
            "raise the limit with --max-variables"
        )
