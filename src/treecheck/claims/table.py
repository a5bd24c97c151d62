"""Every claim, in the order of the report.

To add one, write a check with the `@claim` decorator in one of the modules listed here.
"""

from __future__ import annotations

from treecheck.claims import (
    appendix,
    gadgets,
    growth,
    queries,
    recurrences,
    reductions,
    strategies,
)
from treecheck.claims.claim import Claim

CLAIMS = {
    value.name: value
    for module in (gadgets, reductions, recurrences, strategies, queries, growth, appendix)
    for value in vars(module).values()
    if isinstance(value, Claim)
}
