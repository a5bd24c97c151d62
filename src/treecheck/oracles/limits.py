"""The limits at which an oracle declines an instance, before it runs out of memory or time."""

from __future__ import annotations

from treecheck.model import Instance, Options, Unsupported
from treecheck.model.errors import TooLarge


def require_directed(instance: Instance) -> None:
    """For a model that speaks of ancestors, which an unrooted question does not have."""
    if not instance.directed:
        raise Unsupported(f"a model of ancestors cannot state --mode {instance.mode}")


class ModelTooLarge(TooLarge):
    def __init__(self, options: Options) -> None:
        super().__init__(
            f"the model needs more than {options.max_variables:,} variables; "
            "raise the limit with --max-variables"
        )


def most_listed(options: Options) -> int:
    """The largest count that an oracle attempts.

    An oracle counts by finding each mapping, and at the default limit that takes seconds.
    """
    return options.max_variables // 10


class TooManyMappings(Unsupported):
    def __init__(self, options: Options) -> None:
        super().__init__(
            f"there are more than {most_listed(options):,} mappings to list; "
            "raise --max-variables, or use the fast engine"
        )
