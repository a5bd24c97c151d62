"""Every claim, in the order of the report. A new one is a decorated check in one of the modules."""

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
